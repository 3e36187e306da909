// What an expression of a process read when it was evaluated.
import {
  type Code,
  evaluate,
  Failure,
  type Formula,
  freeDepths,
  type System,
  showValue,
  type Value,
} from "../../engine/index.js";
import { type Expression, isPath, operandsOf, printExpression } from "../../language/index.js";
import type { Standing } from "./origins.js";

const SHOWN = { paths: 8, length: 60 };

/** An expression as it was written, and as it runs. */
export interface Written {
  readonly term: Expression;
  readonly formula: Formula;
}

export interface Reads {
  /** The depths of its variables, and of those that code in it captures. */
  readonly depths: readonly number[];
  /** The constants and functions that it names. */
  readonly declared: readonly string[];
  readonly holdsCode: boolean;
}

const readsByFormula = new WeakMap<Formula, Reads>();
const formulasByTerm = new WeakMap<Expression, Formula>();

export function readsOf(formula: Formula): Reads {
  const known = readsByFormula.get(formula);
  if (known) return known;
  const depths = formula.flatMap((one) => {
    if (one.op === "variable") return one.depth;
    return one.op === "closure"
      ? freeDepths(one.abstraction.body).filter((depth) => depth <= one.abstraction.depth)
      : [];
  });
  const reads = {
    depths: [...new Set(depths)],
    declared: [...new Set(formula.flatMap((one) => (one.op === "call" ? one.callee.name : [])))],
    holdsCode: formula.some(({ op }) => op === "closure"),
  };
  readsByFormula.set(formula, reads);
  return reads;
}

/** A part of an expression that holds no code. */
export function partOf({ compiler }: System, { scope }: Code, term: Expression): Written {
  let formula = formulasByTerm.get(term);
  if (!formula) {
    const variables: { name: string }[] = [];
    for (let inner = scope; inner; inner = inner.outer) variables.push({ name: inner.name ?? "" });
    formula = compiler.expression(term, variables.reverse());
    formulasByTerm.set(term, formula);
  }
  return { term, formula };
}

/** Of `if a then b else c`, the side that gave the value, and the conditions that picked it. */
export function takenPart(
  system: System,
  { code, environment }: Standing,
  whole: Written,
): { readonly taken: Written; readonly conditions: readonly Written[] } {
  const conditions: Written[] = [];
  let taken = whole;
  while (taken.term.kind === "if" && !readsOf(whole.formula).holdsCode) {
    const condition = partOf(system, code, taken.term.condition);
    const outcome = evaluate(condition.formula, environment);
    if (typeof outcome !== "boolean") break;
    conditions.push(condition);
    taken = partOf(system, code, outcome ? taken.term.whenTrue : taken.term.whenFalse);
  }
  return { taken, conditions };
}

/** The expressions of the code's first action; of a send, those of every label that it offers. */
export function expressionsOf(code: Code): Written[] {
  const term = code.origin.kind === "term" ? code.origin.term : null;
  const paired = (terms: readonly Expression[], formulas: readonly Formula[] | null = null): Written[] =>
    (formulas ?? []).map((formula, index) => ({ term: terms[index] as Expression, formula }));
  if (code.kind === "send" && term?.kind === "send")
    return term.offers.flatMap(({ values }, index) => paired(values, code.offers[index]?.values));
  if (code.kind === "if" && term && "condition" in term) return paired([term.condition], [code.condition]);
  if (code.kind === "apply" && term?.kind === "apply") return paired([term.code], [code.code]);
  if (code.kind !== "rec" && code.kind !== "continue") return [];
  if (term?.kind === "rec")
    return paired(
      term.parameters.map(({ initial }) => initial),
      code.operands,
    );
  return paired(
    term?.kind === "let" ? [term.value] : term?.kind === "continue" ? term.operands : [],
    code.operands,
  );
}

export interface Named {
  readonly name: string;
  readonly value: Value;
}

/** The variables and constants in the expressions, and of a record just the fields that are read. */
export function valuesRead(system: System, standing: Standing, expressions: readonly Written[]): Named[] {
  const found = new Map<string, Value>();
  const pending = expressions
    .flatMap(({ term, formula }) => (readsOf(formula).holdsCode ? [] : term))
    .reverse();
  for (let term = pending.pop(); term && found.size < SHOWN.paths; term = pending.pop()) {
    const value = isPath(term) && evaluate(partOf(system, standing.code, term).formula, standing.environment);
    if (!isPath(term) || value instanceof Failure) pending.push(...operandsOf(term).toReversed());
    else found.set(printExpression(term, SHOWN.length), value);
  }
  return Array.from(found, ([name, value]) => ({ name, value }));
}

/** `: total = 60, price = 30`, to follow what was evaluated. */
export function withValues(values: readonly Named[]): string {
  const shown = values.map(({ name, value }) => `${name} = ${showValue(value, SHOWN.length)}`);
  return shown.length > 0 ? `: ${shown.join(", ")}` : "";
}
