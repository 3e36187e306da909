// Spans leave the order of concurrent calls open, so a handler is in order if any order of its messages is.
import {
  edgesAt,
  isSliceOver,
  mayEnd,
  movesOn,
  type Slice,
  type SliceArm,
  type SliceCursor,
  type SliceMove,
  type SliceOffer,
  type Values,
} from "../../protocol/index.js";
import type { RecordedMessage } from "../events.js";
import { meaningOf } from "../spans/naming.js";
import { type Item, predecessorsOf } from "./predecessors.js";

/** How many orders' worth of steps are tried, beyond a few for each message. */
const SPARE_STEPS = 50_000;

/** A start of an order, as its last step. */
export interface Trial {
  readonly cursor: SliceCursor;
  readonly values: Values;
  readonly length: number;
  readonly last:
    | undefined
    | {
        readonly at: number;
        readonly offer: SliceOffer;
        readonly arm: SliceArm | null;
        readonly before: Trial;
      };
}

export interface Fit {
  /** `unlisted`: it fits up to a status that a `lenient` slice says nothing of. */
  readonly outcome: "fits" | "stuck" | "unlisted" | "undecided";
  /** The whole order, or else the longest start of one. */
  readonly trial: Trial;
  /** The message that cannot come next, with the move that its payload spoils; none if a message is owed. */
  readonly obstacle?: { readonly message: RecordedMessage; readonly move: SliceMove | undefined };
}

/** `mayStop`: the handler's caller gave up on it, so it owes nothing. */
export function fitOrder(slice: Slice, items: readonly Item[], mayStop: boolean): Fit {
  return new Search(slice, items, mayStop).run();
}

class Search {
  /** For each item, the place of its request, or -1. */
  private readonly requests: number[];
  private isTaken: boolean[] = [];
  private readonly arms: (SliceArm | null)[] = [];
  private predecessors: number[][] | undefined;

  constructor(
    private readonly slice: Slice,
    private readonly items: readonly Item[],
    private readonly mayStop: boolean,
  ) {
    const asked = new Map<RecordedMessage["call"], number>();
    this.requests = items.map(({ message: { part, call } }, at) => {
      if (part === "request") asked.set(call, at);
      return part === "reply" ? (asked.get(call) ?? -1) : -1;
    });
  }

  run(): Fit {
    const start = { cursor: this.slice.start, values: this.slice.initial, length: 0, last: undefined };
    let trial: Trial | undefined = start;
    for (let at = 0; trial && at < this.items.length; at++) {
      trial = this.after(trial, at)[0];
      this.arms[at] = trial?.last?.arm ?? null;
    }
    if (trial && this.isWhole(trial)) return { outcome: "fits", trial };
    const fit = this.search(start, false);
    return fit.outcome === "undecided" ? this.search(start, true) : fit;
  }

  private isWhole({ length, cursor }: Trial): boolean {
    return length === this.items.length && (this.mayStop || mayEnd(cursor));
  }

  private offer(at: number): SliceOffer {
    const { message, fits } = this.items[at] as Item;
    return { payload: message.payload, fits, arm: this.arms[this.requests[at] ?? -1] ?? null };
  }

  private after(before: Trial, at: number): Trial[] {
    const offer = this.offer(at);
    const trials: Trial[] = [];
    for (const { edge, cursor, values, flaw } of movesOn(before.cursor, before.values, offer))
      if (flaw === undefined && !edge.next.broken)
        trials.push({
          cursor,
          values,
          length: before.length + 1,
          last: { at, offer, arm: edge.arm, before },
        });
    return trials;
  }

  /** The orders of a wide `par` are too many, so `isNarrow` tries just one of those that differ harmlessly. */
  private search(start: Trial, isNarrow: boolean): Fit {
    this.isTaken = this.items.map(() => false);
    const seen = new Set<string>();
    const stack = [start];
    const path: number[] = [];
    let best: Fit = { outcome: "stuck", trial: start };
    let unlisted: Fit | undefined;
    let steps = SPARE_STEPS + 4 * this.items.length;
    for (let trial = stack.pop(); trial; trial = stack.pop()) {
      if (steps-- === 0) return unlisted ?? { ...best, outcome: "undecided" };
      while (path.length >= Math.max(trial.length, 1)) this.isTaken[path.pop() as number] = false;
      if (trial.last) {
        path.push(trial.last.at);
        this.isTaken[trial.last.at] = true;
        this.arms[trial.last.at] = trial.last.arm;
      }
      if (this.isWhole(trial)) return { outcome: "fits", trial };
      const ready = this.ready();
      const arms = ready.map((at) => armKey(this.offer(at).arm));
      const key = `${ready} ${arms} ${keyOf(trial.cursor)}`;
      if (trial.values.length === 0 && seen.size === seen.add(key).size) continue;
      if (trial.length > best.trial.length || trial === start) best = this.stuckAt(trial, ready);
      if (this.slice.declaration.lenient) unlisted ??= this.unlistedAt(trial, ready);
      const only = isNarrow && this.harmless(trial, ready);
      if (only) stack.push(only);
      else
        for (const at of this.distinct(ready).toReversed()) stack.push(...this.after(trial, at).toReversed());
    }
    return unlisted ?? best;
  }

  private unlistedAt(trial: Trial, ready: readonly number[]): Fit | undefined {
    const at = isSliceOver(trial.cursor) ? undefined : ready.find((each) => this.isUnlisted(trial, each));
    if (at === undefined) return undefined;
    return {
      outcome: "unlisted",
      trial,
      obstacle: { message: (this.items[at] as Item).message, move: undefined },
    };
  }

  /** A new kind of success must still come where the handler may reply, or it could hide a skipped call. */
  private isUnlisted({ cursor, values }: Trial, at: number): boolean {
    const { message, fits } = this.items[at] as Item;
    if (message.part !== "reply") return false;
    if (this.requests[at] !== 0) return movesOn(cursor, values, this.offer(at)).length === 0;
    if (fits.includes(true)) return false;
    const caller = this.slice.edges[0]?.pattern.from;
    return (
      meaningOf(message.label) !== "success" || edgesAt(cursor).some(({ pattern }) => pattern.to === caller)
    );
  }

  /** The items whose predecessors are all taken. They also tell which are. */
  private ready(): number[] {
    this.predecessors ??= predecessorsOf(this.slice, this.items, this.requests);
    const { isTaken, predecessors } = this;
    const ready: number[] = [];
    for (let at = 0; at < isTaken.length; at++)
      if (!isTaken[at] && predecessors[at]?.every((before) => isTaken[before])) ready.push(at);
    return ready;
  }

  /** A step within one arm that takes nothing from any other message may as well come first. */
  private harmless(trial: Trial, ready: readonly number[]): Trial | undefined {
    for (const at of trial.cursor.kind === "arms" && trial.values.length === 0 ? ready : []) {
      const { message, fits } = this.items[at] as Item;
      const [next, other] = this.after(trial, at);
      const hasOnePlace =
        message.part === "reply" ? this.requests[at] !== 0 : fits.filter(Boolean).length === 1;
      if (!next?.last?.arm || other || !hasOnePlace) continue;
      const kept = new Set(edgesAt(next.cursor));
      const lost = edgesAt(trial.cursor).filter((edge) => !kept.has(edge));
      const isDenied = (item: Item, place: number): boolean =>
        place !== at &&
        !this.isTaken[place] &&
        (this.requests[place] ?? 0) <= 0 &&
        lost.some(({ index }) => item.fits[index]);
      if (!this.items.some(isDenied)) return next;
    }
    return undefined;
  }

  /** Of calls that no edge can tell apart, only the one that ends first need be tried. */
  private distinct(ready: readonly number[]): readonly number[] {
    if (ready.length < 2 || this.slice.edges.some(({ pattern }) => pattern.written.payload.length > 0))
      return ready;
    const replies = new Map(this.requests.map((request, at) => [request, at]));
    const firsts = new Map<string, number>();
    for (const at of ready) {
      const { to, label, part } = (this.items[at] as Item).message;
      const reply = replies.get(at) ?? at;
      const key = part === "reply" ? `${at}` : JSON.stringify([to, label, this.items[reply]?.message.label]);
      const rival = firsts.get(key);
      if (rival === undefined || reply < (replies.get(rival) ?? rival)) firsts.set(key, at);
    }
    return [...firsts.values()];
  }

  private stuckAt(trial: Trial, [at]: readonly number[]): Fit {
    if (at === undefined) return { outcome: "stuck", trial };
    const [move] = movesOn(trial.cursor, trial.values, this.offer(at));
    return { outcome: "stuck", trial, obstacle: { message: (this.items[at] as Item).message, move } };
  }
}

function keyOf(cursor: SliceCursor): string {
  return cursor.kind === "state" ? `${cursor.id}` : `(${cursor.arms.map(keyOf)})`;
}

function armKey(arm: SliceArm | null): string {
  return arm ? `${arm.fork.arms[arm.index]?.state.id}` : "";
}
