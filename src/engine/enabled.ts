import type { Transition } from "../types/protocol.js";
import { isEnabled } from "./apply.js";
import {
  type Action,
  type Configuration,
  isWaiting,
  monitorOf,
  peerSite,
  type Receipt,
  type Send,
  type Thread,
  threadAt,
} from "./configuration.js";
import { intentOf } from "./intent.js";
import { awaitedMessage } from "./rules/receive.js";
import { offerIndex } from "./rules/send.js";
import { canServe, sessionStep } from "./rules/session.js";
import { type Mode, makeStep, NO_STEPS, offers, type Step } from "./step.js";
import type { Location, Site } from "./system.js";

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
  let steps = NO_STEPS;
  if (intent.kind === "If" || intent.kind === "Beta" || intent.kind === "Spawn")
    return adding(configuration, steps, makeStep(intent.kind, actor));
  if (intent.kind !== "send" && intent.kind !== "receive") return steps;
  const monitor = monitorOf(configuration, intent.site);
  if (monitor.type.kind !== intent.kind) return steps;
  if (intent.kind === "receive") {
    const message = awaitedMessage(configuration, monitor);
    return message ? adding(configuration, steps, receiveStep(actor, message)) : steps;
  }
  for (const transition of monitor.type.transitions) {
    if (offerIndex(intent.code, transition) < 0) continue;
    if (mode === "decoupled") steps = adding(configuration, steps, sendStep(actor, transition));
    else
      for (const partner of contenders(configuration, peerSite(monitor.session, transition)))
        steps = adding(configuration, steps, exchangeStep(actor, partner, transition));
  }
  return steps;
}

/** There is nearly always one step, and an array that is pushed to would be made with room for seventeen. */
function adding(configuration: Configuration, steps: readonly Step[], step: Step): readonly Step[] {
  if (!isEnabled(configuration, step)) return steps;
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
