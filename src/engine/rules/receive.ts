// In and Bra, with RIn and RBra. They differ only in whether the message has a label.
import type { LocalState, Transition } from "../../protocol/index.js";
import { set } from "../../support/index.js";
import { answerOf, type CaseCode, type ReceiveCode } from "../code/code.js";
import {
  actionCount,
  type Configuration,
  channelOf,
  channelSlot,
  findThread,
  isMarked,
  type Monitor,
  monitorOf,
  oldestPending,
  type Receipt,
  type Send,
  sessionOf,
  type Thread,
  threadAt,
  valuesOf,
} from "../configuration.js";
import { bind, bindBriefly } from "../environment.js";
import { intentOf, type ReceiveIntent, settle } from "../intent.js";
import type { Location } from "../system.js";
import { fitAll, fromJson, sameValues, UNRECORDED, type Value } from "../values.js";
import { erase, nextTime, record, unmetFreedom } from "./memory.js";
import { NO_THREAD, type RuleDefinition, type Unmet } from "./rule.js";
import { unmetKind } from "./send.js";

export function caseFor(code: ReceiveCode, label: string | null): CaseCode | undefined {
  for (const found of code.cases) if (found.label === label || found.label === undefined) return found;
  return undefined;
}

function transitionFor(type: LocalState, label: string | null): Transition | undefined {
  for (const transition of type.transitions) if (transition.label === label) return transition;
  return undefined;
}

/** The oldest message in `k` of the pair that a receiving monitor waits on. */
export function awaitedMessage(configuration: Configuration, monitor: Monitor): Send | null {
  return oldestPending(
    channelOf(configuration, monitor.session, (monitor.type.transitions[0] as Transition).pair),
  );
}

/** The premise that process and type both receive, from one peer, and agree on whether there is a label. */
export function unmetAgreement(code: ReceiveCode, type: LocalState): Unmet {
  if (type.kind !== "receive") return "the monitor's next action is not a receive or a branch";
  const answer = answerOf(code);
  let labelled: boolean | undefined = code.cases[0]?.label !== null;
  if (answer?.op === "receive") {
    if (answer.peer !== type.transitions[0]?.peer.name) return "the type expects another sender";
    labelled = answer.labelled;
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
  type: LocalState,
  label: string | null,
  values: readonly Value[],
): Unmet {
  const transition = transitionFor(type, label);
  if (!transition) return "the message is not of a kind that the type expects";
  if (!fitAll(values, transition.payload)) return "the message's values do not fit the receiver's type";
  const found = caseFor(code, label);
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
export function unmetReadiness(configuration: Configuration, thread: Thread | undefined): Unmet {
  if (!thread) return NO_THREAD;
  const intent = intentOf(thread);
  if (intent.kind !== "receive") return "the thread's next action is not a receive or a branch";
  const monitor = monitorOf(configuration, intent.site);
  return unmetFreedom(configuration, thread, monitor) ?? unmetAgreement(intent.code, monitor.type);
}

export function receive(configuration: Configuration, location: Location): Configuration {
  const thread = threadAt(configuration, location);
  const { site, code } = intentOf(thread) as ReceiveIntent;
  const monitor = monitorOf(configuration, site);
  const message = awaitedMessage(configuration, monitor) as Send;
  const { label, pair } = message.transition;
  const transition = transitionFor(monitor.type, label) as Transition;
  const action: Receipt = {
    kind: "receipt",
    time: nextTime(configuration),
    before: configuration.newest,
    location,
    ordinal: actionCount(thread) + 1,
    site,
    onThread: thread.last,
    onMonitor: monitor.last,
    code,
    environment: thread.environment,
    transition,
    message,
    earlierReceipt: monitor.lastReceipt,
  };
  const { variables, next } = caseFor(code, label) as CaseCode;
  const values = valuesOf(message);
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
    unmet(configuration, { actor }) {
      const unready = unmetReadiness(configuration, findThread(configuration, actor));
      if (unready) return unready;
      const { site, code } = intentOf(threadAt(configuration, actor)) as ReceiveIntent;
      const monitor = monitorOf(configuration, site);
      const message = awaitedMessage(configuration, monitor);
      if (!message) return "no message from the expected sender is in flight";
      if (isMarked(configuration, message)) return "the message's send is marked for rollback";
      const { transition } = message;
      return (
        unmetKind(transition, labelled) ??
        unmetMessage(code, monitor.type, transition.label, valuesOf(message))
      );
    },
    apply: (configuration, { actor }) => receive(configuration, actor),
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
