// The messages of a state that pass a test, kept so that the next state costs only what is new in it.
import { type Action, allThreads, type Configuration, type Send } from "../engine/index.js";
import { merge } from "./queue.js";

interface Match {
  readonly message: Send;
  /** How many its thread has up to and including it. */
  readonly count: number;
  readonly earlier: Match | null;
}

/** What a thread has matched is remembered at every so many of its actions. */
const MEMO_SPACING = 64;

export interface SentMatches {
  readonly count: number;
  newestFirst(): Iterable<Send>;
}

export class SentIndex {
  private readonly memo = new WeakMap<Action, Match | null>();

  constructor(private readonly test: (message: Send) => boolean) {}

  /** It yields now and then, since the first call reads the whole state. */
  *update(configuration: Configuration): Generator<undefined, SentMatches> {
    const newest: (Match | null)[] = [];
    for (const { last } of allThreads(configuration)) newest.push(yield* this.upTo(last));
    return {
      count: newest.reduce((sum, match) => sum + (match?.count ?? 0), 0),
      *newestFirst() {
        const isNewer = (a: Match, b: Match): boolean => a.message.time > b.message.time;
        for (const { message } of merge(newest, ({ earlier }) => earlier, isNewer)) yield message;
      },
    };
  }

  private *upTo(last: Action | null): Generator<undefined, Match | null> {
    const unread: Action[] = [];
    let known = last;
    for (; known && !(known.ordinal % MEMO_SPACING === 0 && this.memo.has(known)); known = known.onThread)
      unread.push(known);
    let match = (known && this.memo.get(known)) ?? null;
    for (const action of unread.reverse()) {
      if (action.kind === "send" && this.test(action))
        match = { message: action, count: (match?.count ?? 0) + 1, earlier: match };
      if (action.ordinal % MEMO_SPACING !== 0) continue;
      this.memo.set(action, match);
      yield;
    }
    return match;
  }
}
