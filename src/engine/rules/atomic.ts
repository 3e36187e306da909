// AC and AS, with RAC and RAS, each composed from the decoupled rules.

import type { LocalState, Pair, Transition } from "../../protocol/index.js";
import { monitorOn } from "../arms.js";
import {
  type Configuration,
  channelOf,
  findThread,
  monitorOf,
  oldestPending,
  peerSite,
  type Session,
  type Thread,
  threadAt,
} from "../configuration.js";
import { intentOf, type ReceiveIntent, type SendIntent } from "../intent.js";
import type { Location } from "../system.js";
import type { Value } from "../values.js";
import { receive, unmetMessage, unmetReadiness, unreceive } from "./receive.js";
import { receiptOf, rollExchange, unmetRollExchange } from "./roll.js";
import { NO_THREAD, type RuleDefinition, type Unmet } from "./rule.js";
import { send, sentValues, unmetKind, unmetSend, unsend } from "./send.js";

const ONE_THREAD = "an atomic step needs two different threads";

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
  const { type } = monitorOn(configuration, site, transition.pair);
  if (!awaits(type, transition.pair)) return "the receiver expects another sender";
  if (oldestPending(channelOf(configuration, session, transition.pair)))
    return "an older message of the same pair is in flight";
  return unmetMessage(code, type, transition, values);
}

export function exchangeRule(labelled: boolean): RuleDefinition {
  return {
    unmet(configuration, step) {
      const { actor, partner, transition } = step;
      const unsendable = unmetSend(configuration, step) ?? unmetKind(transition, labelled);
      if (unsendable) return unsendable;
      if (!partner) return NO_THREAD;
      if (actor === partner) return ONE_THREAD;
      const intent = intentOf(threadAt(configuration, actor)) as SendIntent;
      const { session } = monitorOf(configuration, intent.site);
      const values = sentValues(intent, step) as Value[];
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
    unmet: (configuration, step) =>
      unmetRollExchange(configuration, step, labelled) ?? (step.actor === step.partner ? ONE_THREAD : null),
    apply(configuration, step) {
      const receipt = receiptOf(configuration, step);
      return unsend(unreceive(rollExchange(configuration, receipt), receipt), receipt.message);
    },
  };
}
