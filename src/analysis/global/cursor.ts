// The paper's cursor in the global type: it stands after the longest prefix of exchanges that are all done.
import {
  type Configuration,
  channelOf,
  messageAt,
  type Send,
  type Session,
} from "../../engine/configuration.js";
import { EMPTY, get, set, type Vector } from "../../engine/vector.js";
import type { Exchange, GlobalState, Pair } from "../../types/protocol.js";

/** For each pair, how many of its messages lie before some place on the path. */
export type Counts = Vector<number>;

/** An exchange on the path that the run has taken, with the message that began it. */
export interface Begun {
  readonly exchange: Exchange;
  readonly message: Send;
}

export interface Passed extends Begun {
  readonly previous: Passed | null;
}

export interface Cursor {
  readonly session: Session;
  readonly place: GlobalState;
  readonly passed: Passed | null;
  readonly length: number;
  readonly counts: Counts;
  /** For the start of each loop, by its id, how often the cursor has left it. */
  readonly rounds: Vector<number>;
}

export function startCursor(session: Session): Cursor {
  return {
    session,
    place: session.request.protocol.start,
    passed: null,
    length: 0,
    counts: EMPTY,
    rounds: EMPTY,
  };
}

export function countOf(counts: Counts, pair: Pair): number {
  return get(counts, pair.index) ?? 0;
}

export function counting(counts: Counts, message: Send): Counts {
  return set(counts, message.transition.pair.index, message.depth);
}

/** The exchange of a place that has been sent, if any. The n-th message of a pair is its n-th exchange. */
export function begunAt(
  configuration: Configuration,
  session: Session,
  place: GlobalState,
  counts: Counts,
): Begun | null {
  let begun: Begun | null = null;
  for (const exchange of place.exchanges) {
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

function addRound(rounds: Vector<number>, place: GlobalState, change: number): Vector<number> {
  return place.loop === null ? rounds : set(rounds, place.id, (get(rounds, place.id) ?? 0) + change);
}

/** Moves the cursor over every exchange that is done. */
export function forwardCursor(configuration: Configuration, start: Cursor): Cursor {
  const { session } = start;
  for (let cursor = start; ; ) {
    const begun = begunAt(configuration, session, cursor.place, cursor.counts);
    if (begun === null || !isDone(configuration, session, begun.message)) return cursor;
    const { exchange, message } = begun;
    cursor = {
      session,
      place: exchange.next,
      passed: { exchange, message, previous: cursor.passed },
      length: cursor.length + 1,
      counts: counting(cursor.counts, message),
      rounds: addRound(cursor.rounds, exchange.source, 1),
    };
  }
}

/** Moves the cursor back until it is before a message whose receipt was undone. */
export function cursorBefore(start: Cursor, message: Send): Cursor {
  let cursor = start;
  while (cursor.passed !== null && countOf(cursor.counts, message.transition.pair) >= message.depth) {
    const { exchange, previous } = cursor.passed;
    cursor = {
      session: cursor.session,
      place: exchange.source,
      passed: previous,
      length: cursor.length - 1,
      counts: set(cursor.counts, exchange.pair.index, cursor.passed.message.depth - 1),
      rounds: addRound(cursor.rounds, exchange.source, -1),
    };
  }
  return cursor;
}
