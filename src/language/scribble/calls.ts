import { type Recursion, recurse } from "../../support/index.js";
import type { Definition } from "./definitions.js";

/** Who reaches whom through `do`. */
export interface CallGraph {
  /** Callees before their callers, as far as recursion allows. */
  readonly bottomUp: readonly Definition[];
  callersOf(callee: Definition): Iterable<Definition>;
  /** Whether each of the two can reach the other; so a call from one to the other is recursive. */
  inOneCycle(a: Definition, b: Definition): boolean;
}

/** Finds the cycles as strongly connected components, by Kosaraju's two searches. */
export function callGraph(definitions: readonly Definition[]): CallGraph {
  const callers = new Map(definitions.map((definition) => [definition, new Set<Definition>()]));
  for (const caller of definitions)
    for (const callee of caller.callees.values()) callers.get(callee)?.add(caller);
  const callersOf = (callee: Definition): Iterable<Definition> => callers.get(callee) ?? [];

  const bottomUp: Definition[] = [];
  const visited = new Set<Definition>();
  function* visit(definition: Definition): Recursion<void> {
    if (visited.has(definition)) return;
    visited.add(definition);
    for (const callee of definition.callees.values()) yield visit(callee);
    bottomUp.push(definition);
  }
  for (const definition of definitions) recurse(visit(definition));

  const leaders = new Map<Definition, Definition>();
  for (const leader of bottomUp.toReversed()) {
    const pending = [leader];
    for (let member = pending.pop(); member; member = pending.pop()) {
      if (leaders.has(member)) continue;
      leaders.set(member, leader);
      for (const caller of callersOf(member)) pending.push(caller);
    }
  }
  return { bottomUp, callersOf, inOneCycle: (a, b) => leaders.get(a) === leaders.get(b) };
}

/** A protocol and all that it calls, directly or not. */
export function reachedFrom(roots: readonly Definition[]): Set<Definition> {
  const reached = new Set(roots);
  for (const { callees, opened } of reached)
    for (const callee of [...callees.values(), ...opened.values()]) reached.add(callee);
  return reached;
}

/** Runs `update` on every protocol, and again on the callers of each for which it reports a change. */
export function settle(graph: CallGraph, update: (definition: Definition) => boolean): void {
  const pending = new Set(graph.bottomUp);
  for (const definition of pending) {
    pending.delete(definition);
    if (update(definition)) for (const caller of graph.callersOf(definition)) pending.add(caller);
  }
}
