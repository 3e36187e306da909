// In and Bra, with RIn and RBra. They differ only in whether the message has a label.

import {
  isAwaitedBy,
  type LocalState,
  labelsBeside,
  listensTo,
  NEEDS_RECEIVE_ANY,
  narrowedTo,
  type Pair,
  type Transition,
} from "../../protocol/index.js";
import { set } from "../../support/index.js";
import type { Answer } from "../answer.js";
import { monitorOn } from "../arms.js";
import { answerOf, type CaseCode, type ReceiveCode } from "../code/code.js";
import type { ReceiveIntent } from "../configuration.js";
import {
  actionCount,
  type Configuration,
  channelOf,
  channelSlot,
  findThread,
  isMarked,
  type Monitor,
  oldestPending,
  type Receipt,
  type Send,
  sessionOf,
  type Thread,
  threadAt,
  valuesOf,
} from "../configuration.js";
import { bind, bindBriefly } from "../environment.js";
import { intentOf, settle } from "../intent.js";
import type { Location } from "../site.js";
import { fromJson, isEndpoint, sameValues, UNRECORDED, type Value } from "../values.js";
import { erase, nextTime, record, unmetFreedom } from "./memory.js";
import { NO_THREAD, type RuleDefinition, type Unmet } from "./rule.js";
import { unmetKind, unmetPayload } from "./send.js";

/** `sent` is the message's transition, on either side. */
export function caseFor(code: ReceiveCode, sent: Transition): CaseCode | undefined {
  for (const found of narrowedTo(code.cases, sent.label))
    if (
      (found.label === sent.label || found.label === undefined) &&
      (found.peer === undefined || found.peer === sent.pair.from.name)
    )
      return found;
  return undefined;
}

/** The receiver's transition for a message. */
export function receiptFor(type: LocalState, { pair, label }: Transition): Transition | undefined {
  for (const transition of narrowedTo(type.transitions, label))
    if (transition.label === label && transition.pair === pair) return transition;
  return undefined;
}

export function hasSeveralSenders({ transitions }: LocalState): boolean {
  const pair = transitions[0]?.pair;
  for (const transition of transitions) if (transition.pair !== pair) return true;
  return false;
}

/** Whether a receipt's step must say which message it takes. */
export function needsNaming(type: LocalState): boolean {
  return type.inArm === true || hasSeveralSenders(type);
}

/** The oldest message in `k` of a pair that a receiving monitor waits on: by default, its only one. */
export function awaitedMessage(configuration: Configuration, monitor: Monitor, pair?: Pair): Send | null {
  return oldestPending(
    channelOf(configuration, monitor.session, pair ?? (monitor.type.transitions[0] as Transition).pair),
  );
}

/** The pairs that a monitor waits on. */
export function awaitedPairs({ kind, transitions }: LocalState): Pair[] {
  return kind === "receive" ? [...new Set(transitions.map(({ pair }) => pair))] : [];
}

/** Whether live code or a trace listens to that message's sender. Other code listens to all. */
export function listensFor(code: ReceiveCode, transition: Transition): boolean {
  const { pair, label } = transition;
  const answer = answerOf(code);
  if (answer?.op === "await") return answer.waits.some((wait) => isAwaitedBy(wait, pair.from.name, label));
  if (answer?.op !== "receive") return true;
  // Where arms hear from the same peer, a record's label says which arm's it is.
  const isOtherArm =
    answer.label !== undefined && answer.label !== label && labelsBeside(transition).has(answer.label);
  return answer.peer === pair.from.name && !isOtherArm;
}

function listensToAll(answer: Answer, type: LocalState): boolean {
  if (answer.op !== "await") return !hasSeveralSenders(type);
  return type.transitions.every(({ peer }) => listensTo(answer.waits, peer.name));
}

/** The premise that process and type both receive, from the same peers, and agree on whether there is a label. */
export function unmetAgreement(code: ReceiveCode, type: LocalState): Unmet {
  if (type.kind !== "receive") return "the monitor's next action is not a receive or a branch";
  const answer = answerOf(code);
  let labelled: boolean | undefined = code.cases[0]?.label !== null;
  if (answer) {
    if (!type.transitions.some((transition) => listensFor(code, transition)))
      return "the type expects another sender";
    labelled = answer.op === "receive" ? answer.labelled : undefined;
    // A trace names the sender after the fact. Code that names one would wait for ever when another comes.
    if ((labelled !== undefined || answer.op === "await") && !listensToAll(answer, type))
      return NEEDS_RECEIVE_ANY;
  }
  if (labelled === undefined) return null;
  for (const { label } of type.transitions) if ((label !== null) === labelled) return null;
  return labelled
    ? "the process branches, but the type has no labels here"
    : "the type expects a branch on labels here";
}

/** The premise that process and type can both take this message. */
export function unmetMessage(
  code: ReceiveCode,
  monitor: Monitor,
  sent: Transition,
  values: readonly Value[],
): Unmet {
  const { label } = sent;
  const transition = receiptFor(monitor.type, sent);
  if (!transition) return "the message is not of a kind that the type expects";
  const objection = unmetPayload(values, transition, monitor);
  if (objection) return objection;
  if (!listensFor(code, sent)) return "the role does not wait for that message";
  const found = caseFor(code, sent);
  if (!found) return "the process has no branch for the label";
  if (found.variables && found.variables.length > values.length)
    return "the process binds more values than the message holds";
  const answer = answerOf(code);
  if (answer?.op !== "receive") return null;
  if (answer.labelled === (label === null)) return "the message is not of the kind that the code asks for";
  const differs =
    (answer.label !== undefined && answer.label !== label) ||
    (answer.values !== undefined &&
      values !== UNRECORDED &&
      !sameValues(answer.values.map(fromJson), values));
  return differs ? "the recorded receipt differs from what was sent" : null;
}

/** The premises of a receipt that do not depend on the message. */
export function unmetReadiness(configuration: Configuration, thread: Thread | undefined, pair?: Pair): Unmet {
  if (!thread) return NO_THREAD;
  const intent = intentOf(thread);
  if (intent.kind !== "receive") return "the thread's next action is not a receive or a branch";
  const monitor = monitorOn(configuration, intent.site, pair);
  return unmetFreedom(configuration, thread, monitor) ?? unmetAgreement(intent.code, monitor.type);
}

export function receive(configuration: Configuration, location: Location, from?: Pair): Configuration {
  const thread = threadAt(configuration, location);
  const { site, code } = intentOf(thread) as ReceiveIntent;
  const monitor = monitorOn(configuration, site, from);
  const message = awaitedMessage(configuration, monitor, from) as Send;
  const { pair } = message.transition;
  const transition = receiptFor(monitor.type, message.transition) as Transition;
  const action: Receipt = {
    kind: "receipt",
    time: nextTime(configuration),
    before: configuration.newest,
    location,
    ordinal: actionCount(thread) + 1,
    site: monitor.site,
    onThread: thread.last,
    onMonitor: monitor.last,
    code,
    environment: thread.environment,
    knowledge: monitor.knowledge,
    transition,
    message,
    earlierReceipt: monitor.lastReceipt,
  };
  const found = caseFor(code, transition) as CaseCode;
  const values = valuesOf(message);
  const { variables, next } = found.withEndpoint && values.some(isEndpoint) ? found.withEndpoint : found;
  let { environment } = thread;
  for (let index = 0; variables !== null && index < variables.length; index++) {
    const value = values[index] as Value;
    environment = next.kind === "continue" ? bindBriefly(environment, value) : bind(environment, value);
  }
  const channel = { newest: channelOf(configuration, monitor.session, pair).newest, received: message.depth };
  const channels = set(configuration.channels, channelSlot(monitor.session, pair), channel);
  return record(
    configuration,
    action,
    settle(location, next, environment, action),
    transition.next,
    channels,
  );
}

export function unreceive(configuration: Configuration, action: Receipt): Configuration {
  const session = sessionOf(configuration, action);
  const { pair } = action.transition;
  const channel = {
    newest: channelOf(configuration, session, pair).newest,
    received: action.message.depth - 1,
  };
  return erase(configuration, action, set(configuration.channels, channelSlot(session, pair), channel));
}

export function receiveRule(labelled: boolean): RuleDefinition {
  return {
    unmet(configuration, { actor, transition: named }) {
      const unready = unmetReadiness(configuration, findThread(configuration, actor), named?.pair);
      if (unready) return unready;
      const { site, code } = intentOf(threadAt(configuration, actor)) as ReceiveIntent;
      const monitor = monitorOn(configuration, site, named?.pair);
      if (!named && needsNaming(monitor.type)) return "the step must name the sender here";
      const message = awaitedMessage(configuration, monitor, named?.pair);
      if (!message) return "no message from the expected sender is in flight";
      if (isMarked(configuration, message)) return "the message's send is marked for rollback";
      const { transition } = message;
      if (named && named !== receiptFor(monitor.type, transition))
        return "that sender's oldest message in flight is another";
      return unmetKind(transition, labelled) ?? unmetMessage(code, monitor, transition, valuesOf(message));
    },
    apply: (configuration, { actor, transition }) => receive(configuration, actor, transition?.pair),
  };
}

export function unreceiveRule(labelled: boolean): RuleDefinition {
  return {
    unmet(configuration, { actor }) {
      const thread = findThread(configuration, actor);
      if (!thread) return NO_THREAD;
      const { last } = thread;
      if (last?.kind !== "receipt") return "the thread's last action is not a receipt";
      return (
        unmetKind(last.transition, labelled) ??
        (isMarked(configuration, last) ? null : "the receipt is not marked")
      );
    },
    apply: (configuration, { actor }) =>
      unreceive(configuration, threadAt(configuration, actor).last as Receipt),
  };
}
