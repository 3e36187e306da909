// AC and AS, with RAC and RAS, each composed from the decoupled rules.
import type { Transition } from "../../types/protocol.js";
import { channelOf, findThread, monitorOf, oldestPending, peerSite, threadAt } from "../configuration.js";
import { intentOf, type ReceiveIntent, type SendIntent } from "../intent.js";
import type { Location } from "../system.js";
import type { Value } from "../values.js";
import { receive, unmetMessage, unmetReadiness, unreceive } from "./receive.js";
import { receiptOf, rollExchange, unmetRollExchange } from "./roll.js";
import { NO_THREAD, type RuleDefinition } from "./rule.js";
import { send, sentValues, unmetKind, unmetSend, unsend } from "./send.js";

const ONE_THREAD = "an atomic step needs two different threads";

export function exchangeRule(labelled: boolean): RuleDefinition {
  return {
    unmet(configuration, step) {
      const { actor, partner } = step;
      const unsendable = unmetSend(configuration, step) ?? unmetKind(step.transition, labelled);
      if (unsendable) return unsendable;
      if (!partner) return NO_THREAD;
      if (actor === partner) return ONE_THREAD;
      const unready = unmetReadiness(configuration, findThread(configuration, partner));
      if (unready) return `the receiver is not ready: ${unready}`;
      const sender = intentOf(threadAt(configuration, actor)) as SendIntent;
      const receiver = intentOf(threadAt(configuration, partner)) as ReceiveIntent;
      const transition = step.transition as Transition;
      const { session } = monitorOf(configuration, sender.site);
      if (receiver.site !== peerSite(session, transition)) return "the message is for another role";
      const { type } = monitorOf(configuration, receiver.site);
      if (type.transitions[0]?.pair !== transition.pair) return "the receiver expects another sender";
      if (oldestPending(channelOf(configuration, session, transition.pair)))
        return "an older message of the same pair is in flight";
      return unmetMessage(receiver.code, type, transition.label, sentValues(sender, step) as Value[]);
    },
    apply: (configuration, step) => receive(send(configuration, step), step.partner as Location),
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
