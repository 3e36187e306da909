// Searches the roles' local types, breadth first, for a run that goes wrong sooner than a known one.
import {
  actorOf,
  advanced,
  extended,
  followsGlobalType,
  keyOfTrail,
  startOfTrail,
  type Trail,
} from "../departure.js";
import { interleaved, operationOf } from "../interleaving.js";
import type { Act, Counterexample, LocalState, Pair, Protocol, Role, Transition } from "../protocol.js";
import { mayRest } from "../states.js";

/** States times roles. Past it the known run stands, and is not called the shortest. */
const SEARCH_WORK = 250_000;

type Searched = Pick<Protocol, "start" | "roles" | "hasForks">;

interface Point {
  readonly states: readonly LocalState[];
  readonly trail: Trail;
  readonly length: number;
  readonly last: { readonly act: Act; readonly point: Point } | null;
}

/**
 * A deadlock is given only where no run departs. Without arms it has then run the global type to its end, so the
 * order of its acts makes no difference to its length, and only that of the global type is tried.
 */
export function shortestRun(protocol: Searched, known: Counterexample | null): Counterexample | null {
  if (known?.ending === "starvation") return known;
  const { roles } = protocol;
  const anyOrder = known?.ending !== "deadlock" || protocol.hasForks !== undefined;
  const first = roles.map(({ start }) => interleaved(start));
  const points: Point[] = [{ states: first, trail: startOfTrail(protocol), length: 0, last: null }];
  const seen = new Set<string>();
  for (const point of points) {
    if (known && point.length + 1 >= known.acts.length) break;
    if (points.length * (roles.length + (known ? 0 : point.length)) > SEARCH_WORK) return known;
    for (const [act, state] of actsAt(roles, point, anyOrder)) {
      const role = actorOf(act);
      const trail = advanced(extended(point.trail, [act]));
      const states = point.states.with(role.index, state);
      const next: Point = { states, trail, length: point.length + 1, last: { act, point } };
      const key = keyOf(next);
      if (seen.has(key)) continue;
      seen.add(key);
      if (!followsGlobalType(trail))
        return { acts: actsTo(next), loop: [], ending: "departure", role, shortest: true };
      const waiter = stuckAt(roles, next);
      if (waiter) return { acts: actsTo(next), loop: [], ending: "deadlock", role: waiter, shortest: true };
      points.push(next);
    }
  }
  return known && { ...known, shortest: true };
}

/** A run that is read off the global type may pass the end of an arm at which some role goes on waiting. */
export function canTake({ roles }: Searched, { acts, loop, ending }: Counterexample): boolean {
  const states = roles.map(({ start }) => interleaved(start));
  const inFlight = new Map<Pair, Act[]>();
  for (const act of [...acts, ...loop]) {
    const { op, pair, label } = act;
    const { index } = actorOf(act);
    const own = states[index]?.transitions.find(
      (one) => operationOf(one) === op && one.pair === pair && one.label === label,
    );
    if (!own) return false;
    states[index] = interleaved(own.next);
    const queue = inFlight.get(pair) ?? [];
    inFlight.set(pair, queue);
    if (op === "send") queue.push(act);
    else queue.shift();
  }
  const isEnabled = (one: Transition): boolean =>
    operationOf(one) === "send" || inFlight.get(one.pair)?.[0]?.label === one.label;
  return ending !== "deadlock" || !states.some(({ transitions }) => transitions.some(isEnabled));
}

function* actsAt(
  roles: readonly Role[],
  { states, trail }: Point,
  anyOrder: boolean,
): Generator<[Act, LocalState]> {
  const { place, ahead } = trail;
  const isDue = (role: Role): boolean =>
    ahead[role.index]?.length === 0 &&
    place.exchanges.some(({ pair }) => pair.from === role || pair.to === role);
  const inOrder =
    !anyOrder && place.exchanges.every(({ pair }) => pair.from === place.exchanges[0]?.pair.from);
  for (const role of roles) {
    if (inOrder && !isDue(role)) continue;
    for (const transition of states[role.index]?.transitions ?? []) {
      const { pair, label, payload } = transition;
      const act = { op: operationOf(transition), pair, label, payload };
      if (act.op === "send" || isAtHead(trail, act)) yield [act, interleaved(transition.next)];
    }
  }
}

function isAtHead({ ahead }: Trail, { pair, label }: Act): boolean {
  const sent = ahead[pair.from.index]?.filter((deed) => deed.pair === pair && deed.op === "send") ?? [];
  const received = ahead[pair.to.index]?.filter((deed) => deed.pair === pair && deed.op === "receive") ?? [];
  return sent[received.length]?.label === label;
}

/** A role that waits where nobody can act. */
function stuckAt(roles: readonly Role[], point: Point): Role | undefined {
  if (!actsAt(roles, point, true).next().done) return undefined;
  return roles.find(({ index }) => !mayRest(point.states[index] as LocalState));
}

function keyOf({ states, trail }: Point): string {
  return JSON.stringify([states.map(({ id }) => id), keyOfTrail(trail)]);
}

function actsTo(point: Point): Act[] {
  const acts: Act[] = [];
  for (let { last } = point; last; last = last.point.last) acts.push(last.act);
  return acts.reverse();
}
