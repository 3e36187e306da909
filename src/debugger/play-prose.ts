// The words for plays and their comparisons.
import { differenceLines } from "../play/index.js";
import { count, grouped } from "../support/index.js";
import type { ListLine } from "./reporter.js";
import type { Result } from "./results.js";

const LISTED_CHANGES = 500;

export function playedLine({ branch, change, total, findings }: Result & { kind: "played" }): string {
  const head = `branch ${branch} plays the ${total.role} ${change}`;
  const differing = findings.filter(({ status }) => status === "different").length;
  const fault = findings.find(({ severity, status }) => severity === "error" && status !== "different");
  if (fault) return `${head}: ${fault.message}`;
  const rest = findings.length - differing;
  const parts = [
    `${grouped(total.matched)} of ${count(total.received, "message")} came as recorded`,
    differing > 0 && `${grouped(differing)} differ${differing === 1 ? "s" : ""}`,
    rest > 0 && count(rest, "warning"),
  ];
  return `${head}: ${parts.filter(Boolean).join(", ")}; "diff" compares`;
}

export function messageChangeLines({ changes }: Result & { kind: "conversations-compared" }): ListLine[] {
  const lines = changes
    .slice(0, LISTED_CHANGES)
    .flatMap(({ sign, summary, position, differences }): ListLine[] => [
      { text: `${sign} ${summary}`, command: `goto ${position}` },
      ...differenceLines(differences).map((text) => ({ text, isDetail: true })),
    ]);
  return changes.length > LISTED_CHANGES ? [...lines, `… ${count(changes.length, "change")} in all`] : lines;
}
