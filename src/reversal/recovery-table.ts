// What a crash of each role would cost at each place, from the global type alone.
import {
  type Exchange,
  type GlobalState,
  isHigherOrder,
  markedExchanges,
  marksOf,
  type Protocol,
  type Role,
  statesOf,
  takesEndpoint,
} from "../protocol/index.js";
import { involves } from "./branches.js";

export interface Damage {
  /** The roles that may have to redo something. The crashed role is always one. */
  readonly roles: ReadonlySet<Role>;
  /** The `[undo 0]` exchanges that would have to be undone. */
  readonly blockers: ReadonlySet<Exchange>;
}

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

/** What may hold on some path to a place. Paths that meet are joined by union. */
interface Facts extends Damage {
  /** Those that code has passed between. Any of them may act for another. */
  readonly entangled: ReadonlySet<Role>;
  /** Those that can act, while the run waits at some earlier place. */
  readonly free: ReadonlySet<Role>;
}

/** Past this many places ahead, whoever is still free is taken to be touched. */
const LOOK_AHEAD = 500;

export function recoveryTable(protocol: Protocol): RecoveryRow[] {
  const free = new Set(protocol.roles);
  const columns = protocol.roles.map((crashed) => {
    const start: Facts = { roles: new Set([crashed]), blockers: new Set(), entangled: new Set(), free };
    const inOrder = flow([[protocol.start, start]], (facts, exchange) =>
      isCommit(exchange) && involves(exchange, crashed)
        ? passing({ ...start, entangled: facts.entangled }, exchange, crashed, true)
        : passing(facts, exchange, crashed),
    );
    return { crashed, inOrder: inOrder.facts };
  });
  return Array.from(statesOf(protocol), (place) => ({
    place,
    entries: columns.map(({ crashed, inOrder }) => {
      const facts = inOrder.get(place) as Facts;
      return { crashed, inOrder: facts, ahead: runningAhead(protocol, place, facts, crashed) };
    }),
  }));
}

function isCommit(exchange: Exchange): boolean {
  return marksOf(exchange).undo?.limit === 0;
}

function adding<Item>(set: ReadonlySet<Item>, items: Iterable<Item>): ReadonlySet<Item> {
  const more = [...items].filter((item) => !set.has(item));
  return more.length === 0 ? set : new Set([...set, ...more]);
}

/** An exchange, as far as the free roles can take it. With `isSafe` it is not undone. */
function passing(facts: Facts, exchange: Exchange, crashed: Role, isSafe = false): Facts {
  const { from, to } = exchange.pair;
  let { roles, blockers, entangled, free } = facts;
  const isSent = free.has(from);
  const isReceived = isSent && free.has(to);
  if (!isSent && free.has(to)) free = new Set([...free].filter((role) => role !== to));
  const isLost = !isSafe && ((isSent && roles.has(from)) || (isReceived && roles.has(to)));
  if (isLost && isReceived) roles = adding(roles, [to]);
  // The crashed role's own half of such an exchange is where its recovery starts, so that half never blocks it.
  const isStuck = (isSent && facts.roles.has(from)) || (isReceived && to !== crashed && facts.roles.has(to));
  if (isLost && isStuck && from !== crashed && isCommit(exchange)) blockers = adding(blockers, [exchange]);
  if (isReceived && exchange.payload.some(carriesEndpoints)) entangled = adding(entangled, [from, to]);
  if ([...entangled].some((role) => roles.has(role))) roles = adding(roles, entangled);
  return { roles, blockers, entangled, free };
}

function carriesEndpoints(type: Exchange["payload"][number]): boolean {
  return isHigherOrder(type) || takesEndpoint(type);
}

function runningAhead(protocol: Protocol, place: GlobalState, facts: Facts, crashed: Role): Damage {
  // The place's own exchange is not received, and its receiver waits, unless it has another arm to go on in.
  const starts = place.exchanges.map((exchange): [GlobalState, Facts] => {
    const free = new Set(protocol.roles.filter((role) => role !== exchange.pair.to || protocol.hasForks));
    return [exchange.next, passing({ ...facts, free }, exchange, crashed)];
  });
  const hasCommits = markedExchanges(protocol).some(isCommit);
  const canWorsen = ({ free, roles }: Facts): boolean =>
    [...free].some((role) => hasCommits || !roles.has(role));
  const reached = flow(
    starts,
    (before, exchange) => (canWorsen(before) ? passing(before, exchange, crashed) : null),
    LOOK_AHEAD,
  );
  const all = [...reached.facts.values()].reduce(joined, facts);
  return reached.isWhole
    ? all
    : {
        roles: adding(
          all.roles,
          reached.unvisited.flatMap(({ free }) => [...free]),
        ),
        blockers: all.blockers,
      };
}

function joined(one: Facts, other: Facts): Facts {
  const roles = adding(one.roles, other.roles);
  const blockers = adding(one.blockers, other.blockers);
  const entangled = adding(one.entangled, other.entangled);
  const free = adding(one.free, other.free);
  const isSame =
    roles === one.roles && blockers === one.blockers && entangled === one.entangled && free === one.free;
  return isSame ? one : { roles, blockers, entangled, free };
}

/** Spreads facts along the exchanges until nothing changes, or until `most` places have them. */
function flow(
  starts: readonly (readonly [GlobalState, Facts])[],
  across: (facts: Facts, exchange: Exchange) => Facts | null,
  most = Number.POSITIVE_INFINITY,
): { facts: Map<GlobalState, Facts>; isWhole: boolean; unvisited: Facts[] } {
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
    for (const exchange of place.exchanges) reach(exchange.next, across(facts.get(place) as Facts, exchange));
  }
  return {
    facts,
    isWhole: waiting.size === 0,
    unvisited: Array.from(waiting, (place) => facts.get(place) as Facts),
  };
}
