import { grouped, table } from "../../support/index.js";
import type { DisciplineReport } from "./compare.js";

/** A column for each discipline, and under the table each counterexample. */
export function formatComparison(reports: readonly DisciplineReport[]): string[] {
  const [first] = reports;
  const row = (title: string, cell: (report: DisciplineReport) => string): string[] => [
    title,
    ...reports.map(cell),
  ];
  const figure = (number: number, { limit }: DisciplineReport): string =>
    `${grouped(number)}${limit ? "+" : ""}`;
  const rows = [
    row("", ({ discipline }) => discipline),
    row("states", (report) => figure(report.states, report)),
    row("backward steps", (report) => figure(report.backwardSteps, report)),
    ...(first?.rollbacks.length ? [["actions undone by a rollback of"]] : []),
    ...(first?.rollbacks ?? []).map(({ target, action }, at) =>
      row(`  ${target} ${action}`, ({ rollbacks }) => String(rollbacks[at]?.undoes ?? "refused")),
    ),
    ...(first?.laws ?? []).map(({ name }, at) => row(name, ({ laws }) => laws[at]?.verdict ?? "")),
  ];
  return [...table(rows), ...reports.flatMap(remarks)];
}

function remarks({ discipline, laws, limit }: DisciplineReport): string[] {
  const lines = laws.flatMap(({ name, reason, counterexample }) =>
    counterexample ? [`  ${name}: ${reason}`, `    ${counterexample.join("; ") || "at the start"}`] : [],
  );
  if (limit) lines.push(`  cut short: ${limit}`);
  return lines.length > 0 ? ["", `Under ${discipline}:`, ...lines] : [];
}
