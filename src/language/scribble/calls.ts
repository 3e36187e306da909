import type { CallGraph } from "../call-graph.js";
import type { Definition } from "./definitions.js";

/** A protocol and all that it calls, directly or not. */
export function reachedFrom(roots: readonly Definition[]): Set<Definition> {
  const reached = new Set(roots);
  for (const { callees, opened } of reached)
    for (const callee of [...callees.values(), ...opened.values()]) reached.add(callee);
  return reached;
}

/** Runs `update` on every protocol, and again on the callers of each for which it reports a change. */
export function settle(graph: CallGraph<Definition>, update: (definition: Definition) => boolean): void {
  const pending = new Set(graph.bottomUp);
  for (const definition of pending) {
    pending.delete(definition);
    if (update(definition)) for (const caller of graph.callersOf(definition)) pending.add(caller);
  }
}
