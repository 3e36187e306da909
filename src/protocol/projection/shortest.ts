// Searches the roles' automata, breadth first, for a run that goes wrong sooner than a known one.
import { actorOf, advanced, extended, followsGlobalType, keyOfTrail, type Trail } from "../departure.js";
import type { Act, Counterexample, Role } from "../protocol.js";
import { mustMoveOn } from "./conditions.js";
import type { Runs } from "./counterexample.js";
import type { RoleView } from "./outlook.js";
import type { Subset } from "./subsets.js";

/** States times roles. Past it the known run stands, and is not called the shortest. */
const SEARCH_WORK = 250_000;

export interface Automaton {
  readonly view: RoleView;
  readonly states: readonly Subset[];
}

interface Point {
  readonly states: readonly Subset[];
  readonly trail: Trail;
  readonly length: number;
  readonly last: { readonly act: Act; readonly point: Point } | null;
}

/**
 * A deadlock is given only where no run departs, and has then run the global type to its end. The order of its acts then makes no
 * difference to its length, and only that of the global type is tried.
 */
export function shortestRun(
  runs: Runs,
  automata: readonly Automaton[],
  known: Counterexample,
): Counterexample {
  // The search would give each strand its own queues, and so find runs that cannot happen.
  if (known.ending === "starvation" || automata[0]?.view.graph.strands) return known;
  const first = automata.map(({ states }) => states[0] as Subset);
  const points: Point[] = [{ states: first, trail: runs.start, length: 0, last: null }];
  const seen = new Set<string>();
  for (const point of points) {
    if (point.length + 1 >= known.acts.length) break;
    if (points.length * automata.length > SEARCH_WORK) return known;
    for (const [act, state] of actsAt(runs, point, known.ending === "departure")) {
      const role = actorOf(act);
      const trail = advanced(extended(point.trail, [act]));
      const states = point.states.with(role.index, state);
      const next: Point = { states, trail, length: point.length + 1, last: { act, point } };
      const key = keyOf(next);
      if (seen.has(key)) continue;
      seen.add(key);
      if (!followsGlobalType(trail))
        return { acts: actsTo(next), loop: [], ending: "departure", role, shortest: true };
      const waiter = runs.roles[stuckAt(runs, automata, next)];
      if (waiter) return { acts: actsTo(next), loop: [], ending: "deadlock", role: waiter, shortest: true };
      points.push(next);
    }
  }
  return { ...known, shortest: true };
}

function* actsAt(runs: Runs, { states, trail }: Point, anyOrder: boolean): Generator<[Act, Subset]> {
  const { place, ahead } = trail;
  const isDue = (role: Role): boolean =>
    ahead[role.index]?.length === 0 &&
    place.exchanges.some(({ pair }) => pair.from === role || pair.to === role);
  const inOrder =
    !anyOrder && place.exchanges.every(({ pair }) => pair.from === place.exchanges[0]?.pair.from);
  for (const role of runs.roles) {
    if (inOrder && !isDue(role)) continue;
    for (const { moves, next } of states[role.index]?.edges ?? []) {
      const act = runs.act(moves[0].from === role.index ? "send" : "receive", moves[0]);
      if (act.op === "send" || isAtHead(trail, act)) yield [act, next];
    }
  }
}

function isAtHead({ ahead }: Trail, { pair, label }: Act): boolean {
  const [sent = [], received = []] = [pair.from, pair.to].map(({ index }) =>
    ahead[index]?.filter((deed) => deed.pair === pair),
  );
  return sent[received.length]?.label === label;
}

/** The index of a role that waits where nobody can act, or -1. */
function stuckAt(runs: Runs, automata: readonly Automaton[], point: Point): number {
  if (!actsAt(runs, point, true).next().done) return -1;
  return automata.findIndex(({ view }, index) => mustMoveOn(view, point.states[index] as Subset));
}

function keyOf({ states, trail }: Point): string {
  return JSON.stringify([states.map(({ id }) => id), keyOfTrail(trail)]);
}

function actsTo(point: Point): Act[] {
  const acts: Act[] = [];
  for (let { last } = point; last; last = last.point.last) acts.push(last.act);
  return acts.reverse();
}
