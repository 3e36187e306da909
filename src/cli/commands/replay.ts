import { eventLine, kindOf, openLog, runScript, type Shell, saveRun, stateOf } from "../../debugger/index.js";
import { movesAlong } from "../../history/index.js";
import { finish, readSource, UsageError } from "../../support/index.js";
import { expectGrowingHeap } from "../heap.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import { outcomeLines, printingReporter, withShell } from "../printing.js";

function printLog({ run }: Shell, { flags, output }: Invocation): void {
  if (flags.json) {
    output.json(stateOf(run));
    return;
  }
  for (const move of flags.quiet ? [] : movesAlong(run.timeline.branch, 1, run.timeline.event))
    output.line(eventLine(move, move.event, run.settings.queues));
  for (const line of outcomeLines(run)) output.line(line);
}

export function replayFile(invocation: Invocation, path: string): Promise<ExitCode> {
  const { flags, output } = invocation;
  expectGrowingHeap();
  return withShell(invocation, printingReporter(invocation), (shell) => {
    if (kindOf(path) === "log")
      try {
        openLog(shell, path);
      } finally {
        // Of a damaged log, the valid part is still worth seeing.
        if (shell.isOpen) printLog(shell, invocation);
      }
    else {
      finish(runScript(shell, readSource(path)));
      for (const line of flags.json ? [] : outcomeLines(shell.run)) output.line(line);
    }
    if (flags.log) saveRun(shell.run, flags.log);
    return EXIT.ok;
  });
}

export function replay(invocation: Invocation): Promise<ExitCode> {
  const path = onlyFile(invocation, "replay");
  if (/\.(?:mpst|scr|nuscr|global)$/i.test(path))
    throw new UsageError(`replay takes a script or a log; to run a program, use: rmp-tui run ${path}`);
  return replayFile(invocation, path);
}
