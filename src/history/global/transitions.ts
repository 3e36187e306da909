// Driving a run from its global type: the transitions at the cursor, and the steps that match each.
import {
  type Action,
  actionName,
  apply,
  type Configuration,
  isMarked,
  messageOf,
  monitorOf,
  type Send,
  type Session,
  type Site,
  type Step,
} from "../../engine/index.js";
import { type Exchange, showExchange } from "../../protocol/index.js";
import { causalFuture, stepsOf, undoing } from "../../reversal/index.js";
import { cursorOf, type Moment } from "../moment.js";
import { receiptsNewestFirst } from "../queue.js";
import type { GlobalRule } from "./comparison.js";
import { begunAt, type Cursor, cursorsOf, hasLeftArm, passedNewestFirst } from "./cursor.js";
import { endpointSteps, preparingSteps } from "./schedule.js";

export interface GlobalTransition {
  readonly rule: GlobalRule;
  readonly session: Session;
  readonly exchange: Exchange;
  /** The exchange's message, once it has been sent. */
  readonly message: Send | null;
}

/** A thread may loop for ever on conditionals without reaching its exchange. */
const MAX_PREPARING_STEPS = 100_000;

/** What the paper's cursor can do next, forward and back. */
export function globalTransitions(moment: Moment, session: Session): GlobalTransition[] {
  return cursorsOf(cursorOf(moment, session)).flatMap((cursor) => transitionsAt(moment, cursor));
}

function transitionsAt(moment: Moment, cursor: Cursor): GlobalTransition[] {
  const { session, counts } = cursor;
  const place = hasLeftArm(cursor) ? { ...cursor.place, exchanges: [] } : cursor.place;
  const [passed] = passedNewestFirst(moment.configuration, cursor);
  const transition = (
    way: "F" | "B",
    half: 1 | 2,
    exchange: Exchange,
    message: Send | null,
  ): GlobalTransition => ({
    rule: `${way}${exchange.label === null ? "Val" : "Cho"}${half}`,
    session,
    exchange,
    message,
  });
  const begun = begunAt(moment.configuration, session, place, counts);
  if (begun)
    return [
      transition("F", 2, begun.exchange, begun.message),
      transition("B", 1, begun.exchange, begun.message),
    ];
  const sends = place.exchanges.map((exchange) => transition("F", 1, exchange, null));
  return passed ? [...sends, transition("B", 2, passed.exchange, passed.message)] : sends;
}

/** The decoupled steps that match a transition, or why the processes cannot follow it. */
export function matchingSteps(configuration: Configuration, transition: GlobalTransition): Step[] | string {
  return (transition.rule.startsWith("F") ? stepsForward : stepsBack)(configuration, transition);
}

function stepsForward(
  start: Configuration,
  { session, exchange, message }: GlobalTransition,
): Step[] | string {
  if (isMarked(start, message)) return "the message's send is marked for rollback";
  const role = message ? exchange.pair.to : exchange.pair.from;
  const site = session.sites[role.index] as Site;
  const matches = ({ transition }: Step): boolean =>
    transition === null
      ? message !== null
      : transition.pair === exchange.pair && transition.label === exchange.label;
  const steps: Step[] = [];
  for (let configuration = start; steps.length < MAX_PREPARING_STEPS; ) {
    const match = endpointSteps(configuration, site, "decoupled").find(matches);
    if (match) return [...steps, match];
    const [step] = preparingSteps(configuration, site);
    if (!step) break;
    steps.push(step);
    configuration = apply(configuration, step);
  }
  if (monitorOf(start, site).tagged)
    return `${role.name}'s monitor is tagged ◆, so its rollback must finish first`;
  return `no thread is ready to ${message ? "receive" : "send"} ${showExchange(exchange)}`;
}

function stepsBack(
  configuration: Configuration,
  { rule, session, exchange, message }: GlobalTransition,
): Step[] | string {
  let action = message as Action;
  if (rule.endsWith("2")) {
    for (const receipt of receiptsNewestFirst(configuration, session, exchange.pair.to)) {
      action = receipt;
      if (receipt.message === message) break;
    }
  }
  const plan = undoing(causalFuture(configuration, action));
  const later = plan.actions.find((other) => other !== action && messageOf(other));
  if (later)
    return `${actionName(later)} depends on it and belongs to a later exchange: roll that back first`;
  return stepsOf(plan, configuration, "decoupled");
}
