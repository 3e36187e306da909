import { existsSync } from "node:fs";
import { didYouMean, UsageError } from "../support/index.js";
import { parseArguments } from "./flags.js";
import { HELP } from "./help.js";
import { EXIT, type ExitCode, reportFailure, type Subcommand } from "./invocation.js";
import { Output } from "./output.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

/** Each is loaded only when it is used, so that `check` does not pay for the screen. */
const SUBCOMMANDS = new Map<string, () => Promise<Subcommand>>([
  ["check", async () => (await import("./commands/check.js")).check],
  ["project", async () => (await import("./commands/project.js")).project],
  ["run", async () => (await import("./commands/run.js")).run],
  ["replay", async () => (await import("./commands/replay.js")).replay],
  ["explore", async () => (await import("./commands/explore.js")).explore],
  ["trace", async () => (await import("./commands/trace.js")).trace],
  ["export", async () => (await import("./commands/export.js")).exportDiagram],
]);

async function dispatch(argv: readonly string[], output: Output): Promise<ExitCode> {
  const { words, flags } = await parseArguments(argv);
  output.ascii = flags.ascii;
  const [first = "", ...rest] = words;
  if (flags.help || flags.version || (first === "help" && !existsSync(first))) {
    output.raw(flags.version ? `${PACKAGE_VERSION}\n` : HELP);
    return EXIT.ok;
  }
  const load = SUBCOMMANDS.get(first);
  if (load) return (await load())({ files: rest, flags, output });
  if (rest.length > 0 && !existsSync(first) && !first.includes("."))
    throw new UsageError(
      `there is no command "${first}"; ${didYouMean(first, SUBCOMMANDS.keys()) ?? "see rmp-tui --help"}`,
    );
  return (await import("./commands/debug.js")).debug({ files: words, flags, output });
}

async function main(): Promise<void> {
  const output = new Output();
  try {
    process.exitCode = await dispatch(process.argv.slice(2), output);
  } catch (failure) {
    process.exitCode = reportFailure(failure, output);
  }
  output.flush();
}

void main();
