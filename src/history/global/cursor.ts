// The paper's cursor in the global type: it stands after the longest prefix of exchanges that are all done.
import { type Configuration, channelOf, messageAt, type Send, type Session } from "../../engine/index.js";
import {
  type Arm,
  armAt,
  type Exchange,
  type GlobalState,
  isInside,
  laterArms,
  NARROW_CHOICE,
  narrowedTo,
  type Pair,
  type Protocol,
  statesOf,
} from "../../protocol/index.js";
import { EMPTY, get, set, type Vector } from "../../support/index.js";

/** For each pair, how many of its messages lie before some place on the path. */
export type Counts = Vector<number>;

/** An exchange on the path that the run has taken, with the message that began it. */
export interface Begun {
  readonly exchange: Exchange;
  readonly message: Send;
}

/** The way back is remembered only where several exchanges lead to one place. */
interface Join {
  readonly exchange: Exchange;
  readonly previous: Join | null;
}

/** By the id of a place: the one exchange that leads to it, or null if there are several. */
type Entrances = readonly (Exchange | null)[];

export interface Cursor {
  readonly session: Session;
  readonly entrances: Entrances;
  readonly place: GlobalState;
  readonly joins: Join | null;
  /** How many exchanges it has passed. */
  readonly length: number;
  readonly counts: Counts;
  /** For the start of each loop, by its id, how often the cursor has left it. */
  readonly rounds: Vector<number>;
  /** A cursor takes parallel arms one after the other. While it is in one, each later arm has a cursor here. */
  readonly beside: readonly Cursor[];
  /** For one of those, the arm that it keeps to, and the counts that it started from. */
  readonly within: { readonly arm: Arm; readonly start: GlobalState; readonly counts: Counts } | null;
}

const entrancesByProtocol = new WeakMap<Protocol, Entrances>();

function entrancesOf(protocol: Protocol): Entrances {
  const entrances: (Exchange | null)[] = [];
  for (const { exchanges } of statesOf(protocol))
    for (const exchange of exchanges)
      entrances[exchange.next.id] = exchange.next.id in entrances ? null : exchange;
  entrancesByProtocol.set(protocol, entrances);
  return entrances;
}

export function startCursor(session: Session): Cursor {
  const { protocol } = session.request;
  const entrances = entrancesByProtocol.get(protocol) ?? entrancesOf(protocol);
  return withArms(cursorAt(session, entrances, protocol.start, EMPTY, null), (arm) => arm);
}

const NONE: readonly Cursor[] = [];

function cursorAt(
  session: Session,
  entrances: Entrances,
  place: GlobalState,
  counts: Counts,
  within: Cursor["within"],
): Cursor {
  return { session, entrances, place, joins: null, length: 0, counts, rounds: EMPTY, beside: NONE, within };
}

/** Whether the cursor of an arm has passed that arm's last exchange. */
export function hasLeftArm({ place, within }: Cursor): boolean {
  return within !== null && !isInside(armAt(place), within.arm);
}

/** Gives the cursor one for each later arm: the one that it had in this round, or a new one, brought up to date. */
function withArms(cursor: Cursor, update: (arm: Cursor) => Cursor): Cursor {
  const { session, entrances, place, counts, beside, within } = cursor;
  const own = hasLeftArm(cursor) ? undefined : armAt(place);
  if (!own) return beside === NONE ? cursor : { ...cursor, beside: NONE };
  const kept = new Map(beside.map((other) => [other.within?.arm, other]));
  const arms = laterArms(own)
    .filter(({ arm }) => !within || isInside(arm, within.arm))
    .map(({ arm, start }) => {
      const other = kept.get(arm);
      const isThisRound = ({ pair }: Exchange): boolean =>
        countOf(other?.within?.counts ?? EMPTY, pair) === countOf(counts, pair);
      if (other && start.exchanges.every(isThisRound)) return update(other);
      return update(
        withArms(cursorAt(session, entrances, start, counts, { arm, start, counts }), (inner) => inner),
      );
    });
  return { ...cursor, beside: arms };
}

/** The cursor, and those of the arms beside it. */
export function cursorsOf(cursor: Cursor): Cursor[] {
  return [cursor, ...cursor.beside.flatMap(cursorsOf)];
}

export function countOf(counts: Counts, pair: Pair): number {
  return get(counts, pair.index) ?? 0;
}

export function counting(counts: Counts, message: Send): Counts {
  return set(counts, message.transition.pair.index, message.depth);
}

/** Of a wide choice, the exchanges with the label of some pair's next message. */
function namedByMessages(
  configuration: Configuration,
  session: Session,
  { exchanges }: GlobalState,
  counts: Counts,
): Exchange[] {
  return session.request.protocol.pairs.flatMap((pair) => {
    const message = messageAt(channelOf(configuration, session, pair), countOf(counts, pair) + 1);
    return message ? narrowedTo(exchanges, message.transition.label) : [];
  });
}

/** The exchange of a place that has been sent, if any. The n-th message of a pair is its n-th exchange. */
export function begunAt(
  configuration: Configuration,
  session: Session,
  place: GlobalState,
  counts: Counts,
): Begun | null {
  let begun: Begun | null = null;
  const { exchanges } = place;
  for (const exchange of exchanges.length > NARROW_CHOICE
    ? namedByMessages(configuration, session, place, counts)
    : exchanges) {
    const message = messageAt(
      channelOf(configuration, session, exchange.pair),
      countOf(counts, exchange.pair) + 1,
    );
    if (message === null || message.transition.label !== exchange.label) continue;
    // With branches to different receivers, a later send may look like another branch's first.
    if (begun === null || message.time < begun.message.time) begun = { exchange, message };
  }
  return begun;
}

export function isDone(configuration: Configuration, session: Session, message: Send): boolean {
  return channelOf(configuration, session, message.transition.pair).received >= message.depth;
}

/** The cursor one exchange on, or one back. */
function moved(cursor: Cursor, exchange: Exchange, by: 1 | -1): Cursor {
  const { session, entrances, joins, counts, rounds, beside, within } = cursor;
  const { source, next, pair } = exchange;
  const isJoin = entrances[next.id] === null;
  return {
    session,
    entrances,
    place: by === 1 ? next : source,
    joins: !isJoin ? joins : by === 1 ? { exchange, previous: joins } : (joins as Join).previous,
    length: cursor.length + by,
    counts: set(counts, pair.index, countOf(counts, pair) + by),
    rounds: source.loop === null ? rounds : set(rounds, source.id, (get(rounds, source.id) ?? 0) + by),
    beside,
    within,
  };
}

/** Moves the cursor over every exchange that is done. */
export function forwardCursor(configuration: Configuration, start: Cursor): Cursor {
  const { session } = start;
  let cursor = start;
  // Once every receipt is behind the cursor, nothing ahead of it is done.
  while (cursor.length < configuration.received && !hasLeftArm(cursor)) {
    const begun = begunAt(configuration, session, cursor.place, cursor.counts);
    if (begun === null || !isDone(configuration, session, begun.message)) break;
    cursor = moved(cursor, begun.exchange, 1);
  }
  return isAmongArms(cursor) ? withArms(cursor, (arm) => forwardCursor(configuration, arm)) : cursor;
}

function isAmongArms({ beside, place }: Cursor): boolean {
  return beside !== NONE || armAt(place) !== undefined;
}

function lastPassed({ entrances, place, joins }: Cursor): Exchange {
  return entrances[place.id] ?? (joins as Join).exchange;
}

/** Moves the cursor back until it is before a message whose receipt was undone. */
export function cursorBefore(configuration: Configuration, start: Cursor, message: Send): Cursor {
  let cursor = start;
  while (cursor.length > 0 && countOf(cursor.counts, message.transition.pair) >= message.depth)
    cursor = moved(cursor, lastPassed(cursor), -1);
  if (!isAmongArms(cursor)) return cursor;
  // An arm that the cursor has come back before gets a new cursor, which must catch up.
  return withArms(cursor, (arm) => forwardCursor(configuration, cursorBefore(configuration, arm, message)));
}

/** The exchanges behind the cursor, newest first. One that starts a loop comes with the number of its round. */
export function* passedNewestFirst(
  configuration: Configuration,
  start: Cursor,
): Generator<Begun & { readonly round: number }> {
  for (let cursor = start; cursor.length > 0; cursor = moved(cursor, lastPassed(cursor), -1)) {
    const exchange = lastPassed(cursor);
    const channel = channelOf(configuration, cursor.session, exchange.pair);
    const message = messageAt(channel, countOf(cursor.counts, exchange.pair)) as Send;
    yield { exchange, message, round: get(cursor.rounds, exchange.source.id) ?? 0 };
  }
}
