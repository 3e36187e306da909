// The value that a typed expression has in a state.
import {
  actionsNewestFirst,
  allThreads,
  type Configuration,
  messageOf,
  type System,
  showValue,
  toJson,
  type Value,
} from "../engine/index.js";
import { recordingOf, variablesOf, violations } from "../history/index.js";
import { Failure } from "../protocol/index.js";
import type { Json } from "../support/index.js";
import { compileTyped, type Reference, type Typed, valueAt } from "./conditions.js";
import type { Debugger } from "./debugger.js";
import { fieldOf } from "./message-fields.js";
import { CommandError } from "./task.js";

const LONGEST_TEXT = 4000;
const RECENT_ACTIONS = 64;

export interface Reading {
  readonly expression: string;
  /** Undefined if a variable has no value or the expression fails. */
  readonly value: Json | undefined;
  /** The value as a program would write it, or why there is none. */
  readonly text: string;
}

/** The thread that failed is asked first, then the one that acted last; then the last message, and the stores. */
function bareValue(configuration: Configuration, name: string): Value | undefined {
  const failed = violations(configuration)[0]?.location;
  const threads = allThreads(configuration).sort(
    (a, b) =>
      Number(b.location === failed) - Number(a.location === failed) ||
      (b.last?.time ?? 0) - (a.last?.time ?? 0),
  );
  for (const thread of threads)
    for (const [variable, { value }] of variablesOf(thread)) if (variable === name) return value as Value;
  let looked = 0;
  for (const action of actionsNewestFirst(configuration)) {
    const message = messageOf(action);
    const field = message ? fieldOf(message, name) : undefined;
    if (field !== undefined) return field;
    if (message || ++looked === RECENT_ACTIONS) break;
  }
  for (const { location } of recordingOf(configuration.system) ? [] : threads) {
    const value = valueAt(configuration, location, name);
    if (value !== undefined) return value;
  }
  return undefined;
}

function read(typed: Typed, expression: string, configuration: Configuration): Reading {
  const outcome = typed.evaluate(({ owner, name }: Reference) =>
    owner ? valueAt(configuration, owner, name) : bareValue(configuration, name),
  );
  if ("unbound" in outcome) {
    const { owner, name } = outcome.unbound;
    return {
      expression,
      value: undefined,
      text: `${owner ? `${owner.name}.` : ""}${name} has no value here`,
    };
  }
  const { value } = outcome;
  return value instanceof Failure
    ? { expression, value: undefined, text: value.message }
    : { expression, value: toJson(value), text: showValue(value, LONGEST_TEXT) };
}

export function readingOf({ system, configuration }: Debugger, expression: string): Reading {
  return read(compileTyped(system, expression), expression, configuration);
}

/** It outlasts a reload, after which it may no longer compile. */
export class WatchedExpression {
  private compiled: { readonly system: System; readonly typed: Typed };
  private reported: string | null = null;

  constructor(
    { system }: Debugger,
    readonly expression: string,
  ) {
    this.compiled = { system, typed: compileTyped(system, expression) };
  }

  read({ system, configuration }: Pick<Debugger, "system" | "configuration">): Reading {
    const { expression } = this;
    try {
      if (this.compiled.system !== system)
        this.compiled = { system, typed: compileTyped(system, expression) };
    } catch (failure) {
      if (!(failure instanceof CommandError)) throw failure;
      return { expression, value: undefined, text: failure.message };
    }
    return read(this.compiled.typed, expression, configuration);
  }

  readIfChanged(run: Debugger): Reading | null {
    const reading = this.read(run);
    if (reading.text === this.reported) return null;
    this.reported = reading.text;
    return reading;
  }
}
