import { samePayload } from "../equality.js";
import { groupBy, type RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";
import { keyOf, type Subset, targetsOf } from "./subsets.js";

/** Something that may lie ahead of a role in one state of its automaton. */
export type Prospect =
  /** The role's own move; others going round a loop without it; others going back to a `rec`. */
  | { readonly kind: "move" | "spin" | "jump"; readonly move: Move; readonly after?: Place }
  | { readonly kind: "end"; readonly place: Place }
  /** From this place, the other prospect's send is out of reach. */
  | { readonly kind: "elsewhere"; readonly place: Place };

/** Two prospects that a merge cannot reconcile. */
export interface Conflict {
  readonly subset: Subset;
  readonly prospects: readonly [Prospect, Prospect];
}

const doing = (move: Move): Prospect => ({ kind: "move", move });

function clash(subset: Subset, first: Prospect, second: Prospect): Conflict {
  return { subset, prospects: [first, second] };
}

function endOf(view: RoleView, { places }: Subset): Prospect | null {
  for (const place of places) {
    const { end } = view.outlook(place);
    if (end) return { kind: "end", place: end };
  }
  return null;
}

/** What no merge allows. */
export function automatonConflict(view: RoleView, subset: Subset): Conflict | null {
  const first = subset.edges[0]?.moves[0];
  if (!first) return null;
  const sends = first.from === view.role;
  for (const { moves } of subset.edges) {
    // Comparing senders rules out both sending and receiving, and waiting on two roles.
    if (moves[0].from !== first.from) return clash(subset, doing(first), doing(moves[0]));
    const other = moves.find((move) => !samePayload(move.payload, moves[0].payload));
    if (other) return clash(subset, doing(moves[0]), doing(other));
  }
  if (!sends) return null;
  const end = endOf(view, subset);
  if (end) return clash(subset, doing(first), end);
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
function missingFrom(moves: readonly Move[], { edges }: Subset): Move | undefined {
  const symbols = new Set(moves.map((move) => move.symbol));
  if (symbols.size === edges.length) return undefined;
  return edges.find((edge) => !symbols.has(edge.moves[0].symbol))?.moves[0];
}

/** Two branches in which the role does not offer the same messages. */
export function plainConflict(view: RoleView, subset: Subset): Conflict | null {
  if (subset.edges.length < 2) return null;
  for (const moves of groupBy(view.movesFrom(subset.places), (move) => move.source).values()) {
    const missing = missingFrom(moves, subset);
    if (missing) return clash(subset, doing(moves[0]), doing(missing));
  }
  return null;
}

/** What only `automaton` allows, given the state's `plainConflict`. Recursion variables are judged apart. */
export function fullConflict(view: RoleView, subset: Subset, unlike: Conflict | null): Conflict | null {
  const first = subset.edges[0]?.moves[0];
  if (!first) return null;
  const end = endOf(view, subset);
  if (end) return clash(subset, doing(first), end);
  for (const place of subset.places) {
    const { spin } = view.outlook(place);
    if (spin) return clash(subset, doing(first), { kind: "spin", move: spin });
  }
  const told = first.to === view.role && subset.edges.every(({ moves }) => moves[0].label !== null);
  return told ? null : unlike;
}

/**
 * Full merge works on the text, as in mpstk: it does not unfold a recursion variable to merge it with a
 * different type. So wherever the role's branches meet one, they must be equal.
 */
export function variableConflict(view: RoleView, states: readonly Subset[]): Conflict | null {
  const assumed = new Set<string>();
  const judged = new Set<string>();
  for (const subset of states) {
    for (const { moves, next } of subset.edges) {
      const places = targetsOf(moves);
      const arrival = `${keyOf(places)} ${keyOf(targetsOf(moves.filter((move) => move.jumps)))}`;
      if (next.edges.length === 0 || judged.has(arrival)) continue;
      judged.add(arrival);
      const conflict = unequalJump(view, moves, assumed);
      if (conflict) return { subset: { ...next, places, origin: { subset, moves } }, prospects: conflict };
    }
  }
  return null;
}

function unequalJump(
  view: RoleView,
  arrivals: readonly Move[],
  assumed: Set<string>,
): [Prospect, Prospect] | null {
  const jumps = new Map<Place, Move>();
  const direct: Move[] = [];
  const seen = new Set<Place>();
  const silent = [...arrivals];
  for (const move of silent) {
    view.budget.spend(2);
    if (move.jumps) jumps.set(move.next, move);
    else if (!seen.has(move.next)) {
      seen.add(move.next);
      for (const next of move.next.moves) (view.owns(next) ? direct : silent).push(next);
    }
  }
  const [jump, ...others] = jumps.values();
  if (!jump) return null;
  const again = view.outlook(jump.next).moves;
  if (direct[0] && !sameFuture(view, again, direct, assumed))
    return [{ kind: "jump", move: jump }, doing(direct[0])];
  const other = others.find(({ next }) => !sameFuture(view, again, view.outlook(next).moves, assumed));
  return other
    ? [
        { kind: "jump", move: jump },
        { kind: "jump", move: other },
      ]
    : null;
}

/** Whether two sets of next moves allow the same sequences of actions. */
function sameFuture(view: RoleView, a: readonly Move[], b: readonly Move[], assumed: Set<string>): boolean {
  const pairs = [[a, b] as const];
  for (const [left, right] of pairs) {
    const [leftKey, rightKey] = [keyOf(left), keyOf(right)];
    if (leftKey === rightKey || assumed.has(`${leftKey} ${rightKey}`)) continue;
    assumed.add(`${leftKey} ${rightKey}`);
    view.budget.spend(16 * (left.length + right.length));
    const ours = groupBy(left, (move) => move.symbol);
    const theirs = groupBy(right, (move) => move.symbol);
    if (ours.size !== theirs.size) return false;
    for (const [symbol, moves] of ours) {
      const matching = theirs.get(symbol);
      if (!matching) return false;
      pairs.push([view.movesFrom(targetsOf(moves)), view.movesFrom(targetsOf(matching))]);
    }
  }
  return true;
}
