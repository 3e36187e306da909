// An explanation as lines: the branches of its tree, and who waits for whom.
import { count } from "../../support/index.js";
import { showRanges } from "../action-set.js";
import type { ListLine } from "../reporter.js";
import type { CauseJson, Explanation, Wait } from "./explanation.js";

/** What goes before each row. A lone cause stays at its level, so that a long chain does not drift right. */
export function guidesOf(causes: readonly CauseJson[]): string[] {
  const children = new Map<number | null, number[]>();
  for (const [index, { parent }] of causes.entries())
    children.set(parent, [...(children.get(parent) ?? []), index]);
  const below: string[] = [];
  return causes.map(({ parent }, index) => {
    const siblings = children.get(parent) as number[];
    const above = below[parent ?? -1] ?? "";
    const [own, rest] =
      parent === null
        ? ["", ""]
        : siblings.length === 1
          ? ["← ", ""]
          : siblings.at(-1) === index
            ? ["└ ", "  "]
            : ["├ ", "│ "];
    below[index] = above + rest;
    return above + own;
  });
}

/** What goes before the further lines of a row. */
export function guidesBelow(guides: string): string {
  return guides.replace("├", "│").replace(/[←└]/, " ");
}

/** Each circle of waits, in its order. */
function circlesOf(waits: readonly Wait[]): Wait[][] {
  const byThread = new Map(waits.map((wait) => [wait.thread, wait]));
  const visited = new Set<Wait>();
  return waits.flatMap((start) => {
    const path: Wait[] = [];
    let wait: Wait | undefined = start;
    for (; wait && !visited.has(wait); wait = wait.for.map((name) => byThread.get(name)).find(Boolean)) {
      visited.add(wait);
      path.push(wait);
    }
    return wait && path.includes(wait) ? [path.slice(path.indexOf(wait))] : [];
  });
}

export function waitLines(waits: readonly Wait[]): string[] {
  const circles = circlesOf(waits);
  const inCircle = new Set(circles.flat());
  const waiting = new Set(waits.map(({ thread }) => thread));
  const width = waits.reduce((most, { thread }) => Math.max(most, thread.length), 0);
  const line = (margin: string, { thread, for: others }: Wait): string => {
    const ending = others.some((name) => waiting.has(name)) ? "" : ", which will not act";
    return `${margin} ${`${thread} `.padEnd(width + 2, "─")} waits for ─▶ ${others.join(" or ")}${ending}`;
  };
  const marginAt = (index: number, { length }: readonly Wait[]): string =>
    length === 1 ? " ↻" : index === 0 ? "╭▶" : index === length - 1 ? "╰─" : "│ ";
  return [
    ...circles.flatMap((circle) => circle.map((wait, index) => line(marginAt(index, circle), wait))),
    ...waits.filter((wait) => !inCircle.has(wait)).map((wait) => line("  ", wait)),
  ];
}

export function causeText({ kind, text, isRepeat }: CauseJson): string {
  return `${kind === "failure" ? "✗ " : kind === "warning" ? "! " : ""}${text}${isRepeat ? " (as above)" : ""}`;
}

export function pastLine({ before }: Explanation): string | null {
  if (!before) return null;
  return before.count === 0
    ? "no action came before it"
    : `${count(before.count, "action")} led here: ${showRanges(before)}`;
}

export function explanationLines(explanation: Explanation): ListLine[] {
  const { causes, waits, before } = explanation;
  const guides = guidesOf(causes);
  const rows = causes.flatMap((cause, index): ListLine[] => {
    const { action, event, at, source, isRepeat } = cause;
    const where = [action, event !== null && `event ${event}`, at].filter(Boolean).join(", ");
    const line = `${guides[index]}${causeText(cause)}${where && !isRepeat ? `  (${where})` : ""}`;
    const margin = guidesBelow(guides[index] ?? "");
    return source === null || isRepeat ? [line] : [line, `${margin}    ${source}`];
  });
  const past = pastLine(explanation);
  const hint = before?.count ? `; "why all" lists them` : "";
  return [...waitLines(waits), ...rows, ...(past === null ? [] : [past + hint])];
}
