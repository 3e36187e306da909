// How far each state of a local type is from where a walk wants to be.
import { type LocalState, type Role, statesFrom, successorsOf } from "../../protocol/index.js";

export class Distances {
  private readonly earlier = new Map<LocalState, LocalState[]>();
  private readonly states: ReadonlySet<LocalState>;

  constructor(roles: readonly Role[]) {
    this.states = statesFrom(roles.map(({ start }) => start));
    for (const state of this.states)
      for (const next of successorsOf(state)) {
        if (!this.earlier.has(next)) this.earlier.set(next, []);
        this.earlier.get(next)?.push(state);
      }
  }

  /** In transitions. A state that leads to no goal is left out. */
  to(isGoal: (state: LocalState) => boolean): Map<LocalState, number> {
    const distances = new Map([...this.states].filter(isGoal).map((state) => [state, 0]));
    for (const [state, distance] of distances)
      for (const before of this.earlier.get(state) ?? [])
        if (!distances.has(before)) distances.set(before, distance + 1);
    return distances;
  }
}

/** Those of the items with the least cost. */
export function cheapest<Item>(items: readonly Item[], costOf: (item: Item) => number): Item[] {
  const least = items.reduce((sofar, item) => Math.min(sofar, costOf(item)), Number.POSITIVE_INFINITY);
  return items.filter((item) => costOf(item) === least);
}
