// The plain and full merges of the literature, which judge the global type as it is written.
import {
  type Conflict,
  clash,
  doing,
  endOf,
  missingFrom,
  type Prospect,
  payloadConflict,
  uncalledSend,
} from "./conflict.js";
import { groupBy, type RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";
import { keyOf, type Subset, targetsOf } from "./subsets.js";

/** The first reason for which each merge refuses a role. */
export function mergeConflicts(
  view: RoleView,
  states: Iterable<Subset>,
): Record<"plain" | "full", Conflict | null> {
  const automaton: Subset[] = [];
  let plain: Conflict | null = null;
  let full: Conflict | null = null;
  for (const subset of states) {
    const shared = sharedConflict(view, subset);
    if (shared) return { plain: shared, full: shared };
    automaton.push(subset);
    const unlike = plainConflict(view, subset);
    full ??= fullConflict(view, subset, unlike);
    plain ??= full ?? unlike;
  }
  if (plain) full ??= variableConflict(view, automaton);
  return { plain, full };
}

/** What neither merge allows. */
function sharedConflict(view: RoleView, subset: Subset): Conflict | null {
  const first = subset.edges[0]?.moves[0];
  if (!first) return null;
  // Comparing senders rules out both sending and receiving, and waiting on two roles.
  const other = subset.edges.find(({ moves }) => moves[0].from !== first.from)?.moves[0];
  if (other) return clash(subset, doing(first), doing(other));
  return payloadConflict(subset) ?? (first.from === view.role ? uncalledSend(view, subset) : null);
}

/** Two branches in which the role does not offer the same messages. */
function plainConflict(view: RoleView, subset: Subset): Conflict | null {
  if (subset.edges.length < 2) return null;
  for (const moves of groupBy(view.movesFrom(subset.places), (move) => move.source).values()) {
    const missing = missingFrom(moves, subset);
    if (missing) return clash(subset, doing(moves[0]), doing(missing));
  }
  return null;
}

/** What only `automaton` allows, given the state's `plainConflict`. Recursion variables are judged apart. */
function fullConflict(view: RoleView, subset: Subset, unlike: Conflict | null): Conflict | null {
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
function variableConflict(view: RoleView, states: readonly Subset[]): Conflict | null {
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
