import type { GlobalState, Protocol } from "./protocol.js";

/** Every place of the global type, nearest to the start first. */
export function statesOf(protocol: Protocol): Set<GlobalState> {
  const states = new Set([protocol.start]);
  for (const state of states) for (const { next } of state.exchanges) states.add(next);
  return states;
}
