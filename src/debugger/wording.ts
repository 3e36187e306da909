// The lines that commands and the command line print.

import { type Action, isForward, placeOfCode, type Queues } from "../engine/index.js";
import {
  compare,
  describeMove,
  labelAction,
  type Move,
  type Problem,
  showOrder,
  sourceLineOf,
  stepLabel,
} from "../history/index.js";
import { truncate } from "../support/index.js";

/** `FVal1 FVal2 exact`, or nothing for a step that the global type does not see. */
export function globalLine(move: Move): string {
  const comparison = compare(move);
  return comparison.order ? `${comparison.global.join(" ")} ${showOrder(comparison)}` : "";
}

export function eventLine(move: Move, event: number, queues: Queues): string {
  const head = `${String(event).padStart(4)} ${isForward(move.step.rule) ? "▶" : "◀"} ${stepLabel(move.step, queues)}`;
  return `${head.padEnd(38)}  ${describeMove(move).padEnd(28)}  ${globalLine(move)}`.trimEnd();
}

export function problemLine({ at, kind, message }: Problem): string {
  return `${at}: ${kind}: ${message}`;
}

/** An action, and under it the line that performed it. */
export function actionLines(action: Action): string[] {
  return [
    labelAction(action),
    `    ${placeOfCode(action.code)}  ${truncate(sourceLineOf(action.code), 120)}`,
  ];
}

/** `Ann#1-3, Ben#2` */
export function actionRanges(actions: readonly Action[]): string {
  const ranges = new Map<Action["location"], [number, number]>();
  for (const { location, ordinal } of actions) {
    const range = ranges.get(location);
    if (!range) ranges.set(location, [ordinal, ordinal]);
    else if (ordinal < range[0]) range[0] = ordinal;
    else if (ordinal > range[1]) range[1] = ordinal;
  }
  const shown = [...ranges]
    .slice(0, 12)
    .map(([{ name }, [low, high]]) => `${name}#${low}${high > low ? `-${high}` : ""}`);
  return shown.sort().join(", ") + (ranges.size > shown.length ? ", …" : "");
}
