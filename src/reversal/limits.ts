// `[undo N]`: an exchange can be undone N times at its position. Its send and its receipt are counted apart.
import {
  type Action,
  type Configuration,
  messageOf,
  type Send,
  type System,
  sessionOf,
} from "../engine/index.js";
import { type Exchange, marksOf, showExchange, type UndoMark } from "../protocol/index.js";
import { count, get, placeOf, set } from "../support/index.js";
import type { Ledger, Situation } from "./situation.js";

/** An action that cannot be undone any more, with the exchange and the mark that say so. */
export interface Spent extends UndoMark {
  readonly action: Action;
  readonly exchange: Exchange;
}

type Limit = Omit<Spent, "action">;

const slotsBySystem = new WeakMap<System, Map<string, number>>();

/** Of the exchanges that a message might be, the strictest. The path is asked only if they differ. */
function limitOf({ path }: Situation, message: Send): Limit | null {
  const { exchanges } = message.transition;
  const first = exchanges[0] && marksOf(exchanges[0]).undo;
  const areAlike = exchanges.every((exchange) => marksOf(exchange).undo === first);
  let strictest: Limit | null = null;
  for (const exchange of areAlike ? exchanges.slice(0, 1) : path.exchangesOf(message)) {
    const { undo } = marksOf(exchange);
    if (undo && (!strictest || undo.limit < strictest.limit)) strictest = { ...undo, exchange };
  }
  return strictest;
}

/** A position is the n-th message of a pair, under one mark. */
function slotOf(configuration: Configuration, action: Action, { span }: Limit): number {
  const { transition, depth } = messageOf(action) as Send;
  const slots = slotsBySystem.get(configuration.system) ?? new Map<string, number>();
  slotsBySystem.set(configuration.system, slots);
  const session = sessionOf(configuration, action).request.index;
  const position = `${session} ${transition.pair.index} ${depth} ${span.start} ${action.kind}`;
  if (!slots.has(position)) slots.set(position, slots.size);
  return slots.get(position) as number;
}

/** How often the action can still be undone, with its mark; null if there is no limit. */
export function allowanceOf(
  situation: Situation,
  action: Action,
): (Limit & { readonly left: number }) | null {
  const message = situation.ledger.isMarked ? messageOf(action) : null;
  const limit = message && limitOf(situation, message);
  if (!limit) return null;
  const undone =
    limit.limit === 0 ? 0 : get(situation.ledger.undone, slotOf(situation.configuration, action, limit));
  return { ...limit, left: Math.max(0, limit.limit - (undone ?? 0)) };
}

/** The newest of the actions that is spent. */
export function spentAmong(situation: Situation, actions: readonly Action[]): Spent | null {
  for (let at = situation.ledger.isMarked ? actions.length - 1 : -1; at >= 0; at--) {
    const action = actions[at] as Action;
    const allowance = allowanceOf(situation, action);
    if (allowance?.left === 0) return { ...allowance, action };
  }
  return null;
}

export function describeSpent({ exchange, limit, span }: Spent): string {
  const used = limit === 0 ? "" : `, and has been undone ${limit === 1 ? "once" : count(limit, "time")}`;
  return `the exchange ${showExchange(exchange)} is spent: it is marked [undo ${limit}] at ${placeOf(span)}${used}`;
}

/** The ledger once the action has been undone. */
export function counting(before: Situation, ledger: Ledger, action: Action): Ledger {
  const allowance = allowanceOf(before, action);
  if (!allowance) return ledger;
  const slot = slotOf(before.configuration, action, allowance);
  const undone = set(ledger.undone, slot, (get(ledger.undone, slot) ?? 0) + 1);
  return { ...ledger, undone, undoings: { slot, previous: ledger.undoings } };
}
