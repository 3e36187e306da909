import type { Budget } from "./limits.js";
import { groupBy, type RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";

/** A state of a determinised automaton: all the places where the last action may have left the type. */
export interface Subset {
  readonly id: number;
  readonly places: readonly Place[];
  /** The edge that found it first, and that edge's source. */
  readonly origin: { readonly subset: Subset; readonly moves: readonly Move[] } | null;
  readonly edges: SubsetEdge[];
}

export interface SubsetEdge {
  /** All of one symbol. */
  readonly moves: readonly [Move, ...Move[]];
  readonly next: Subset;
}

export interface Automaton {
  readonly view: RoleView;
  readonly states: readonly Subset[];
}

/** The global type as some observer sees it. */
export interface View {
  movesFrom(places: readonly Place[]): readonly Move[];
  /** Places with the same shortcut have the same moves. */
  shortcut(place: Place): Place;
  /** If so, the first state is never come back to, so that it means "nothing has happened yet". */
  readonly isOptional?: boolean;
}

/**
 * The subset construction, breadth first. Each state is yielded once its edges are known, so that the
 * caller can stop at the first that is at fault.
 */
export function* subsets(start: Place, view: View, budget: Budget): Generator<Subset> {
  const first: Subset = { id: 0, places: [start], origin: null, edges: [] };
  const known = new Map<number | string, Subset>([
    [view.isOptional ? "start" : view.shortcut(start).id, first],
  ]);
  for (const subset of known.values()) {
    for (const moves of groupBy(view.movesFrom(subset.places), (move) => move.symbol).values()) {
      budget.spend(8 * moves.length);
      const places = targetsOf(moves);
      const key = keyOf(distinct(places.map((place) => view.shortcut(place))));
      let next = known.get(key);
      if (!next) {
        next = { id: known.size, places, origin: { subset, moves }, edges: [] };
        known.set(key, next);
        budget.countStates(known.size);
      }
      subset.edges.push({ moves, next });
    }
    yield subset;
  }
}

export function targetsOf(moves: readonly Move[]): Place[] {
  return distinct(moves.map((move) => move.next));
}

function distinct(places: Place[]): Place[] {
  return places.length === 1 ? places : [...new Set(places)];
}

/** Equal exactly for the same set. */
export function keyOf(members: readonly { readonly id: number }[]): number | string {
  if (members.length === 1 && members[0]) return members[0].id;
  return members
    .map(({ id }) => id)
    .sort((a, b) => a - b)
    .join();
}
