// Where each message lies on the path through its global type, for the disciplines.
import { type Configuration, type Send, type Session, sessionOf } from "../../engine/index.js";
import { type Arm, areParallel, type Exchange, isInside } from "../../protocol/index.js";
import type { GlobalPath, Placed, Surroundings } from "../../reversal/index.js";
import { finish, get, type Vector } from "../../support/index.js";
import { type Cursor, countOf, cursorBefore, cursorsOf, hasLeftArm, passedNewestFirst } from "./cursor.js";
import { messagesBeyond, pathAhead, unfinishedBefore } from "./path.js";

/** It walks only as far as it is asked to, and remembers what it has passed. */
export class Placement implements GlobalPath {
  private walks: Map<Session, Iterator<Placed>> | undefined;
  private found: Map<Send | null, Exchange> | undefined;

  constructor(
    private readonly configuration: Configuration,
    private readonly cursors: Vector<Cursor>,
  ) {}

  exchangesOf(message: Send): readonly Exchange[] {
    const { exchanges } = message.transition;
    if (exchanges.length < 2) return exchanges;
    const cursor = this.cursorAt(message);
    this.walks ??= new Map();
    this.found ??= new Map();
    if (!this.walks.has(cursor.session)) {
      for (const stop of begunAhead(this.configuration, cursor)) this.found.set(stop.message, stop.exchange);
      this.walks.set(cursor.session, passedNewestFirst(this.configuration, cursor));
    }
    const walk = this.walks.get(cursor.session) as Iterator<Placed>;
    while (isPassed(cursor, message) && !this.found.has(message)) {
      const { done, value } = walk.next();
      if (done) break;
      this.found.set(value.message, value.exchange);
    }
    const exchange = this.found.get(message);
    return exchange ? [exchange] : exchanges;
  }

  *before(message: Send): Generator<Placed> {
    const cursor = this.cursorAt(message);
    if (isPassed(cursor, message)) {
      yield* passedNewestFirst(this.configuration, cursorBefore(this.configuration, cursor, message));
      return;
    }
    const ahead = [...begunAhead(this.configuration, cursor)];
    const at = ahead.findIndex((stop) => stop.message === message);
    yield* (at < 0 ? ahead : ahead.slice(0, at)).reverse();
    yield* passedNewestFirst(this.configuration, cursor);
  }

  after(message: Send): Iterable<Send> {
    const cursor = this.cursorAt(message);
    const at = isPassed(cursor, message) ? cursorBefore(this.configuration, cursor, message) : null;
    const counts = at?.counts ?? finish(unfinishedBefore(this.configuration, cursor, message));
    const arm = message.transition.exchanges[0]?.arm;
    // The cursor takes arms one after the other, but neither comes after the other.
    const isAfter = (other: Send): boolean =>
      other !== message && !(at ? isBeside(at, other) : areParallel(arm, other.transition.exchanges[0]?.arm));
    return counts ? [...messagesBeyond(this.configuration, cursor, counts)].filter(isAfter) : [];
  }

  private cursorAt(message: Send): Cursor {
    return get(this.cursors, sessionOf(this.configuration, message).request.index) as Cursor;
  }
}

function isPassed({ counts }: Cursor, { transition, depth }: Send): boolean {
  return countOf(counts, transition.pair) >= depth;
}

/** The path from the cursor up to the last message that has been sent, or to a choice that is still open. */
function* begunAhead(configuration: Configuration, cursor: Cursor): Generator<Placed> {
  let left = [...messagesBeyond(configuration, cursor, cursor.counts)].length;
  for (const stop of left > 0 ? pathAhead(configuration, cursor) : []) {
    yield stop;
    if (stop.message && --left === 0) return;
  }
}

/** One for the cursor, and one for each parallel arm beside it. */
export function surroundings(configuration: Configuration, main: Cursor): Surroundings[] {
  return cursorsOf(main).map((cursor) => ({
    ahead: begunAhead(configuration, cursor),
    behindNearestFirst: () => passedNewestFirst(configuration, cursor),
  }));
}

/** Whether the message is of this round of an arm beside the cursor, and not of a later round. */
function isBeside(cursor: Cursor, { transition: { pair, exchanges }, depth }: Send): boolean {
  return cursor.beside.some(
    (arm) =>
      isInside(exchanges[0]?.arm, arm.within?.arm as Arm) &&
      (!hasLeftArm(arm) || depth <= countOf(arm.counts, pair)),
  );
}
