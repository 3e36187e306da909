// Expressions that the user types, for breakpoints, filters, `print` and `watch`. `Ping.n` is a thread's variable.

import {
  bind,
  type Configuration,
  type Environment,
  evaluate,
  findThread,
  isWaiting,
  type Location,
  monitorOf,
  type System,
  type Value,
} from "../engine/index.js";
import { storeNewestFirst, unknownLocation, variablesOf } from "../history/index.js";
import {
  BUILT_INS,
  type Expression,
  isBuiltIn,
  parseExpression,
  subexpressionsOf,
} from "../language/index.js";
import type { Failure } from "../protocol/index.js";
import { count, InputError } from "../support/index.js";
import { CommandError } from "./task.js";

/** A thread's name, such as `Q.1`, is no expression, so owners are found before parsing. */
const STRING_OR_VARIABLE =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?<![\p{L}\p{M}\p{N}_.])([\p{L}_][\p{L}\p{M}\p{N}_]*(?:\.[12])*)\.([\p{L}_][\p{L}\p{M}\p{N}_]*)/gu;

/** A variable that is not in scope is looked for among this many of the store's newest bindings. */
const SEARCHED_BINDINGS = 64;

/** A variable of an expression, with the thread that it was said to be of. */
export interface Reference {
  readonly owner: Location | null;
  readonly name: string;
}

export interface Typed {
  readonly references: readonly Reference[];
  /** Gives the first reference that has no value, if there is one. */
  evaluate(
    lookUp: (reference: Reference) => Value | undefined,
  ): { value: Value | Failure } | { unbound: Reference };
}

function findLocation(system: System, name: string): Location | undefined {
  return system.locate(name) ?? system.sites.find((site) => site.role.name === name)?.location;
}

/** A location by its own name, or by the role that it plays. */
export function locationNamed(system: System, name: string): Location {
  const location = findLocation(system, name);
  if (!location) throw new CommandError(unknownLocation(system, name));
  return location;
}

export function valueAt(configuration: Configuration, location: Location, name: string): Value | undefined {
  const thread = findThread(configuration, location);
  for (const [variable, { value }] of thread ? variablesOf(thread) : [])
    if (variable === name) return value as Value;
  if (isWaiting(configuration, location.site)) return undefined;
  let searched = 0;
  for (const entry of storeNewestFirst(monitorOf(configuration, location.site))) {
    if (entry.name === name) return entry.value;
    if (++searched === SEARCHED_BINDINGS) break;
  }
  return undefined;
}

export function compileTyped(system: System, text: string, what = "expression"): Typed {
  const references = new Map<string, Reference>();
  const plain = text.replace(STRING_OR_VARIABLE, (whole, ownerName?: string, name?: string) => {
    const owner = ownerName === undefined ? undefined : findLocation(system, ownerName);
    if (!owner || name === undefined) return whole;
    const isTerm = owner.site.body.origin.kind === "term";
    if (isTerm && !owner.site.span.source.text.split(/[^\p{L}\p{M}\p{N}_]+/u).includes(name))
      throw new CommandError(`${owner.name} has no variable "${name}"`);
    const placeholder = `variable_${references.size}_`;
    references.set(placeholder, { owner, name });
    return placeholder;
  });
  const root = parse(plain, what);
  for (const name of checkedNames(system, root))
    if (!references.has(name)) references.set(name, { owner: null, name });
  const formula = system.compiler.expression(
    root,
    Array.from(references.keys(), (name) => ({ name })),
  );
  const all = [...references.values()];
  return {
    references: all,
    evaluate(lookUp) {
      let environment: Environment = null;
      for (const reference of all) {
        const value = lookUp(reference);
        if (value === undefined) return { unbound: reference };
        environment = bind(environment, value);
      }
      return { value: evaluate(formula, environment) };
    },
  };
}

/** A condition does not hold while one of its variables is unbound, or if it fails. */
export function compileCondition(system: System, text: string): (configuration: Configuration) => boolean {
  const typed = compileTyped(system, text, "condition");
  const stray = typed.references.find(({ owner }) => owner === null)?.name;
  if (stray !== undefined)
    throw new CommandError(
      text.includes(`${stray}.`)
        ? unknownLocation(system, stray)
        : `say whose variable "${stray}" is, as in ${system.sites[0]?.name}.${stray}`,
    );
  return (configuration) => {
    const outcome = typed.evaluate(({ owner, name }) => valueAt(configuration, owner as Location, name));
    return "value" in outcome && outcome.value === true;
  };
}

function parse(text: string, what: string): Expression {
  try {
    return parseExpression({ path: "condition", text });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new CommandError(`the ${what} does not parse: ${error.diagnostics[0]?.message}`);
  }
}

/** The variables that are no constants of the program. */
function checkedNames(system: System, root: Expression): string[] {
  const { consts, funs } = system.program.module;
  const names: string[] = [];
  for (const term of subexpressionsOf(root)) {
    if (term.kind === "abstraction") throw new CommandError("a condition cannot hold code");
    if (term.kind === "variable" && !consts.some(({ name }) => name === term.name)) names.push(term.name);
    if (term.kind !== "call") continue;
    const { callee, operands } = term;
    const declared = funs.find(({ name }) => name === callee.name);
    const arity =
      declared?.parameters.length ?? (isBuiltIn(callee.name) ? BUILT_INS[callee.name] : undefined);
    if (arity !== operands.length)
      throw new CommandError(
        `the program has no function ${callee.name} of ${count(operands.length, "argument")}`,
      );
  }
  return names;
}
