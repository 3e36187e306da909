// Every subcommand, in the order of the help. Each is loaded only when it is used, so `check` does not pay for the screen.
import type { ExitCode, Invocation } from "./invocation.js";
import { CHECK } from "./usage/check.js";
import { COMPARE } from "./usage/compare.js";
import { COMPLETION } from "./usage/completion.js";
import { DEBUG } from "./usage/debug.js";
import { EXPLORE } from "./usage/explore.js";
import { EXPORT } from "./usage/export.js";
import { INFER } from "./usage/infer.js";
import { PLAY } from "./usage/play.js";
import { PROJECT } from "./usage/project.js";
import { REPLAY } from "./usage/replay.js";
import { RUN } from "./usage/run.js";
import type { Usage } from "./usage/shared.js";
import { TAP } from "./usage/tap.js";
import { TRACE } from "./usage/trace.js";
import { TYPES } from "./usage/types.js";

type Action<Declared extends Usage> = (invocation: Invocation<Declared>) => ExitCode | Promise<ExitCode>;

export interface Subcommand extends Usage {
  load(): Promise<Action<Usage>>;
}

/** The compiler holds the action to the flags that are declared for it. */
function subcommand<Declared extends Usage>(
  usage: Declared,
  load: () => Promise<Action<NoInfer<Declared>>>,
): Subcommand {
  return { ...usage, load: load as Subcommand["load"] };
}

export const DEBUGGER = subcommand(DEBUG, async () => (await import("./commands/debug.js")).debug);

export const SUBCOMMANDS: readonly Subcommand[] = [
  subcommand(CHECK, async () => (await import("./commands/check.js")).check),
  subcommand(PROJECT, async () => (await import("./commands/project.js")).project),
  subcommand(TYPES, async () => (await import("./commands/types.js")).types),
  subcommand(RUN, async () => (await import("./commands/run.js")).run),
  subcommand(REPLAY, async () => (await import("./commands/replay.js")).replay),
  subcommand(EXPLORE, async () => (await import("./commands/explore.js")).explore),
  subcommand(COMPARE, async () => (await import("./commands/compare.js")).compare),
  subcommand(TAP, async () => (await import("./commands/tap.js")).tap),
  subcommand(TRACE, async () => (await import("./commands/trace.js")).trace),
  subcommand(PLAY, async () => (await import("./commands/play.js")).play),
  subcommand(INFER, async () => (await import("./commands/infer.js")).infer),
  subcommand(EXPORT, async () => (await import("./commands/export.js")).exportDiagram),
  subcommand(COMPLETION, async () => (await import("./commands/completion.js")).completionFor(USAGES)),
];

export const USAGES: readonly Usage[] = [DEBUGGER, ...SUBCOMMANDS];
