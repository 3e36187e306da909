import { type Debugger, exploreRun, openFile, saveRun, takeBadRun } from "../../debugger/index.js";
import { stepName } from "../../engine/index.js";
import { count, finish } from "../../support/index.js";
import { checkLaws, formatLawReport, formatVerdict, verdictJson } from "../../verify/index.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import type { Output } from "../output.js";
import { withShell } from "../printing.js";
import type { EXPLORE } from "../usage/explore.js";

function withProgress<Progress, Result>(
  work: Generator<Progress, Result>,
  output: Output,
  show: (progress: Progress) => string,
): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
    output.progress(() => show(next.value));
  }
}

function laws(run: Debugger, { flags, output }: Invocation): ExitCode {
  const work = checkLaws(run.system.program, { maxStates: flags.maxStates });
  const report = withProgress(work, output, (states) => `checking the laws: ${count(states, "state")}`);
  const { verdict, states, limit } = report;
  if (flags.json)
    output.json({
      verdict,
      states,
      limit,
      laws: report.laws.map((law) => ({ ...law, run: law.run?.map(stepName) ?? null })),
    });
  else for (const line of formatLawReport(report)) output.line(line);
  return verdict === "held" ? EXIT.ok : verdict === "failed" ? EXIT.fault : EXIT.noVerdict;
}

function search(run: Debugger, { flags, output }: Invocation): ExitCode {
  const verdict = withProgress(
    exploreRun(run, { bound: flags.bound, maxStates: flags.maxStates }),
    output,
    String,
  );
  if (flags.json) output.json(verdictJson(verdict));
  else for (const line of formatVerdict(verdict)) output.line(line);
  if (verdict.kind !== "bad") return verdict.kind === "ok" ? EXIT.ok : EXIT.noVerdict;
  if (flags.log) {
    finish(takeBadRun(run, verdict.run));
    saveRun(run, flags.log);
    output.note(`saved the run; open it with: rmp-tui ${flags.log}`);
  }
  return EXIT.fault;
}

export function explore(invocation: Invocation<typeof EXPLORE>): Promise<ExitCode> {
  const path = onlyFile(invocation, "explore");
  return withShell(invocation, {}, (shell) => {
    openFile(shell, path);
    invocation.output.diagnostics(shell.run.system.program.warnings);
    return (invocation.flags.laws ? laws : search)(shell.run, invocation);
  });
}
