import type { Failure, Transition } from "../protocol/index.js";
import { isEnabled } from "./apply.js";
import {
  type Action,
  type Configuration,
  findThread,
  isWaiting,
  monitorOf,
  peerSite,
  type Receipt,
  type Send,
  type Thread,
  threadAt,
} from "./configuration.js";
import { intentOf, type SendIntent } from "./intent.js";
import { unmetDelivery } from "./rules/atomic.js";
import { unmetFreedom } from "./rules/memory.js";
import { awaitedMessage } from "./rules/receive.js";
import { offerIndex, unmetPayload, unmetSender } from "./rules/send.js";
import { canServe, sessionStep } from "./rules/session.js";
import { type Mode, makeStep, NO_STEPS, offers, type Step } from "./step.js";
import type { Location, Site } from "./system.js";
import type { Value } from "./values.js";

/** Many accepts for many roles combine in exponentially many ways. Those past this limit can still be named. */
const MAX_INITS_PER_REQUEST = 1000;

export function enabled(configuration: Configuration, mode: Mode): Step[] {
  return [...forwardSteps(configuration, mode), ...backwardSteps(configuration, mode)];
}

export function forwardSteps(configuration: Configuration, mode: Mode): Step[] {
  return [
    ...configuration.system.requests.flatMap((request) => initSteps(configuration, request)),
    ...configuration.active.flatMap((location) =>
      threadSteps(configuration, threadAt(configuration, location), mode),
    ),
  ];
}

/** The waiting accepts that could join a request, by the index of their role. */
export function partnersOf(configuration: Configuration, request: Site): Site[][] {
  const partners = request.protocol.roles.map((role): Site[] => (role === request.role ? [request] : []));
  for (const site of configuration.system.sites)
    if (site.role !== request.role && canServe(site, request) && isWaiting(configuration, site))
      partners[site.role.index]?.push(site);
  return partners;
}

export function initSteps(configuration: Configuration, request: Site): Step[] {
  if (!isWaiting(configuration, request)) return [];
  let casts: Site[][] = [[]];
  for (const candidates of partnersOf(configuration, request))
    casts = casts
      .flatMap((cast) => candidates.map((site) => [...cast, site]))
      .slice(0, MAX_INITS_PER_REQUEST);
  return casts.map((cast) => sessionStep("Init", request, cast));
}

/** The threads that may want to act on a site's endpoint. */
export function contenders(configuration: Configuration, site: Site): readonly Location[] {
  return configuration.system.sharesEndpoints ? configuration.active : site.alone;
}

export function sendStep(actor: Location, transition: Transition): Step {
  return makeStep(transition.label === null ? "Out" : "Sel", actor, null, transition);
}

export function exchangeStep(actor: Location, partner: Location, transition: Transition): Step {
  return makeStep(transition.label === null ? "AC" : "AS", actor, partner, transition);
}

export function receiveStep(actor: Location, message: Send): Step {
  return makeStep(message.transition.label === null ? "In" : "Bra", actor);
}

/** The enabled forward steps that a thread takes alone or as the sender. */
export function threadSteps(configuration: Configuration, thread: Thread, mode: Mode): readonly Step[] {
  const intent = intentOf(thread);
  const actor = thread.location;
  if (intent.kind === "send") return sendSteps(configuration, thread, intent, mode);
  if (intent.kind === "If" || intent.kind === "Beta" || intent.kind === "Spawn") {
    const unfree = unmetFreedom(configuration, thread, monitorOf(configuration, actor.site));
    return unfree ? NO_STEPS : [makeStep(intent.kind, actor)];
  }
  if (intent.kind !== "receive") return NO_STEPS;
  const monitor = monitorOf(configuration, intent.site);
  const message = monitor.type.kind === "receive" ? awaitedMessage(configuration, monitor) : null;
  const step = message && receiveStep(actor, message);
  return step && isEnabled(configuration, step) ? [step] : NO_STEPS;
}

/** It asks the rules' premises one by one, so that those which the steps share are asked once. */
function sendSteps(
  configuration: Configuration,
  thread: Thread,
  intent: SendIntent,
  mode: Mode,
): readonly Step[] {
  const actor = thread.location;
  const monitor = monitorOf(configuration, intent.site);
  if (unmetSender(configuration, thread, intent.code, monitor)) return NO_STEPS;
  const { session, type } = monitor;
  let steps = NO_STEPS;
  for (const transition of type.transitions) {
    const offer = offerIndex(intent.code, transition);
    if (offer < 0) continue;
    const values = intent.values[offer] as readonly Value[] | Failure;
    if (unmetPayload(values, transition)) continue;
    if (mode === "decoupled") steps = adding(steps, sendStep(actor, transition));
    else
      for (const partner of contenders(configuration, peerSite(session, transition)))
        if (
          !unmetDelivery(
            configuration,
            findThread(configuration, partner),
            session,
            transition,
            values as Value[],
          )
        )
          steps = adding(steps, exchangeStep(actor, partner, transition));
  }
  return steps;
}

/** There is nearly always one step, and an array that is pushed to would be made with room for seventeen. */
function adding(steps: readonly Step[], step: Step): readonly Step[] {
  return steps.length === 0 ? [step] : [...steps, step];
}

/** The step that undoes a send, a receipt or an internal action alone. A send or receipt must be marked. */
export function undoStep(action: Action): Step {
  if (action.kind === "send")
    return makeStep(action.transition.label === null ? "ROut" : "RSel", action.location);
  if (action.kind === "receipt")
    return makeStep(action.transition.label === null ? "RIn" : "RBra", action.location);
  return makeStep(
    action.kind === "If" ? "RIf" : action.kind === "Beta" ? "RBeta" : "RSpawn",
    action.location,
  );
}

export function markStep(action: Send | Receipt): Step {
  return makeStep(action.kind === "send" ? "RollOut" : "RollIn", action.location);
}

/** RAC or RAS in atomic mode, RollS or RollC in decoupled mode. */
export function undoExchangeStep({ message, location }: Receipt, mode: Mode): Step {
  const plain = message.transition.label === null;
  const rule = mode === "atomic" ? (plain ? "RAC" : "RAS") : plain ? "RollS" : "RollC";
  return makeStep(rule, message.location, location);
}

/** Only an action that is last on its monitor can be undone, so finished threads need no search. */
export function backwardSteps(configuration: Configuration, mode: Mode): Step[] {
  const steps: Step[] = [];
  for (const { request, sites } of configuration.sessions) {
    const lasts = sites.flatMap((site) => monitorOf(configuration, site).last ?? []);
    if (lasts.length === 0) steps.push(sessionStep("RInit", request, sites));
    for (const action of lasts) {
      if (threadAt(configuration, action.location).last !== action) continue;
      if (action.kind === "receipt") steps.push(undoExchangeStep(action, mode));
      if (action.kind === "receipt" || action.kind === "send") steps.push(markStep(action));
      steps.push(undoStep(action));
    }
  }
  return steps.filter((step) => offers(mode, step.rule) && isEnabled(configuration, step));
}
