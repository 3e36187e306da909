// Many runs of a system as one formula. Where ways meet their values are merged, so it grows with the graph.
import { type Purpose, Reasoner } from "./reasoner.js";
import type { Script } from "./script.js";
import { either, type Symbolic } from "./symbolic.js";
import type { Edge, Node, Values } from "./system.js";
import { and, FALSE, not, some, type Term, TRUE } from "./terms.js";
import type { Unknown } from "./unknowns.js";

/** The runs that have come to some place, with their values. */
export interface Runs {
  readonly reached: Term;
  readonly values: Values;
}

export interface Front<Way> extends Runs {
  /** Of those that a model makes true, the first is the way that it came. */
  readonly ways: readonly Way[];
}

export interface Arrival<Label> extends Runs {
  readonly from: Runs & Partial<Front<Arrival<Label>>>;
  readonly edge: Edge<Label>;
  readonly picked: readonly Unknown[];
}

export const OUTSET: Runs = { reached: TRUE, values: [] };

export function listIn<Key, Item>(lists: Map<Key, Item[]>, key: Key): Item[] {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  return list;
}

/** Null if no run takes the edge. */
export function along<Label>(
  script: Script,
  purpose: Purpose,
  from: Runs,
  edge: Edge<Label>,
): Arrival<Label> | null {
  const reasoner = new Reasoner(script, purpose);
  const { condition, values } = edge.take(reasoner, from.values);
  const both = and(from.reached, condition);
  if (both === FALSE) return null;
  const reached = edge.next && condition !== TRUE ? script.flag(both) : both;
  return { from, edge, reached, values, picked: reasoner.picked };
}

/** `types` tell which slots still matter. */
export function merged<Way extends Runs>(
  script: Script,
  arrivals: readonly Way[],
  types: Node<unknown>["types"],
): Front<Way> {
  const [first] = arrivals;
  if (first && arrivals.length === 1) return { reached: first.reached, values: first.values, ways: arrivals };
  // Two ways may both be open, so a choice of its own says which was taken.
  const chosen = arrivals.map((arrival, at) => ({
    ...arrival,
    reached:
      at === arrivals.length - 1
        ? arrival.reached
        : script.flag(and(arrival.reached, not(script.unknown("Bool")))),
  }));
  const values = types.map((type, slot) =>
    chosen.reduceRight<Symbolic | undefined>((rest, { reached, values }) => {
      const value = type && values[slot];
      return value && rest ? either(script, reached, value, rest) : (value ?? rest);
    }, undefined),
  );
  return { reached: script.flag(some(chosen.map(({ reached }) => reached))), values, ways: chosen };
}
