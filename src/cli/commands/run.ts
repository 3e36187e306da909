import {
  checkReplaceable,
  follow,
  kindOf,
  openProgram,
  type Shell,
  saveRun,
  sayBorrowed,
  seededStep,
  stateOf,
} from "../../debugger/index.js";
import { finish } from "../../support/index.js";
import { expectGrowingHeap } from "../heap.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import { trafficIn } from "../opening.js";
import { outcomeLines, printingReporter, withShell } from "../printing.js";
import { runTraffic } from "./debug-traffic.js";
import { replayFile } from "./replay.js";

/** Goes forward until a problem, the end or the step limit. */
export function runForward(shell: Shell): void {
  const limit = shell.options.maxSteps ?? shell.stepLimit;
  sayBorrowed(shell, finish(follow(shell, { next: seededStep, limit, stopsAtProblems: true })));
}

export function runFile(invocation: Invocation, path: string): Promise<ExitCode> {
  const { flags, output } = invocation;
  if (kindOf(path) === "traffic") return runTraffic(invocation, [path]);
  if (kindOf(path) !== "program") return replayFile(invocation, path);
  expectGrowingHeap();
  return withShell(invocation, printingReporter(invocation), (shell) => {
    openProgram(shell, path);
    output.diagnostics(shell.run.system.program.warnings);
    if (flags.log) checkReplaceable(shell.run, flags.log);
    runForward(shell);
    try {
      if (flags.json) output.json(stateOf(shell.run));
      else for (const line of outcomeLines(shell.run)) output.line(line);
    } finally {
      // A state that is too large to print can still be saved.
      if (flags.log) saveRun(shell.run, flags.log);
    }
    const { status, problems } = shell.run.outcome;
    if (status === "running" && !output.closed.aborted)
      output.note("stopped at the step limit; --max-steps N raises it");
    return problems.length > 0 ? EXIT.fault : EXIT.ok;
  });
}

export function run(invocation: Invocation): Promise<ExitCode> {
  const traffic = trafficIn(invocation);
  return traffic ? runTraffic(invocation, traffic) : runFile(invocation, onlyFile(invocation, "run"));
}
