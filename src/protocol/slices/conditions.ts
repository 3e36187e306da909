// The tests and the assignments of a slice. Types and guards mean here what they mean to any monitor.
import type { Expression, Sighting } from "../../language/index.js";
import type { Json } from "../../support/index.js";
import { compileExpression } from "../data/compile.js";
import { evaluateWith } from "../data/evaluate.js";
import { Failure } from "../data/failure.js";
import { fitsData } from "../data/types.js";
import { fromJson, NULL } from "../data/value.js";
import { describeFalseGuard, describeMisfit } from "../data/wording.js";
import type { Assignment, Demand, Pattern } from "./slice.js";

/** The name of each slot of an instance's values; empty for those that are out of scope. */
export type Slots = readonly string[];

/** A `when` that fails, as by comparing a missing field with a number, is false. */
export function patternOf(sighting: Sighting): Pattern {
  const when = sighting.selector?.when;
  const formula = when && compileExpression(when, [sighting.names?.[0]?.name ?? ""]);
  const selects = formula ? (payload: Json) => evaluateWith(formula, [fromJson(payload)]) === true : null;
  return {
    written: sighting,
    from: sighting.from,
    to: sighting.to,
    label: sighting.label,
    part: sighting.selector?.part ?? null,
    link: sighting.selector?.link ?? null,
    names: namer(sighting),
    selects,
  };
}

/** `slots` end with the message's own name, if it has one. `isNeeded`: some expression may read that. */
export function demandOf(
  { payload: [type], names, guard }: Sighting,
  slots: Slots,
  isNeeded: boolean,
): Demand {
  const formula = guard && compileExpression(guard, slots);
  const slot = slots.length - 1;
  return {
    bind: (values, payload) => {
      if (!isNeeded) return values;
      const bound = values.slice();
      bound[slot] = fromJson(payload);
      return bound;
    },
    holds: (values, payload) =>
      (!type || fitsData(payload, type)) && (!formula || evaluateWith(formula, values) === true),
    whyNot: (values, payload) =>
      (type && describeMisfit(payload, type, names?.[0]?.name ?? "it")) ??
      describeFalseGuard(guard as Expression, slots, values),
  };
}

/** An operand that fails gives null, as a missing field does. */
export function assignmentOf(first: number, operands: readonly Expression[], slots: Slots): Assignment {
  const formulas = operands.map((operand) => compileExpression(operand, slots));
  return (values) => {
    const assigned = values.slice();
    formulas.forEach((formula, at) => {
      const value = evaluateWith(formula, values);
      assigned[first + at] = value instanceof Failure ? NULL : value;
    });
    return assigned;
  };
}

function namer({ label, selector }: Sighting): Pattern["names"] {
  if (label === null) return () => true;
  const others = selector?.others;
  if (others) return (given) => given === label || others.includes(given);
  if (!selector?.isAny) return (given) => given === label;
  if (!label.includes("{*}")) return globber(label);
  const segments = label.split("/").map((segment) => globber(segment.replaceAll("{*}", "*")));
  return (given) => {
    const own = given.split("/");
    return own.length === segments.length && own.every((segment, at) => segments[at]?.(segment));
  };
}

function globber(glob: string): Pattern["names"] {
  const [first = "", ...rest] = glob.split("*");
  const last = rest.pop();
  if (last === undefined) return (given) => given === first;
  return (given) => {
    let at = given.startsWith(first) ? first.length : -1;
    for (const piece of rest) {
      const found = at < 0 ? -1 : given.indexOf(piece, at);
      at = found < 0 ? -1 : found + piece.length;
    }
    return at >= 0 && given.length - last.length >= at && given.endsWith(last);
  };
}
