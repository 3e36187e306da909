import { type LocalNode, localGraph } from "../../src/protocol/equality.js";
import { printLocalState } from "../../src/protocol/print.js";
import { loadProgram } from "../../src/protocol/program.js";
import type { Merge, Protocol } from "../../src/protocol/protocol.js";
import { type Diagnostic, InputError } from "../../src/support/diagnostics.js";

/** Scribble if it looks like it, and otherwise `.mpst`; a bare global type gets its declaration. */
export function project(source: string, merge?: Merge): Protocol {
  const path = source.includes("global protocol") ? "test.scr" : "test.mpst";
  const text = source.includes("global ") ? source : `global G = ${source}`;
  return loadProgram(path, { merge, read: () => ({ path, text }) }).main;
}

export function locals(source: string): Record<string, string> {
  return Object.fromEntries(project(source).roles.map(({ name, start }) => [name, printLocalState(start)]));
}

export function errorsOf(action: () => unknown): readonly Diagnostic[] {
  try {
    action();
    return [];
  } catch (failure) {
    if (failure instanceof InputError) return failure.diagnostics;
    throw failure;
  }
}

/** What rejects a protocol, whether or not its roles can be generated. */
export function faultsOf(source: string): readonly Diagnostic[] {
  const errors = errorsOf(() => project(source));
  return errors.length > 0
    ? errors
    : (project(source).rejection?.faults.map(({ diagnostic }) => diagnostic) ?? []);
}

export function parseLocal(type: string, declarations = ""): LocalNode {
  const payload = project(`${declarations}\nglobal G = A -> B : <proc(${type})>`).start.exchanges[0]
    .payload[0];
  if (payload.kind !== "proc") throw new Error("not code");
  return localGraph(payload.parameter);
}

export function reachable(start: LocalNode): LocalNode[] {
  const states = new Set([start]);
  for (const { transitions } of states) for (const { next } of transitions) states.add(next);
  return [...states];
}

export function repeat(count: number, part: (index: number) => string, separator = " "): string {
  return Array.from({ length: count }, (_, index) => part(index)).join(separator);
}

/** Gives numbers below a limit, the same ones for the same seed. */
export function seeded(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return (state >> 8) % limit;
  };
}
