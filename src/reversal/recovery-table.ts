// What a crash of each role would cost at each place, from the global type alone.
import {
  armAt,
  type Exchange,
  type GlobalState,
  laterArms,
  markedExchanges,
  type Protocol,
  type Role,
  statesOf,
} from "../protocol/index.js";
import { adding, type Damage, type Facts, isCommit, joined, playersOfCalls, Spread } from "./damage.js";

export interface RecoveryEntry {
  readonly crashed: Role;
  /** If all before the place is done, and nothing after it has begun. */
  readonly inOrder: Damage;
  /** If the roles have also run ahead of the place, as far as they can. It includes `inOrder`. */
  readonly ahead: Damage;
}

export interface RecoveryRow {
  readonly place: GlobalState;
  readonly entries: readonly RecoveryEntry[];
}

/** Past this many places ahead, whoever is still free is taken to be touched. */
const LOOK_AHEAD = 500;

export function recoveryTable(protocol: Protocol): RecoveryRow[] {
  const players = playersOfCalls(protocol);
  const places = statesOf(protocol);
  const skips = skipsOver(places);
  const columns = protocol.roles.map((crashed) => {
    const spread = new Spread(protocol, crashed, players);
    const { facts } = flow([[protocol.start, spread.start]], skips, (before, one) =>
      spread.done(before, one),
    );
    return { crashed, spread, facts };
  });
  const hasCommits = markedExchanges(protocol).some(isCommit);
  return Array.from(places).flatMap((place) => {
    const entries = columns.flatMap(({ crashed, spread, facts }) => {
      const inOrder = facts.get(place);
      return inOrder
        ? { crashed, inOrder, ahead: runningAhead(place, inOrder, spread, skips, hasCommits) }
        : [];
    });
    return entries.length > 0 ? { place, entries } : [];
  });
}

type Skips = ReadonlyMap<GlobalState, readonly GlobalState[]>;

/** An endless arm never leads on to the later ones, so each of its places is taken to. */
function skipsOver(places: ReadonlySet<GlobalState>): Skips {
  const skips = new Map<GlobalState, GlobalState[]>();
  for (const place of places) {
    const arm = armAt(place);
    const later = arm ? laterArms(arm).map(({ start }) => start) : [];
    const onward = new Set([place]);
    for (const one of later.length > 0 ? onward : [])
      if (armAt(one)) for (const { next } of one.exchanges) onward.add(next);
    skips.set(
      place,
      later.filter((one) => !onward.has(one)),
    );
  }
  return skips;
}

function runningAhead(
  place: GlobalState,
  facts: Facts,
  spread: Spread,
  skips: Skips,
  hasCommits: boolean,
): Damage {
  // The place's own exchange is not received, and its receiver waits, unless it has another arm to go on in.
  const starts = place.exchanges.map((exchange): [GlobalState, Facts] => {
    const free = new Set([...facts.free].filter((role) => role !== exchange.pair.to || exchange.arm));
    return [exchange.next, spread.tried({ ...facts, free }, exchange)];
  });
  const canWorsen = ({ free, roles }: Facts): boolean =>
    [...free].some((role) => hasCommits || !roles.has(role));
  const reached = flow(
    starts,
    skips,
    (before, exchange) => (canWorsen(before) ? spread.tried(before, exchange) : null),
    LOOK_AHEAD,
  );
  const { roles, blockers } = [...reached.facts.values()].reduce(joined, facts);
  const stillFree = reached.unvisited.flatMap(({ free }) => [...free]);
  return { roles: adding(roles, stillFree), blockers };
}

/** Spreads facts along the exchanges until nothing changes, or until `most` places have them. */
function flow(
  starts: readonly (readonly [GlobalState, Facts])[],
  skips: Skips,
  across: (facts: Facts, exchange: Exchange) => Facts | null,
  most = Number.POSITIVE_INFINITY,
): { facts: Map<GlobalState, Facts>; unvisited: Facts[] } {
  const facts = new Map<GlobalState, Facts>();
  const waiting = new Set<GlobalState>();
  const reach = (place: GlobalState, more: Facts | null): void => {
    const old = facts.get(place);
    const merged = old && more ? joined(old, more) : more;
    if (!merged || merged === old) return;
    facts.set(place, merged);
    waiting.add(place);
  };
  for (const [place, first] of starts) reach(place, first);
  for (const place of waiting) {
    if (facts.size > most) break;
    waiting.delete(place);
    const known = facts.get(place) as Facts;
    for (const exchange of place.exchanges) reach(exchange.next, across(known, exchange));
    for (const later of skips.get(place) ?? []) reach(later, known);
  }
  return { facts, unvisited: Array.from(waiting, (place) => facts.get(place) as Facts) };
}
