// How a step lines up with the global type: its global transitions, and its order.
import {
  type Configuration,
  channelOf,
  isForward,
  messageOf,
  type Rule,
  type Send,
  sessionOf,
} from "../../engine/index.js";
import {
  type Arm,
  areParallel,
  type Exchange,
  isInside,
  type Pair,
  showExchange,
  type Transition,
} from "../../protocol/index.js";
import { actionsOf, cursorOf, fullerSide, type Move } from "../moment.js";
import { type Cursor, countOf, cursorsOf, passedNewestFirst } from "./cursor.js";
import { departureOf } from "./departure.js";
import { messagesBeyond, unfinishedBefore } from "./path.js";

export const GLOBAL_RULES = ["FVal1", "FVal2", "FCho1", "FCho2", "BVal1", "BVal2", "BCho1", "BCho2"] as const;

export type GlobalRule = (typeof GLOBAL_RULES)[number];

/** `outside` once the run has left the global type. */
export type Order = "exact" | "swap" | "async" | "outside";

export type SwapRule = "Sw1" | "Sw2" | "Sw3";

/** An exchange of the global type, or a message that stands for one. */
export type ExchangeLike = Pick<Exchange, "pair" | "label" | "payload">;

export interface Comparison {
  readonly global: readonly GlobalRule[];
  /** Null for a step that the global type does not see. */
  readonly order: Order | null;
  /** For `swap`, the rules that move the exchange past those in the way. */
  readonly swaps: readonly SwapRule[];
  /** For `async`, an exchange in the way that shares a role; for `swap`, the first in the way. */
  readonly inTheWay: ExchangeLike | null;
}

const TRANSITIONS: Partial<Record<Rule, readonly GlobalRule[]>> = {
  Out: ["FVal1"],
  In: ["FVal2"],
  Sel: ["FCho1"],
  Bra: ["FCho2"],
  ROut: ["BVal1"],
  RIn: ["BVal2"],
  RSel: ["BCho1"],
  RBra: ["BCho2"],
  AC: ["FVal1", "FVal2"],
  AS: ["FCho1", "FCho2"],
  RAC: ["BVal2", "BVal1"],
  RAS: ["BCho2", "BCho1"],
};

const UNSEEN: Comparison = { global: [], order: null, swaps: [], inTheWay: null };

export function globalRulesOf(rule: Rule): readonly GlobalRule[] {
  return TRANSITIONS[rule] ?? UNSEEN.global;
}

/** It costs the distance between the step's exchange and the cursor, whatever the length of the run. */
export function compare(move: Move): Comparison {
  const global = globalRulesOf(move.step.rule);
  const [action] = global.length > 0 ? actionsOf(move) : [];
  const message = action && messageOf(action);
  if (!message) return UNSEEN;
  const moment = fullerSide(move);
  const { configuration } = moment;
  const session = sessionOf(configuration, message);
  if (session.request.protocol.local) return UNSEEN;
  if (departureOf(configuration, session)) return { global, order: "outside", swaps: [], inTheWay: null };
  const own = message.transition;
  const arm = armOf(own);
  const whole = cursorOf(moment, session);
  const cursor = (arm && cursorsOf(whole).findLast((each) => leadsTo(each, arm, message))) ?? whole;
  const swaps = new Set<SwapRule>();
  let first: ExchangeLike | null = null;
  for (const other of (isForward(move.step.rule) ? earlierNotDone : laterBegun)(
    configuration,
    cursor,
    message,
  )) {
    if (areParallel(arm, armOf(other))) continue;
    if (sharesRole(own.pair, other.pair)) return { global, order: "async", swaps: [], inTheWay: other };
    first ??= other;
    const plain = Number(own.label === null) + Number(other.label === null);
    swaps.add(plain === 2 ? "Sw1" : plain === 1 ? "Sw2" : "Sw3");
  }
  return { global, order: first ? "swap" : "exact", swaps: [...swaps].sort(), inTheWay: first };
}

function armOf(step: ExchangeLike | Exchange | Transition): Arm | undefined {
  return "exchanges" in step ? step.exchanges[0]?.arm : "arm" in step ? step.arm : undefined;
}

/** Whether it is the cursor of the message's arm, and the message is not of an earlier round. */
function leadsTo({ within }: Cursor, arm: Arm, { depth, transition }: Send): boolean {
  return within !== null && isInside(arm, within.arm) && depth > countOf(within.counts, transition.pair);
}

function sharesRole(a: Pair, b: Pair): boolean {
  return a.from === b.from || a.from === b.to || a.to === b.from || a.to === b.to;
}

function isPassed(cursor: Cursor, message: Send): boolean {
  return message.depth <= countOf(cursor.counts, message.transition.pair);
}

function earlierNotDone(configuration: Configuration, cursor: Cursor, message: Send): Iterable<ExchangeLike> {
  return isPassed(cursor, message) ? [] : unfinishedBefore(configuration, cursor, message);
}

function* laterBegun(configuration: Configuration, cursor: Cursor, message: Send): Generator<ExchangeLike> {
  const { session } = cursor;
  const { pair } = message.transition;
  const sent = (of: Pair): number => channelOf(configuration, session, of).newest?.depth ?? 0;
  let { counts } = cursor;
  if (isPassed(cursor, message))
    for (const passed of passedNewestFirst(configuration, cursor)) {
      if (passed.message === message) break;
      yield passed.exchange;
    }
  else {
    // These two cases need no walk, which matters when one pair has a great many messages in flight.
    const { newest } = channelOf(configuration, session, pair);
    if (newest && newest !== message) yield newest.transition;
    if (
      session.request.protocol.pairs.every(
        (other) => other === pair || sent(other) === countOf(counts, other),
      )
    )
      return;
    const walk = unfinishedBefore(configuration, cursor, message);
    let stop = walk.next();
    while (!stop.done) stop = walk.next();
    counts = stop.value ?? counts;
  }
  for (const later of messagesBeyond(configuration, cursor, counts))
    if (later !== message) yield later.transition;
}

type OrderWords = Pick<Comparison, "order" | "swaps"> & {
  readonly inTheWay: Comparison["inTheWay"] | string;
};

/** `exact`, `swap Sw1` or `async past D → C : <int>` */
export function showOrder({ order, swaps, inTheWay }: OrderWords): string {
  if (order === "outside") return "outside the global type";
  if (order === "swap") return `swap ${swaps.join(" ")}`;
  return order === "async" && inTheWay
    ? `async past ${typeof inTheWay === "string" ? inTheWay : showExchange(inTheWay)}`
    : (order ?? "");
}
