// AC and AS, with RAC and RAS, each composed from the decoupled rules.

import type { LocalState, Pair, Transition } from "../../protocol/index.js";
import { monitorOn } from "../arms.js";
import type { ReceiveIntent, SendIntent } from "../configuration.js";
import {
  type Configuration,
  channelOf,
  findThread,
  isMarked,
  monitorOf,
  oldestPending,
  peerSite,
  type Session,
  type Thread,
  threadAt,
} from "../configuration.js";
import { intentOf } from "../intent.js";
import type { Location } from "../site.js";
import { makeStep } from "../step.js";
import type { Value } from "../values.js";
import { unmetLatest } from "./memory.js";
import { receive, receiveRule, unmetMessage, unmetReadiness, unreceive } from "./receive.js";
import { receiptOf, unmetRollExchange } from "./roll.js";
import { NO_THREAD, type RuleDefinition, type Unmet } from "./rule.js";
import { send, sentValues, unmetKind, unmetSend, unsend } from "./send.js";

const ONE_THREAD = "an atomic step needs two different threads";

/** A call that invites nobody begins with a message to the caller itself. */
export function isNote(transition: Transition | null): boolean {
  return transition !== null && transition.pair.from === transition.pair.to;
}

function awaits({ transitions }: LocalState, pair: Pair): boolean {
  for (const transition of transitions) if (transition.pair === pair) return true;
  return false;
}

/** The premise that a thread can take a message of the session as soon as it is sent. */
export function unmetDelivery(
  configuration: Configuration,
  receiver: Thread | undefined,
  session: Session,
  transition: Transition,
  values: readonly Value[],
): Unmet {
  const unready = unmetReadiness(configuration, receiver, transition.pair);
  if (unready) return `the receiver is not ready: ${unready}`;
  const { site, code } = intentOf(receiver as Thread) as ReceiveIntent;
  if (site.root !== peerSite(session, transition)) return "the message is for another role";
  const monitor = monitorOn(configuration, site, transition.pair);
  if (!awaits(monitor.type, transition.pair)) return "the receiver expects another sender";
  if (oldestPending(channelOf(configuration, session, transition.pair)))
    return "an older message of the same pair is in flight";
  return unmetMessage(code, monitor, transition, values);
}

export function exchangeRule(labelled: boolean): RuleDefinition {
  return {
    unmet(configuration, step) {
      const { actor, partner, transition } = step;
      const unsendable = unmetSend(configuration, step) ?? unmetKind(transition, labelled);
      if (unsendable) return unsendable;
      if (!partner) return NO_THREAD;
      if (actor === partner && !isNote(transition)) return ONE_THREAD;
      if (isNote(transition)) {
        const receipt = makeStep("Bra", partner, null, transition?.next.transitions[0]);
        return actor === partner
          ? receiveRule(true).unmet(send(configuration, step), receipt)
          : "the message is for its own thread";
      }
      const intent = intentOf(threadAt(configuration, actor)) as SendIntent;
      const { session } = monitorOf(configuration, intent.site);
      const values = sentValues(configuration, intent, step) as Value[];
      return unmetDelivery(
        configuration,
        findThread(configuration, partner),
        session,
        transition as Transition,
        values,
      );
    },
    apply: (configuration, step) =>
      receive(send(configuration, step), step.partner as Location, step.transition?.pair),
  };
}

export function undoExchangeRule(labelled: boolean): RuleDefinition {
  return {
    unmet(configuration, step) {
      const { actor, partner } = step;
      const last = findThread(configuration, actor)?.last;
      if (actor !== partner || last?.kind !== "receipt" || !isNote(last.transition))
        return unmetRollExchange(configuration, step, labelled) ?? (actor === partner ? ONE_THREAD : null);
      if (isMarked(configuration, last)) return "the action is marked already";
      if (last.onThread !== last.message) return "a later action follows the send on its thread";
      return unmetLatest(configuration, last) ?? unmetKind(last.transition, labelled);
    },
    apply(configuration, step) {
      const receipt = receiptOf(configuration, step);
      // The marks of the Roll would be gone again at once, so they are not made.
      return unsend(unreceive(configuration, receipt), receipt.message);
    },
  };
}
