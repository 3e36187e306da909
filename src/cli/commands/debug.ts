import {
  CommandError,
  goToRejection,
  kindOf,
  listExamples,
  openFile,
  runToResume,
  type Shell,
} from "../../debugger/index.js";
import { InputError, UsageError } from "../../support/index.js";
import { expectGrowingHeap } from "../heap.js";
import { EXIT, type ExitCode, hasTerminal, type Invocation, onlyFile } from "../invocation.js";
import { trafficIn } from "../opening.js";
import { withShell } from "../printing.js";
import type { DEBUG } from "../usage/debug.js";
import { debugTraffic } from "./debug-traffic.js";
import { runFile } from "./run.js";

const SETTLED_MS = 500;

async function pickExample({ flags, output }: Invocation): Promise<string | undefined> {
  const examples = listExamples();
  if (hasTerminal() && !flags.json) {
    const choices = examples.map(({ name, summary }) => ({ label: name, detail: summary }));
    const picked = await (await import("../../tui/index.js")).pick("Pick an example", choices, flags);
    return picked === null ? undefined : examples[picked]?.path;
  }
  if (flags.json) output.json(examples);
  else {
    const width = Math.max(...examples.map(({ name }) => name.length));
    output.line("Bundled examples; open one with rmp-tui NAME, or see rmp-tui --help:");
    for (const { name, summary } of examples) output.line(`  ${name.padEnd(width)}  ${summary}`);
  }
  return undefined;
}

/** A script that fails or a log that is damaged still opens, as far as it got. Returns what went wrong. */
function openAsFarAsPossible(shell: Shell, path: string): string | undefined {
  try {
    openFile(shell, path);
    return undefined;
  } catch (failure) {
    const isUsers =
      failure instanceof InputError || failure instanceof CommandError || failure instanceof UsageError;
    if (!shell.isOpen || !isUsers) throw failure;
    return failure.message;
  }
}

export async function debug(invocation: Invocation<typeof DEBUG>): Promise<ExitCode> {
  const { files, flags, output } = invocation;
  if (flags.resume && files.length > 0) throw new UsageError("--resume takes no FILE");
  const traffic = trafficIn(invocation);
  if (traffic) return debugTraffic(invocation, traffic);
  const last = flags.resume ? runToResume() : null;
  const path = last
    ? last.path
    : files.length > 0
      ? onlyFile(invocation, "the debugger")
      : await pickExample(invocation);
  if (path === undefined) return EXIT.ok;
  if (kindOf(path) === "traffic") return debugTraffic(invocation, [path]);
  if (!hasTerminal()) {
    output.note("This is not a terminal, so there is no screen: running as rmp-tui run does.");
    if (last?.warning) output.note(`warning: ${last.warning}`);
    return runFile(invocation, path);
  }
  let notice =
    files[0] === undefined || files[0] === path
      ? last?.warning
      : `no ${files[0]} here: this is the bundled example`;
  const warn = (text: string): void => {
    notice = notice ? `${notice}; ${text}` : text;
  };
  // After the first frame: once a flag has changed, Node compiles its own modules afresh.
  setTimeout(expectGrowingHeap, SETTLED_MS).unref();
  return withShell(invocation, { warn }, async (shell) => {
    const complaint = openAsFarAsPossible(shell, path);
    if (kindOf(path) === "program") notice = goToRejection(shell.run) ?? notice;
    await (await import("../../tui/index.js")).showDebugger(shell, { ...flags, notice, complaint });
    return EXIT.ok;
  });
}
