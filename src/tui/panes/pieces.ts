// Small styled phrases that several panes use.

import type { Debugger } from "../../debugger/index.js";
import { isForward, type Step, stepWords } from "../../engine/index.js";
import { ruleLabel } from "../../history/index.js";
import type { Pair, Role } from "../../protocol/index.js";
import type { Line, Piece } from "../text.js";
import { roleStyle, type Style, theme } from "../theme.js";

export function rolePiece({ system }: Debugger, role: Role, text = role.name): Piece {
  return [text, roleStyle(system, role.name)];
}

/** `A → B`, or for a message in flight the paper's `A → ^B` */
export function pairLine(run: Debugger, { from, to }: Pair, inFlight = false): Line {
  return [rolePiece(run, from), [" → ", theme.dim], [inFlight ? "^" : "", theme.cursor], rolePiece(run, to)];
}

export function directionStyle({ rule }: Step): Style {
  return isForward(rule) ? theme.forward : theme.backward;
}

/** `▶ AC Alice Seller` */
export function stepLine({ settings }: Debugger, step: Step): Line {
  const head = `${isForward(step.rule) ? "▶" : "◀"} ${ruleLabel(step.rule, settings.queues)}`;
  return [[head, directionStyle(step)], ` ${stepWords(step).join(" ")}`];
}

export function faint(text: string): { readonly line: Line } {
  return { line: [[text, theme.dim]] };
}
