import { type Debugger, openFile } from "../../debugger/index.js";
import { DISCIPLINES, type Discipline } from "../../reversal/index.js";
import { count, didYouMean, UsageError } from "../../support/index.js";
import { type DisciplineReport, examine, formatComparison } from "../../verify/index.js";
import { EXIT, type ExitCode, type Invocation, locate } from "../invocation.js";
import { withProgress, withShell } from "../printing.js";
import type { COMPARE } from "../usage/compare.js";

function disciplineNamed(word: string): Discipline {
  const discipline = DISCIPLINES.find((name) => name === word.toLowerCase());
  if (discipline) return discipline;
  throw new UsageError(
    `there is no discipline "${word}"; ${didYouMean(word, DISCIPLINES) ?? `they are ${DISCIPLINES.join(", ")}`}`,
  );
}

export function printComparison(
  run: Debugger,
  disciplines: readonly Discipline[],
  { flags, output }: Invocation,
): DisciplineReport[] {
  const { program } = run.system;
  const reports = disciplines.map((discipline) =>
    withProgress(
      examine(program, discipline, { maxStates: flags.maxStates, ...run.liveCode }),
      output,
      (states) => `${discipline}: ${count(states, "state")}`,
    ),
  );
  if (flags.json) output.json({ file: program.module.source.path, disciplines: reports });
  else for (const line of formatComparison(reports)) output.line(line);
  return reports;
}

/** That a discipline breaks a law is what it is there to show, and no fault. */
export function compare(invocation: Invocation<typeof COMPARE>): Promise<ExitCode> {
  const { files, output } = invocation;
  const [file, ...words] = files;
  if (file === undefined) throw new UsageError("compare needs a FILE; see rmp-tui --help");
  const disciplines = words.length > 0 ? [...new Set(words.map(disciplineNamed))] : DISCIPLINES;
  return withShell(invocation, {}, (shell) => {
    openFile(shell, locate(file, output));
    output.diagnostics(shell.run.system.program.warnings);
    return printComparison(shell.run, disciplines, invocation).some(({ limit }) => limit)
      ? EXIT.noVerdict
      : EXIT.ok;
  });
}
