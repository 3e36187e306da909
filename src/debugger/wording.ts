// The lines that commands and the command line print.

import { type Action, isForward, type Queues } from "../engine/index.js";
import { compare, describeMove, type Move, type Problem, showOrder, stepLabel } from "../history/index.js";
import type { ActionSet } from "./results.js";

/** `FVal1 FVal2 exact`, or nothing for a step that the global type does not see. */
export function globalLine(move: Move): string {
  const comparison = compare(move);
  return comparison.order ? `${comparison.global.join(" ")} ${showOrder(comparison)}` : "";
}

export function eventLine(move: Move, event: number, queues: Queues): string {
  const head = `${String(event).padStart(4)} ${isForward(move.step.rule) ? "▶" : "◀"} ${stepLabel(move.step, queues)}`;
  return `${head.padEnd(38)}  ${describeMove(move).padEnd(28)}  ${globalLine(move)}`.trimEnd();
}

export function problemLine({ at, kind, message }: Pick<Problem, "at" | "kind" | "message">): string {
  return `${at}: ${kind}: ${message}`;
}

export function actionSet(actions: readonly Action[]): ActionSet {
  const ranges = new Map<Action["location"], { location: string; first: number; last: number }>();
  for (const { location, ordinal } of actions) {
    const range = ranges.get(location);
    if (!range) ranges.set(location, { location: location.name, first: ordinal, last: ordinal });
    else if (ordinal < range.first) range.first = ordinal;
    else if (ordinal > range.last) range.last = ordinal;
  }
  return { count: actions.length, ranges: [...ranges.values()] };
}

/** `Ann#1-3, Ben#2` */
export function showRanges({ ranges }: ActionSet): string {
  const shown = ranges
    .slice(0, 12)
    .map(({ location, first, last }) => `${location}#${first}${last > first ? `-${last}` : ""}`);
  return shown.sort().join(", ") + (ranges.length > shown.length ? ", …" : "");
}

export function actionRanges(actions: readonly Action[]): string {
  return showRanges(actionSet(actions));
}
