// Whether a monitor refuses a thread's next action, and the words for it.
import {
  awaitedMessage,
  type Configuration,
  Failure,
  fitAll,
  intentOf,
  isOfferOf,
  type Monitor,
  monitorOf,
  type OfferCode,
  type ReceiveIntent,
  type SendIntent,
  type Site,
  showCode,
  showMessage,
  showSent,
  showValue,
  strayOffer,
  type Thread,
  unmetAgreement,
  unmetMessage,
  type Value,
  valuesOf,
} from "../engine/index.js";
import { type Process, printMessageType, printProcess } from "../language/index.js";
import { type LocalState, printTransition, type Transition } from "../protocol/index.js";
import type { Span } from "../support/index.js";

export type Cause = Failure["cause"] | "direction" | "label" | "value" | "early" | "past-end";

export interface Refusal {
  readonly cause: Cause;
  readonly reason: string;
  readonly span: Span;
  /** The monitor that refuses; null if the thread fails by itself. */
  readonly site: Site | null;
}

const SHOWN_TRANSITIONS = 8;

/** Null, and cheap, as long as the thread keeps to its type. */
export function refusalOf(configuration: Configuration, thread: Thread): Refusal | null {
  const intent = intentOf(thread);
  if (intent.kind === "failed") return failed(intent.failure);
  if (intent.kind !== "send" && intent.kind !== "receive") return null;
  const monitor = monitorOf(configuration, intent.site);
  if (monitor.type.kind === "end") return refused(intent, "past-end", "its part of the protocol is over");
  if (monitor.type.kind !== intent.kind)
    return refused(intent, "direction", `it must ${monitor.type.kind}, not ${intent.kind}`);
  return intent.kind === "send"
    ? refusedSend(intent, monitor.type)
    : refusedReceipt(configuration, intent, monitor);
}

function failed({ cause, message, span }: Failure): Refusal {
  return { cause, reason: message, span, site: null };
}

function refused(
  intent: SendIntent | ReceiveIntent,
  cause: Cause,
  reason: string,
  span = intent.code.span,
): Refusal {
  return { cause, reason, span, site: intent.site };
}

function refusedSend(intent: SendIntent, type: LocalState): Refusal | null {
  const stray = strayOffer(intent.code, type);
  if (stray) {
    const message =
      stray.label === null ? "message without a label" : `label ${showMessage(stray.label, [])}`;
    const reason = `the type has no ${message}${stray.peer === null ? "" : ` for ${showMessage(stray.peer, [])}`} here`;
    return refused(intent, "label", reason, intent.code.offers.length > 1 ? stray.span : undefined);
  }
  for (let index = 0; index < intent.values.length; index++) {
    const values = intent.values[index] as readonly Value[] | Failure;
    if (values instanceof Failure) return failed(values);
    const offer = intent.code.offers[index] as OfferCode;
    let misfit: string | null = null;
    for (const transition of type.transitions) {
      if (!isOfferOf(offer, transition)) continue;
      misfit = fitAll(values, transition.payload) ? null : printMessageType(transition);
      if (misfit === null) break;
    }
    if (misfit === null) continue;
    const endpoint = values.find((value) => typeof value === "object" && value.kind === "endpoint");
    return endpoint
      ? refused(intent, "endpoint", `the endpoint ${showValue(endpoint)} can only travel inside a code value`)
      : refused(intent, "value", `${showMessage(offer.label, values, 60)} does not fit ${misfit}`);
  }
  return null;
}

function refusedReceipt(
  configuration: Configuration,
  intent: ReceiveIntent,
  monitor: Monitor,
): Refusal | null {
  const disagreement = unmetAgreement(intent.code, monitor.type);
  if (disagreement) return refused(intent, "label", disagreement);
  const message = awaitedMessage(configuration, monitor);
  if (!message) return null;
  const { label, pair } = message.transition;
  const unmet = unmetMessage(intent.code, monitor.type, label, valuesOf(message));
  if (!unmet) return null;
  return refused(intent, "label", `${pair.from.name} sent ${showSent(message, 60)}, and ${unmet}`);
}

/** What a monitor expects next, such as `B!<share>` or `Q+ping(int) or Q+stop`. */
export function showExpected(
  { transitions }: LocalState,
  print: (transition: Transition) => string = printTransition,
): string {
  const shown = transitions.slice(0, SHOWN_TRANSITIONS).map((transition) => print(transition));
  if (transitions.length > shown.length) shown.push(`${transitions.length - shown.length} more`);
  return shown.join(" or ") || "end";
}

/** The first action of some code, without what follows it. */
export function showFirstAction(code: Thread["code"]): string {
  if (code.origin.kind !== "term") return showCode(code, 80);
  const { term } = code.origin;
  const stop: Process = { kind: "inaction", span: term.span };
  let head = term;
  if (term.kind === "send")
    head = { ...term, offers: term.offers.map((offer) => ({ ...offer, next: stop })) };
  else if (term.kind === "receive")
    head = { ...term, cases: term.cases.map((one) => ({ ...one, next: stop })) };
  else if (term.kind === "assert") head = { ...term, next: stop };
  return printProcess(head, 80)
    .replace(/\. 0$/, "")
    .replace(/: 0(?=,| ?}$)/g, "");
}
