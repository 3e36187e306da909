import {
  checkReplaceable,
  type Debugger,
  exploreRun,
  openFile,
  saveRun,
  takeBadRun,
} from "../../debugger/index.js";
import { stepName } from "../../engine/index.js";
import type { Discipline } from "../../reversal/index.js";
import { count, finish, UsageError } from "../../support/index.js";
import {
  checkLaws,
  formatLawReport,
  formatVerdict,
  type LawResult,
  verdictJson,
} from "../../verify/index.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import { withProgress, withShell } from "../printing.js";
import type { EXPLORE } from "../usage/explore.js";
import { printComparison } from "./compare.js";

function lawsUnder(discipline: Discipline, run: Debugger, invocation: Invocation): ExitCode {
  const reports = printComparison(run, [discipline], invocation);
  if (reports.some(({ laws }) => laws.some(({ verdict }) => verdict === "failed"))) return EXIT.fault;
  return reports.some(({ limit }) => limit) ? EXIT.noVerdict : EXIT.ok;
}

function laws(run: Debugger, invocation: Invocation<typeof EXPLORE>): ExitCode {
  const { flags, output } = invocation;
  if (flags.crashes !== undefined)
    throw new UsageError("--laws and --crashes are separate searches; give one");
  if (flags.discipline && flags.discipline !== "causal") return lawsUnder(flags.discipline, run, invocation);
  if (run.moment.ledger.isMarked)
    output.note("these are the laws of the calculus, without the marks; rmp-tui compare obeys them");
  const named = (law: LawResult) => ({ ...law, run: law.run?.map(stepName) ?? null });
  const work = checkLaws(run.system.program, { maxStates: flags.maxStates, ...run.liveCode });
  const report = withProgress(work, output, (states) => `checking the laws: ${count(states, "state")}`);
  const { verdict, states, limit } = report;
  if (flags.json)
    output.json({
      verdict,
      states,
      limit,
      laws: report.laws.map(named),
      theorems: report.theorems.map(named),
    });
  else for (const line of formatLawReport(report)) output.line(line);
  return verdict === "held" ? EXIT.ok : verdict === "failed" ? EXIT.fault : EXIT.noVerdict;
}

function search(run: Debugger, { flags, output }: Invocation<typeof EXPLORE>): ExitCode {
  if (flags.log) checkReplaceable(run, flags.log);
  const verdict = withProgress(
    exploreRun(run, { bound: flags.bound, crashes: flags.crashes, maxStates: flags.maxStates }),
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
