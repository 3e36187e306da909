// Whether a monitor refuses a thread's next action, and the words for it.
import {
  awaitedMessage,
  type Configuration,
  caseFor,
  Failure,
  fitAll,
  forkingSteps,
  intentOf,
  isEndpoint,
  isOfferOf,
  listensFor,
  type Monitor,
  monitorOf,
  type OfferCode,
  offeredValues,
  type ReceiveIntent,
  receiptFor,
  runningMonitors,
  type SendIntent,
  type Site,
  showCode,
  showMessage,
  showSent,
  showValue,
  strayOffer,
  type Thread,
  unmetAgreement,
  unmetHandover,
  unmetMessage,
  unmetPayload,
  type Value,
  valuesOf,
} from "../engine/index.js";
import { type Process, printMessageType, printProcess } from "../language/index.js";
import {
  isExcused,
  type LocalState,
  learnAgain,
  NARROW_CHOICE,
  narrowedTo,
  printLocalState,
  printTransition,
  type Transition,
} from "../protocol/index.js";
import type { Span } from "../support/index.js";

export type Cause = Failure["cause"] | "direction" | "label" | "value" | "guard" | "early" | "past-end";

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
  if (intent.kind === "Fork") return refusedFork(thread, monitorOf(configuration, thread.location.site));
  if (intent.kind !== "send" && intent.kind !== "receive") return null;
  const monitor = monitorOf(configuration, intent.site);
  return monitor.type.fork
    ? refusedByArms(configuration, thread, intent)
    : refusedMessage(configuration, thread, intent, monitor);
}

function refusedMessage(
  configuration: Configuration,
  thread: Thread,
  intent: SendIntent | ReceiveIntent,
  monitor: Monitor,
): Refusal | null {
  if (monitor.type.kind === "end") return refused(intent, "past-end", "its part of the protocol is over");
  if (monitor.type.kind !== intent.kind)
    return refused(intent, "direction", `it must ${monitor.type.kind}, not ${intent.kind}`);
  return intent.kind === "send"
    ? (refusedSend(intent, monitor) ?? refusedHandover(configuration, thread, intent, monitor))
    : refusedReceipt(configuration, intent, monitor);
}

function refusedFork({ code }: Thread, { site, type }: Monitor): Refusal | null {
  const [has, wanted] = [code.kind === "par" ? code.arms.length : 0, type.fork?.arms.length];
  if (type.kind === "fork" && has === wanted) return null;
  const reason =
    type.kind === "fork" ? `the role has ${wanted} arms here, not ${has}` : "the role has no arms here";
  return { cause: "direction", reason, span: code.span, site };
}

/** A thread that acts on several arms is refused if every arm that it may mean refuses it. */
function refusedByArms(
  configuration: Configuration,
  thread: Thread,
  intent: SendIntent | ReceiveIntent,
): Refusal | null {
  const monitors = runningMonitors(configuration, intent.site);
  const isBusy = ({ type, tagged }: Monitor): boolean =>
    tagged || type.kind === "fork" || Boolean(type.fork?.call);
  if (monitors.some(isBusy) || forkingSteps(configuration, thread.location).length > 0) return null;
  const isMeant = (transition: Transition): boolean =>
    intent.kind === "send"
      ? intent.code.offers.some((offer) => isOfferOf(offer, transition))
      : listensFor(intent.code, transition) && caseFor(intent.code, transition) !== undefined;
  const refusals = monitors
    .filter(({ type }) => type.kind === intent.kind && type.transitions.some(isMeant))
    .map((monitor) => refusedMessage(configuration, thread, intent, monitor));
  if (refusals.includes(null)) return null;
  return refusals[0] ?? refused(intent, "label", "none of its arms has that next");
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

/** For a wide generated choice, the place at which its samples were last found to fit. */
const fittingChoices = new WeakMap<SendIntent["code"], LocalState>();

function refusedSend(intent: SendIntent, monitor: Monitor): Refusal | null {
  const { code } = intent;
  if (code.offers.length <= NARROW_CHOICE || monitor.knowledge || code.origin.kind !== "generated")
    return refusedOffers(intent, monitor);
  if (fittingChoices.get(code) === monitor.type) return null;
  const refusal = refusedOffers(intent, monitor);
  if (!refusal) fittingChoices.set(code, monitor.type);
  return refusal;
}

function refusedOffers(intent: SendIntent, monitor: Monitor): Refusal | null {
  const { type } = monitor;
  const stray = strayOffer(intent.code, type);
  if (stray) {
    const message =
      stray.label === null ? "message without a label" : `label ${showMessage(stray.label, [])}`;
    const reason = `the type has no ${message}${stray.peer === null ? "" : ` for ${showMessage(stray.peer, [])}`} here`;
    return refused(intent, "label", reason, intent.code.offers.length > 1 ? stray.span : undefined);
  }
  if (monitor.knowledge && intent.code.origin.kind === "generated") return refusedChoice(intent, monitor);
  for (let index = 0; index < intent.values.length; index++) {
    const values = intent.values[index] as readonly Value[] | Failure;
    if (values instanceof Failure) return failed(values);
    const offer = intent.code.offers[index] as OfferCode;
    let misfit: string | null = null;
    let fits = false;
    for (const transition of narrowedTo(type.transitions, offer.label)) {
      if (!isOfferOf(offer, transition)) continue;
      misfit = unmetPayload(values, transition, monitor);
      if (misfit === null) break;
      fits = fitAll(values, transition.payload);
      if (!fits) misfit = `does not fit ${printMessageType(transition)}: ${misfit}`;
    }
    if (misfit === null) continue;
    if (fits) return refused(intent, "guard", `${showMessage(offer.label, values, 60)}: ${misfit}`);
    const endpoint = values.find(isEndpoint);
    return endpoint
      ? refused(
          intent,
          "endpoint",
          `the endpoint ${showValue(endpoint)} can only travel inside a code value, or as a chan(T)`,
        )
      : refused(intent, "value", `${showMessage(offer.label, values, 60)} ${misfit}`);
  }
  return null;
}

function refusedHandover(
  configuration: Configuration,
  thread: Thread,
  intent: SendIntent,
  { type }: Monitor,
): Refusal | null {
  if (!configuration.system.sharesEndpoints) return null;
  for (const transition of type.transitions) {
    const isOffered = narrowedTo(intent.code.offers, transition.label).some((offer) =>
      isOfferOf(offer, transition),
    );
    const unmet = isOffered && unmetHandover(configuration, thread, intent, transition);
    if (unmet) return refused(intent, "endpoint", unmet);
  }
  return null;
}

/** A generated role offers every label, so it is stuck only if the guards leave it none. */
function refusedChoice(intent: SendIntent, monitor: Monitor): Refusal | null {
  const reasons: string[] = [];
  for (const transition of monitor.type.transitions) {
    const reason = unmetPayload(offeredValues(intent, transition, monitor), transition, monitor);
    if (!reason) return null;
    reasons.push(reason);
  }
  if (isExcused(monitor.knowledge)) return null;
  return refused(intent, "guard", `every message: ${reasons.slice(0, SHOWN_TRANSITIONS).join("; ")}`);
}

function refusedReceipt(
  configuration: Configuration,
  intent: ReceiveIntent,
  monitor: Monitor,
): Refusal | null {
  const disagreement = unmetAgreement(intent.code, monitor.type);
  if (disagreement) return refused(intent, "label", disagreement);
  if (configuration.pending === 0) return null;
  const { type } = monitor;
  const pairs = new Set(
    type.transitions.filter((one) => listensFor(intent.code, one)).map(({ pair }) => pair),
  );
  let stuck: Refusal | null = null;
  let isOpen = false;
  for (const pair of pairs) {
    const message = awaitedMessage(configuration, monitor, pair);
    const unmet = message && unmetMessage(intent.code, monitor, message.transition, valuesOf(message));
    if (!message || !unmet) {
      isOpen = true;
      continue;
    }
    const receipt = receiptFor(type, message.transition);
    const isGuarded =
      receipt && monitor.knowledge && !learnAgain(monitor.knowledge, receipt, valuesOf(message));
    const refusal = isGuarded
      ? refused(intent, "guard", `${pair.from.name}'s ${showSent(message, 60)}: ${unmet}`)
      : refused(intent, "label", `${pair.from.name} sent ${showSent(message, 60)}, and ${unmet}`);
    // A message that the type or its guards do not take yet may only be early, while another sender's is due.
    if (receipt && !isGuarded) return refusal;
    stuck ??= refusal;
  }
  return isOpen ? null : stuck;
}

/** What a role may do next, in each of its running arms. */
export function showDue(configuration: Configuration, site: Site): string {
  const monitors = runningMonitors(configuration, site);
  const open = monitors.filter(({ type }) => type.transitions.length > 0 || type.kind === "fork");
  return (open.length > 0 ? open : monitors.slice(0, 1)).map(({ type }) => showExpected(type)).join(" or ");
}

/** What a monitor expects next, such as `B!<share>` or `Q+ping(int) or Q+stop`. */
export function showExpected(
  type: LocalState,
  print: (transition: Transition) => string = printTransition,
): string {
  if (type.fork) return printLocalState(type, 60);
  const { transitions } = type;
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
  else if (term.kind === "assert" || term.kind === "par") head = { ...term, next: stop };
  return printProcess(head, 80)
    .replace(/\. 0$/, "")
    .replace(/: 0(?=,| ?}$)/g, "");
}
