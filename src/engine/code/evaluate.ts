import { Failure, runFormula } from "../../protocol/index.js";
import { lookUp } from "../environment.js";
import type { Environment } from "../values.js";
import { NO_VALUES, type Value } from "../values.js";
import type { Formula, Instruction } from "./code.js";

export function evaluate(formula: Formula, environment: Environment): Value | Failure {
  const first = formula[0] as Instruction;
  return formula.length === 1 && first.op === "variable"
    ? lookUp(environment, first.depth)
    : (runFormula(formula, environment) as Value | Failure);
}

export function evaluateAll(
  formulas: readonly Formula[],
  environment: Environment,
): readonly Value[] | Failure {
  if (formulas.length === 0) return NO_VALUES;
  if (formulas.length === 1) {
    // The usual case, and V8 makes a literal faster than a sized array.
    const only = evaluate(formulas[0] as Formula, environment);
    return only instanceof Failure ? only : [only];
  }
  // Sized up front: messages keep this array for the whole run, and a grown one holds spare room.
  const values = new Array<Value>(formulas.length);
  for (let index = 0; index < formulas.length; index++) {
    const value = evaluate(formulas[index] as Formula, environment);
    if (value instanceof Failure) return value;
    values[index] = value;
  }
  return values;
}
