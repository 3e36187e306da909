// Out and Sel, with ROut and RSel. They differ only in whether the message has a label.

import {
  describeObjection,
  Failure,
  type LocalState,
  learnAgain,
  NARROW_CHOICE,
  narrowedTo,
  placesOf,
  satisfying,
  type Transition,
} from "../../protocol/index.js";
import { jumpAfter, set } from "../../support/index.js";
import { monitorOn } from "../arms.js";
import type { OfferCode, SendCode } from "../code/code.js";
import type { SendIntent } from "../configuration.js";
import {
  actionCount,
  type Configuration,
  channelOf,
  channelSlot,
  findThread,
  isMarked,
  isPending,
  type Monitor,
  type Send,
  sessionOf,
  type Thread,
  threadAt,
} from "../configuration.js";
import { addHeldEndpoints } from "../holding.js";
import { intentOf, settle } from "../intent.js";
import type { Step } from "../step.js";
import { fitAll, isEndpoint, type Value } from "../values.js";
import { unmetEndpoints } from "./handover.js";
import { erase, nextTime, record, unmetFreedom } from "./memory.js";
import { NO_THREAD, type RuleDefinition, type Unmet } from "./rule.js";

export function isOfferOf(offer: OfferCode, transition: Transition): boolean {
  return offer.label === transition.label && (offer.peer === null || offer.peer === transition.peer.name);
}

export function offerIndex({ offers }: SendCode, transition: Transition): number {
  if (offers.length > NARROW_CHOICE) {
    for (const at of placesOf(offers, transition.label))
      if (isOfferOf(offers[at] as OfferCode, transition)) return at;
    return -1;
  }
  for (let index = 0; index < offers.length; index++)
    if (isOfferOf(offers[index] as OfferCode, transition)) return index;
  return -1;
}

/** For a wide choice, a type that is known to have all its offers. */
const fitting = new WeakMap<SendCode, LocalState>();

/** An offer of the process that the type does not have. */
export function strayOffer(code: SendCode, type: LocalState): OfferCode | undefined {
  const { offers } = code;
  const isWide = offers.length > NARROW_CHOICE;
  if (isWide && fitting.get(code) === type) return undefined;
  search: for (const offer of offers) {
    for (const transition of narrowedTo(type.transitions, offer.label))
      if (isOfferOf(offer, transition)) continue search;
    return offer;
  }
  if (isWide) fitting.set(code, type);
  return undefined;
}

/** What a thread would send on a transition that it offers. A generated role picks values that the guards allow. */
export function offeredValues(
  intent: SendIntent,
  transition: Transition,
  { knowledge }: Monitor,
): readonly Value[] | Failure {
  const values = intent.values[offerIndex(intent.code, transition)] as Value[] | Failure;
  if (!knowledge || intent.code.origin.kind !== "generated" || values instanceof Failure) return values;
  return satisfying(knowledge, transition, values) ?? values;
}

/** The values of a step whose thread offers its label. */
export function sentValues(
  configuration: Configuration,
  intent: SendIntent,
  step: Step,
): readonly Value[] | Failure {
  const transition = step.transition as Transition;
  return (
    step.values ?? offeredValues(intent, transition, monitorOn(configuration, intent.site, transition.pair))
  );
}

/** The premises of a send that do not depend on the message. */
export function unmetSender(
  configuration: Configuration,
  thread: Thread,
  code: SendCode,
  monitor: Monitor,
): Unmet {
  const unfree = unmetFreedom(configuration, thread, monitor);
  if (unfree) return unfree;
  if (monitor.type.kind !== "send") return "the monitor's next action is not a send or a selection";
  return strayOffer(code, monitor.type) ? "the process offers a message that the type does not have" : null;
}

/** The monitor's own premise, for the sender and the receiver alike. */
export function unmetPayload(
  values: readonly Value[] | Failure,
  transition: Transition,
  { knowledge }: Monitor,
): Unmet {
  if (values instanceof Failure) return values.message;
  if (fitAll(values, transition.payload) && (!knowledge || learnAgain(knowledge, transition, values)))
    return null;
  return describeObjection(transition, values, knowledge);
}

/** The premise about the endpoints among the values, which are known to fit. */
export function unmetHandover(
  configuration: Configuration,
  { environment }: Thread,
  { code, site, values }: SendIntent,
  transition: Transition,
): Unmet {
  if (!configuration.system.sharesEndpoints) return null;
  const offer = offerIndex(code, transition);
  const sent = values[offer];
  if (sent instanceof Failure || !sent?.some(isEndpoint)) return null;
  const kept = addHeldEndpoints((code.offers[offer] as OfferCode).next, environment, new Set());
  return unmetEndpoints(configuration, site, transition, sent, kept);
}

export function unmetSend(configuration: Configuration, step: Step): Unmet {
  const thread = findThread(configuration, step.actor);
  if (!thread) return NO_THREAD;
  const intent = intentOf(thread);
  if (intent.kind !== "send") return "the thread's next action is not a send or a selection";
  const monitor = monitorOn(configuration, intent.site, step.transition?.pair);
  const unready = unmetSender(configuration, thread, intent.code, monitor);
  if (unready) return unready;
  const { transition } = step;
  if (transition?.source !== monitor.type) return "the type has no such message here";
  if (offerIndex(intent.code, transition) < 0) return "the process does not offer that label";
  if (step.values && intent.code.origin.kind !== "generated")
    return "only a generated role takes typed values";
  const values = step.values ?? offeredValues(intent, transition, monitor);
  return (
    unmetPayload(values, transition, monitor) ?? unmetHandover(configuration, thread, intent, transition)
  );
}

export function send(configuration: Configuration, step: Step): Configuration {
  const thread = threadAt(configuration, step.actor);
  const intent = intentOf(thread) as SendIntent;
  const transition = step.transition as Transition;
  const monitor = monitorOn(configuration, intent.site, transition.pair);
  const { newest: previous, received } = channelOf(configuration, monitor.session, transition.pair);
  const values = (step.values ?? offeredValues(intent, transition, monitor)) as Value[];
  const action: Send = {
    kind: "send",
    time: nextTime(configuration),
    before: configuration.newest,
    location: thread.location,
    ordinal: actionCount(thread) + 1,
    site: monitor.site,
    onThread: thread.last,
    onMonitor: monitor.last,
    code: thread.code,
    environment: thread.environment,
    knowledge: monitor.knowledge,
    transition,
    carried: values.length === 1 ? (values[0] as Value) : values,
    depth: previous === null ? 1 : previous.depth + 1,
    previous,
    jump: jumpAfter(previous),
  };
  const { next } = intent.code.offers[offerIndex(intent.code, transition)] as OfferCode;
  const slot = channelSlot(monitor.session, transition.pair);
  const channels = set(configuration.channels, slot, { newest: action, received });
  const after = settle(thread.location, next, thread.environment, action);
  return record(configuration, action, after, transition.next, channels);
}

export function unsend(configuration: Configuration, action: Send): Configuration {
  const session = sessionOf(configuration, action);
  const { pair } = action.transition;
  const channel = { newest: action.previous, received: channelOf(configuration, session, pair).received };
  return erase(configuration, action, set(configuration.channels, channelSlot(session, pair), channel));
}

/** The premise that a message is of the kind that a rule handles. */
export function unmetKind(transition: Transition | null, labelled: boolean): Unmet {
  if (transition === null || (transition.label !== null) === labelled) return null;
  return labelled
    ? "the message has no label, and this rule is for labels"
    : "the message has a label, and this rule is for plain values";
}

export function sendRule(labelled: boolean): RuleDefinition {
  return {
    unmet: (configuration, step) => unmetSend(configuration, step) ?? unmetKind(step.transition, labelled),
    apply: send,
  };
}

export function unsendRule(labelled: boolean): RuleDefinition {
  return {
    unmet(configuration, { actor }) {
      const thread = findThread(configuration, actor);
      if (!thread) return NO_THREAD;
      const { last } = thread;
      if (last?.kind !== "send") return "the thread's last action is not a send";
      if (!isPending(configuration, last))
        return "the message has been received, so its receipt must be undone first";
      return (
        unmetKind(last.transition, labelled) ??
        (isMarked(configuration, last) ? null : "the send is not marked")
      );
    },
    apply: (configuration, { actor }) => unsend(configuration, threadAt(configuration, actor).last as Send),
  };
}
