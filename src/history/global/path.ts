// The path through the global type beyond the cursor.
import { type Configuration, channelOf, messageAt, type Send } from "../../engine/index.js";
import type { Exchange, GlobalState } from "../../protocol/index.js";
import { begunAt, type Counts, type Cursor, counting, countOf, isDone } from "./cursor.js";

type Progress = "to come" | "in flight" | "done";

export interface Stop {
  readonly exchange: Exchange;
  readonly message: Send | null;
  readonly progress: Progress;
}

/** Where a walk along the path ended. */
export interface Horizon {
  /** At `end`, at a choice that is still open, or where a loop would repeat with nothing begun. */
  readonly place: GlobalState;
  readonly counts: Counts;
}

/** Walks from the cursor for as long as the path is known. */
export function* pathAhead(configuration: Configuration, cursor: Cursor): Generator<Stop, Horizon> {
  const { session } = cursor;
  let { place, counts } = cursor;
  const idle = new Set<GlobalState>();
  for (;;) {
    const begun = begunAt(configuration, session, place, counts);
    const exchange = begun?.exchange ?? (place.exchanges.length === 1 ? place.exchanges[0] : undefined);
    if (!exchange || (!begun && idle.has(place))) return { place, counts };
    if (begun) {
      idle.clear();
      counts = counting(counts, begun.message);
      yield { ...begun, progress: isDone(configuration, session, begun.message) ? "done" : "in flight" };
    } else {
      if (place.loop !== null) idle.add(place);
      yield { exchange, message: null, progress: "to come" };
    }
    place = exchange.next;
  }
}

/** The messages that lie after the place with these counts, pair by pair. */
export function* messagesBeyond(
  configuration: Configuration,
  cursor: Cursor,
  counts: Counts,
): Generator<Send> {
  for (const pair of cursor.session.request.protocol.pairs) {
    const channel = channelOf(configuration, cursor.session, pair);
    for (let n = countOf(counts, pair) + 1; n <= (channel.newest?.depth ?? 0); n++)
      yield messageAt(channel, n) as Send;
  }
}

/**
 * Visits what lies between the cursor and a message, in every branch of a choice that is still open.
 * It yields each exchange that is not done, and returns the counts just after the message.
 */
export function* unfinishedBefore(
  configuration: Configuration,
  cursor: Cursor,
  target: Send,
): Generator<Exchange, Counts | null> {
  const { session } = cursor;
  const open = [{ place: cursor.place, counts: cursor.counts, placed: 0 }];
  const seen = new Set<string>();
  let reached: Counts | null = null;
  for (let next = open.pop(); next; next = open.pop()) {
    const { place, counts, placed } = next;
    const begun = begunAt(configuration, session, place, counts);
    if (begun?.message === target) reached ??= counting(counts, target);
    else if (begun) {
      if (!isDone(configuration, session, begun.message)) yield begun.exchange;
      open.push({ place: begun.exchange.next, counts: counting(counts, begun.message), placed: placed + 1 });
    } else if (!seen.has(`${place.id} ${placed}`)) {
      seen.add(`${place.id} ${placed}`);
      for (const exchange of place.exchanges) {
        yield exchange;
        open.push({ place: exchange.next, counts, placed });
      }
    }
  }
  return reached;
}
