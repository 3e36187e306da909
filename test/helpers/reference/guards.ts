// A monitor's guards, by keeping every named value that it has seen. That is right where no name is given twice.
import type { Module } from "../../../src/language/terms.js";
import { evaluate, fits, Stuck, substitute, type Term, truth, type Value } from "./terms.js";

export type Seen = Readonly<Record<string, Value>>;

function find(term: Term, test: (part: Term) => boolean): Term {
  if (typeof term !== "object" || term === null) return undefined;
  if (test(term)) return term;
  for (const [key, part] of Object.entries(term)) {
    const found = key === "span" || key === "payload" ? undefined : find(part, test);
    if (found) return found;
  }
}

/** Undefined if it reads a value that the role has not seen. */
function closed(term: Term, seen: Seen, { consts }: Module): Term {
  const filled = Object.entries(seen).reduce((sofar, [name, value]) => substitute(sofar, name, value), term);
  const isFree = ({ kind, name }: Term) => kind === "variable" && !consts.some((each) => each.name === name);
  return find(filled, isFree) ? undefined : filled;
}

function holds(guard: Term, seen: Seen, module: Module): boolean {
  if (guard?.operator === "&&") return holds(guard.left, seen, module) && holds(guard.right, seen, module);
  const known = guard && closed(guard, seen, module);
  return !known || truth(known, module);
}

/** What the monitor has seen after a message; null if a guard refuses it. */
export function afterMessage(before: Seen, transition: Term, values: Value[], module: Module): Seen | null {
  const [{ names = [], guard, next }] = transition.exchanges[0].terms;
  const seen = { ...before };
  for (const [at, name] of names.entries()) if (name) seen[name.name] = values[at];
  const isLoop = ({ kind, name }: Term) => kind === "rec" && name === next.name;
  const loop = next.operands
    ? find(
        module.globals.map(({ body }) => body),
        isLoop,
      )
    : next;
  try {
    if (!holds(guard, seen, module)) return null;
    const after = { ...seen };
    for (const [at, { name, initial, type }] of (loop.variables ?? []).entries()) {
      const known = closed(next.operands?.[at] ?? initial, seen, module);
      if (known) after[name] = evaluate(known, module);
      else delete after[name];
      if (known && type && !fits(after[name], type)) return null;
    }
    return (loop.variables ?? []).every((each: Term) => holds(each.guard, after, module)) ? after : null;
  } catch (cause) {
    if (cause instanceof Stuck) return null;
    throw cause;
  }
}
