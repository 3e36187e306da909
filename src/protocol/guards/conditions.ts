// Guards, compiled for a role that may know only some of their variables.
import { conjunctsOf, type Expression, freeVariables } from "../../language/index.js";
import { isWhole } from "../../support/index.js";
import { compileExpression } from "../data/compile.js";
import { evaluateWith, type Watcher } from "../data/evaluate.js";
import { Failure } from "../data/failure.js";
import type { Formula } from "../data/formula.js";
import type { Value } from "../data/value.js";

/** The value of each name of a flow, where the role knows it. */
export type Slots = readonly (Value | undefined)[];

export interface Computation {
  readonly expression: Expression;
  readonly formula: Formula;
  /** The slots that it reads. */
  readonly reads: readonly number[];
}

export interface Condition extends Computation {
  /** The parts of `a && b`. Each can be checked by itself. */
  readonly parts: readonly Computation[];
  readonly equations: readonly Equation[];
}

/** From a part `x == e`: whoever knows `e` knows `x`. */
export interface Equation {
  readonly slot: number;
  readonly value: Computation;
  /** If not, it was turned round, as from `y == x + 1`. That is exact only for whole numbers. */
  readonly isWritten: boolean;
}

export function computationOf(expression: Expression, names: readonly string[]): Computation {
  const slots = freeVariables(expression).map(({ name }) => names.indexOf(name));
  const reads = [...new Set(slots)].filter((slot) => slot >= 0);
  return { expression, formula: compileExpression(expression, names), reads };
}

export function conditionOf(expression: Expression | undefined, names: readonly string[]): Condition | null {
  if (!expression) return null;
  const conjuncts = conjunctsOf(expression);
  const solved = (side: Expression, other: Expression, isWritten = true): Equation[] => {
    if (side.kind === "variable" && names.includes(side.name))
      return [{ slot: names.indexOf(side.name), value: computationOf(other, names), isWritten }];
    if (side.kind !== "binary" || (side.operator !== "+" && side.operator !== "-")) return [];
    const { left, right } = side;
    const isSum = side.operator === "+";
    const difference: Expression = isSum
      ? { ...side, operator: "-", left: other, right: left }
      : { ...side, right: other };
    const undone: Expression = { ...side, operator: isSum ? "-" : "+", left: other };
    return [...solved(left, undone, false), ...solved(right, difference, false)];
  };
  return {
    ...computationOf(expression, names),
    parts: conjuncts.map((part) => computationOf(part, names)),
    equations: conjuncts.flatMap((part) =>
      part.kind === "binary" && part.operator === "=="
        ? [...solved(part.left, part.right), ...solved(part.right, part.left)]
        : [],
    ),
  };
}

export function isKnown({ reads }: Computation, slots: Slots): boolean {
  for (const slot of reads) if (slots[slot] === undefined) return false;
  return true;
}

/** The part of a guard that does not hold, of those whose variables are known. It first fills in what equations tell. */
export function brokenPart(
  guard: Condition,
  slots: (Value | undefined)[],
  watch?: Watcher,
): Computation | null {
  if (isKnown(guard, slots)) return evaluateWith(guard.formula, slots, watch) === true ? null : guard;
  for (const { slot, value, isWritten } of guard.equations) {
    const result =
      slots[slot] === undefined && isKnown(value, slots) ? evaluateWith(value.formula, slots) : undefined;
    if (result === undefined || result instanceof Failure) continue;
    if (isWritten || (value.reads.every((read) => isWhole(slots[read])) && isWhole(result)))
      slots[slot] = result;
  }
  return (
    guard.parts.find((part) => isKnown(part, slots) && evaluateWith(part.formula, slots, watch) !== true) ??
    null
  );
}
