// What both the merges and the conditions look for in one state of a role's automaton.
import { samePayload } from "../equality.js";
import type { RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";
import type { Subset } from "./subsets.js";

/** The role's own move, if need be from one place of the state. */
export interface Doing {
  readonly kind: "move";
  readonly move: Move;
  readonly after?: Place;
  /** Where the move only starts the role's arms: the message of one of them that is meant. */
  readonly opening?: Move;
}

export function messageOf({ move, opening }: Doing): Move {
  return opening ?? move;
}

/** Something that may lie ahead of a role in one state of its automaton. */
export type Prospect =
  | Doing
  /** Others going round a loop without it; others going back to a `rec`. */
  | { readonly kind: "spin" | "jump"; readonly move: Move; readonly after?: Place }
  | { readonly kind: "end"; readonly place: Place }
  /** From this place, no move of the role's is in reach. */
  | { readonly kind: "elsewhere"; readonly place: Place };

/** Two prospects that the role cannot reconcile. */
export interface Conflict {
  readonly subset: Subset;
  readonly prospects: readonly [Prospect, Prospect];
}

export function doing(move: Move): Doing {
  return { kind: "move", move };
}

export function clash(subset: Subset, first: Prospect, second: Prospect): Conflict {
  return { subset, prospects: [first, second] };
}

export function endOf(view: RoleView, { places }: Subset): Prospect | null {
  for (const place of places) {
    const { end } = view.outlook(place);
    if (end) return { kind: "end", place: end };
  }
  return null;
}

export function strandedIn(view: RoleView, { places }: Subset): Prospect | null {
  for (const place of places) {
    const { stranded } = view.outlook(place);
    if (stranded) return { kind: "elsewhere", place: stranded };
  }
  return null;
}

/** A message is told by its label, so one label cannot have two payloads. */
export function payloadConflict(subset: Subset): Conflict | null {
  for (const { moves } of subset.edges) {
    const other = moves.find((move) => !samePayload(move.payload, moves[0].payload));
    if (other) return clash(subset, doing(moves[0]), doing(other));
  }
  return null;
}

/** In a state that sends: the type may end instead, or the role's last action may have put a send out of reach. */
export function uncalledSend(view: RoleView, subset: Subset): Conflict | null {
  const first = subset.edges[0]?.moves[0];
  const end = endOf(view, subset);
  if (first && end) return clash(subset, doing(first), end);
  if (subset.places.length === 1) return null;
  for (const place of subset.places) {
    const { moves } = view.outlook(place);
    const missing = missingFrom(moves, subset);
    if (!missing) continue;
    const instead: Prospect = moves[0]
      ? { kind: "move", move: moves[0], after: place }
      : { kind: "elsewhere", place };
    return clash(subset, doing(missing), instead);
  }
  return null;
}

/** A move of the state whose symbol is not among these. */
export function missingFrom(moves: readonly Move[], { edges }: Subset): Move | undefined {
  const symbols = new Set(moves.map((move) => move.symbol));
  if (symbols.size === edges.length) return undefined;
  return edges.find((edge) => !symbols.has(edge.moves[0].symbol))?.moves[0];
}
