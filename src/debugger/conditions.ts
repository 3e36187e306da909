// Breakpoint conditions: expressions of the language in which `Ping.n` is a variable of a thread or a store.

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
import { type Expression, parseExpression } from "../language/index.js";
import { count, InputError } from "../support/index.js";
import { CommandError } from "./task.js";

const STRING_OR_VARIABLE =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|([\p{L}_][\p{L}\p{M}\p{N}_]*(?:\.[12])*)\.([\p{L}_][\p{L}\p{M}\p{N}_]*)/gu;

/** A variable that is not in scope is looked for among this many of the store's newest bindings. */
const SEARCHED_BINDINGS = 64;

/** A location by its own name, or by the role that it plays. */
export function locationNamed(system: System, name: string): Location {
  const location = system.locate(name) ?? system.sites.find((site) => site.role.name === name)?.location;
  if (!location) throw new CommandError(unknownLocation(system, name));
  return location;
}

function valueAt(configuration: Configuration, location: Location, name: string): Value | undefined {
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

/** A condition does not hold while one of its variables is unbound, or if it fails. */
export function compileCondition(system: System, text: string): (configuration: Configuration) => boolean {
  const variables: { readonly name: string; readonly location: Location; readonly variable: string }[] = [];
  const plain = text.replace(STRING_OR_VARIABLE, (whole, owner?: string, variable?: string) => {
    if (owner === undefined || variable === undefined) return whole;
    const location = locationNamed(system, owner);
    const isTerm = location.site.body.origin.kind === "term";
    if (isTerm && !location.site.span.source.text.split(/[^\p{L}\p{M}\p{N}_]+/u).includes(variable))
      throw new CommandError(`${location.name} has no variable "${variable}"`);
    const name = `variable_${variables.length}_`;
    variables.push({ name, location, variable });
    return name;
  });
  const formula = system.compiler.expression(checked(system, parse(plain), variables), variables);
  return (configuration) => {
    let environment: Environment = null;
    for (const { location, variable } of variables) {
      const value = valueAt(configuration, location, variable);
      if (value === undefined) return false;
      environment = bind(environment, value);
    }
    return evaluate(formula, environment) === true;
  };
}

function parse(text: string): Expression {
  try {
    return parseExpression({ path: "condition", text });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new CommandError(`the condition does not parse: ${error.diagnostics[0]?.message}`);
  }
}

function checked(
  system: System,
  root: Expression,
  variables: readonly { readonly name: string }[],
): Expression {
  const { consts, funs } = system.program.module;
  const example = system.sites[0]?.name;
  const open = [root];
  for (let term = open.pop(); term; term = open.pop()) {
    if (term.kind === "unary") open.push(term.operand);
    else if (term.kind === "binary") open.push(term.left, term.right);
    else if (term.kind === "if") open.push(term.condition, term.whenTrue, term.whenFalse);
    else if (term.kind === "abstraction") throw new CommandError("a condition cannot hold code");
    else if (term.kind === "call") {
      const { callee, operands } = term;
      if (!funs.some(({ name, parameters }) => name === callee.name && parameters.length === operands.length))
        throw new CommandError(
          `the program has no function ${callee.name} of ${count(operands.length, "argument")}`,
        );
      open.push(...operands);
    } else if (term.kind === "variable") {
      const { name } = term;
      if (![...variables, ...consts].some((known) => known.name === name))
        throw new CommandError(`say whose variable "${name}" is, as in ${example}.${name}`);
    }
  }
  return root;
}
