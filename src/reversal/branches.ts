// The part of a global type that an `[unless …]` watches: its branch, up to the end, that of its arm, or a jump back out of it.
import {
  armAt,
  type Exchange,
  type GlobalState,
  isInside,
  markedExchanges,
  marksOf,
  type Protocol,
  type Role,
  type UnlessMark,
} from "../protocol/index.js";

export interface WatchedBranch {
  readonly mark: UnlessMark;
  readonly role: Role;
  readonly selection: Exchange;
  /** The selection, and all that may follow it within the branch. */
  readonly exchanges: ReadonlySet<Exchange>;
  /** The places from which the role may still act within the branch. */
  readonly unfinished: ReadonlySet<GlobalState>;
  /** The exchanges after which the role has nothing more to do within the branch. */
  readonly finishing: ReadonlySet<Exchange>;
}

const known = new WeakMap<Protocol, readonly WatchedBranch[]>();

export function involves({ pair }: Exchange, role: Role): boolean {
  return pair.from === role || pair.to === role;
}

export function watchedBranches(protocol: Protocol): readonly WatchedBranch[] {
  const branches =
    known.get(protocol) ??
    markedExchanges(protocol).flatMap((exchange) => {
      const { unless } = marksOf(exchange);
      const role = protocol.roles.find(({ name }) => name === unless?.role.name);
      return unless && role && exchange.source.exchanges.length > 1 ? watch(exchange, unless, role) : [];
    });
  known.set(protocol, branches);
  return branches;
}

function watch(selection: Exchange, mark: UnlessMark, role: Role): WatchedBranch {
  const choice = selection.source;
  // Places are numbered outward from the start, so a loop around the choice has a number no greater.
  const isOutside = (place: GlobalState): boolean =>
    place === choice ||
    (place.loop !== null && place.id < choice.id) ||
    (selection.arm !== undefined && !isInside(armAt(place), selection.arm));
  const exchanges = new Set([selection]);
  const entrances = new Map<GlobalState, Exchange[]>();
  for (const exchange of exchanges) {
    const { next } = exchange;
    if (isOutside(next)) continue;
    if (!entrances.get(next)?.push(exchange)) entrances.set(next, [exchange]);
    for (const later of next.exchanges) exchanges.add(later);
  }
  const unfinished = new Set<GlobalState>();
  for (const exchange of exchanges)
    if (exchange !== selection && involves(exchange, role)) unfinished.add(exchange.source);
  for (const place of unfinished)
    for (const entrance of entrances.get(place) ?? [])
      if (entrance !== selection) unfinished.add(entrance.source);
  const finishing = new Set(
    [...exchanges].filter(
      (one) => !unfinished.has(one.next) && (one === selection || unfinished.has(one.source)),
    ),
  );
  return { mark, role, selection, exchanges, unfinished, finishing };
}
