import { jumpAfter, linkAt } from "../support/index.js";
import type { Code, RecCode } from "./code/code.js";
import type { Binding, Environment, Value } from "./values.js";

export function bind(previous: Environment, value: Value | RecCode): Binding {
  return { depth: previous === null ? 1 : previous.depth + 1, previous, jump: jumpAfter(previous), value };
}

/**
 * The same, for a binding that a return, or the next round of a loop, is about to drop. V8 judges lifetimes by the place of
 * allocation; with these kept apart, it puts the others straight into the old generation.
 */
export function bindBriefly(previous: Environment, value: Value): Binding {
  return { depth: previous === null ? 1 : previous.depth + 1, previous, jump: jumpAfter(previous), value };
}

export function lookUp(environment: Environment, depth: number): Value {
  return linkAt(environment, depth).value as Value;
}

/** The value of a variable that the code can see. */
export function valueNamed(
  { code, environment }: { code: Code; environment: Environment },
  name: string,
): Value {
  let { scope } = code;
  while (scope && scope.name !== name) scope = scope.outer;
  return linkAt(environment, scope?.depth ?? 1).value as Value;
}
