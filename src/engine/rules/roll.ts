// The rules that mark actions for undoing: RollS, RollC, RollIn and RollOut.

import { set } from "../../support/index.js";
import {
  type Action,
  type Configuration,
  findThread,
  isMarked,
  isPending,
  monitorOf,
  type Receipt,
  threadAt,
} from "../configuration.js";
import type { Location } from "../site.js";
import type { Step } from "../step.js";
import { unmetLatest } from "./memory.js";
import { NO_THREAD, type RuleDefinition, type Unmet } from "./rule.js";
import { unmetKind } from "./send.js";

function mark(configuration: Configuration, action: Action): Configuration {
  const { site, session, type, last, lastReceipt, knowledge } = monitorOf(configuration, action.site);
  const { system, sessions, threads, channels, active, newest, received, pending, marks } = configuration;
  const monitors = set(configuration.monitors, site.index, {
    site,
    session,
    type,
    last,
    lastReceipt,
    knowledge,
    tagged: true,
  });
  return {
    system,
    sessions,
    threads,
    monitors,
    channels,
    active,
    newest,
    received,
    pending,
    marks: marks + 1,
  };
}

function unmetMarkable(configuration: Configuration, location: Location, kind: "send" | "receipt"): Unmet {
  const thread = findThread(configuration, location);
  if (!thread) return NO_THREAD;
  const { last } = thread;
  if (last?.kind !== kind)
    return kind === "send"
      ? "the thread's last action is not a send"
      : "the receiver's last action is not a receipt";
  return isMarked(configuration, last) ? "the action is marked already" : unmetLatest(configuration, last);
}

export function unmetRollExchange(
  configuration: Configuration,
  { actor, partner }: Step,
  labelled: boolean,
): Unmet {
  const unmarkable = partner ? unmetMarkable(configuration, partner, "receipt") : NO_THREAD;
  if (unmarkable) return unmarkable;
  const receipt = threadAt(configuration, partner as Location).last as Receipt;
  const { message } = receipt;
  if (message.location !== actor) return "the message came from another thread";
  const lastOfSender = actor === partner ? receipt.onThread : threadAt(configuration, actor).last;
  if (lastOfSender !== message) return "a later action follows the send on its thread";
  if (monitorOf(configuration, message.site).last !== message)
    return "a later action follows the send on its monitor";
  return unmetKind(message.transition, labelled);
}

function rollExchange(configuration: Configuration, receipt: Receipt): Configuration {
  return mark(mark(configuration, receipt), receipt.message);
}

export function receiptOf(configuration: Configuration, { partner }: Step): Receipt {
  return threadAt(configuration, partner as Location).last as Receipt;
}

export function rollExchangeRule(labelled: boolean): RuleDefinition {
  return {
    unmet: (configuration, step) => unmetRollExchange(configuration, step, labelled),
    apply: (configuration, step) => rollExchange(configuration, receiptOf(configuration, step)),
  };
}

export function rollAloneRule(kind: "send" | "receipt"): RuleDefinition {
  return {
    unmet(configuration, { actor }) {
      const unmarkable = unmetMarkable(configuration, actor, kind);
      const last = unmarkable ? null : threadAt(configuration, actor).last;
      if (last?.kind === "send" && !isPending(configuration, last)) return "the message has been received";
      return unmarkable;
    },
    apply: (configuration, { actor }) => mark(configuration, threadAt(configuration, actor).last as Action),
  };
}
