// The lines that commands and the command line print.

import { isForward, type Queues } from "../engine/index.js";
import { compare, describeMove, type Move, type Problem, showOrder, stepLabel } from "../history/index.js";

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
