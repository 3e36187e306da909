// Guesses at what holds in every round of a loop. The solver keeps those that do.
import {
  type BinaryOperator,
  type Expression,
  printExpression,
  subexpressionsOf,
} from "../../../language/index.js";
import { baseOf } from "../../data/types.js";
import { type Computation, computationOf } from "../conditions.js";
import type { Flow } from "../points.js";
import type { Stage } from "./stages.js";

type Comparison = Extract<Expression, { kind: "binary" }>;

const ORDERS = ["<", "<=", ">=", ">"] as const;
const RELATIONS = [...ORDERS, "==", "!="] as const;
const MAX_CLAIMS = 400;
const MAX_NUMBERS = 6;

/** An order is said of the difference, which only numbers have: the solver is slow to order strings. */
function related(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  const { span } = left;
  if (!ORDERS.some((each) => each === operator)) return { kind: "binary", operator, left, right, span };
  return {
    kind: "binary",
    operator,
    left: related("-", left, right),
    right: { kind: "int", value: 0, span },
    span,
  };
}

export function isComparison(term: Expression): term is Comparison {
  return term.kind === "binary" && RELATIONS.some((each) => each === term.operator);
}

export function claimsAt(
  { points, names }: Flow,
  { types }: Stage,
  changed: ReadonlySet<number>,
): Computation[] {
  const updates = points.flatMap((point) => (point.kind === "assign" ? point.updates : []));
  const guards = [...updates, ...points.filter((point) => point.kind === "message")].flatMap(
    ({ guard }) => guard ?? [],
  );
  const terms = [...guards, ...updates.map(({ value }) => value)].flatMap(({ expression }) => [
    ...subexpressionsOf(expression),
  ]);
  const span = points[0]?.span as Expression["span"];
  const variable = (slot: number): Expression => ({ kind: "variable", name: names[slot] ?? "", span });
  const number = (value: number | bigint): Expression => ({ kind: "int", value, span });
  const sizes = types.flatMap((type, slot): Expression[] => {
    const base = type && baseOf(type);
    if (base?.kind === "list" || (base?.kind === "base" && base.name === "string"))
      return [{ kind: "call", callee: { name: "len", span }, operands: [variable(slot)], span }];
    return base?.kind === "base" && base.name !== "bool" ? [variable(slot)] : [];
  });
  const written = terms.flatMap((term) => (term.kind === "int" ? term.value : []));
  const numbers = [...new Set([0, ...written])].slice(0, MAX_NUMBERS).map(number);
  const remainders = terms.filter((term) => term.kind === "binary" && term.operator === "%");
  const parities = written.includes(2) ? sizes.map((size) => related("%", size, number(2))) : [];
  const guesses = [
    ...guards.flatMap(({ parts }) => parts.map(({ expression }) => expression)),
    ...terms
      .filter(isComparison)
      .flatMap(({ left, right }) => RELATIONS.map((each) => related(each, left, right))),
    ...updates.flatMap(({ slot, variable: { initial } }) =>
      (["==", "<=", ">="] as const).map((each) => related(each, variable(slot), initial)),
    ),
    ...sizes.flatMap((size, at) =>
      [...numbers, ...sizes.slice(0, at)].flatMap((other) =>
        ORDERS.map((each) => related(each, size, other)),
      ),
    ),
    ...[...remainders, ...parities].flatMap((remainder) =>
      (["==", "!="] as const).map((each) => related(each, remainder, number(0))),
    ),
  ];
  return [...new Map(guesses.map((guess) => [printExpression(guess), guess])).values()]
    .map((guess) => computationOf(guess, names))
    .filter(({ reads }) => reads.every((slot) => types[slot]) && reads.some((slot) => changed.has(slot)))
    .slice(0, MAX_CLAIMS);
}
