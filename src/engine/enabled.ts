import { NARROW_CHOICE, type Transition } from "../protocol/index.js";
import { unreachable } from "../support/index.js";
import { isEnabled } from "./apply.js";
import { monitorsOf, runningMonitors } from "./arms.js";
import type { ReceiveIntent, SendIntent } from "./configuration.js";
import {
  type Action,
  type Configuration,
  findThread,
  isWaiting,
  type Monitor,
  monitorOf,
  peerSite,
  type Receipt,
  type Send,
  type Thread,
  threadAt,
} from "./configuration.js";
import { intentOf } from "./intent.js";
import { isNote, unmetDelivery } from "./rules/atomic.js";
import { unmetFreedom } from "./rules/memory.js";
import { awaitedMessage, needsNaming } from "./rules/receive.js";
import { offeredValues, offerIndex, unmetHandover, unmetPayload, unmetSender } from "./rules/send.js";
import { canServe, sessionStep } from "./rules/session.js";
import type { Location, Site } from "./site.js";
import { type Mode, makeStep, NO_STEPS, offers, type Step } from "./step.js";
import type { Value } from "./values.js";

/** Many accepts for many roles combine in exponentially many ways. Those past this limit can still be named. */
const MAX_INITS_PER_REQUEST = 1000;

export function enabled(configuration: Configuration, mode: Mode): Step[] {
  return [...forwardSteps(configuration, mode), ...backwardSteps(configuration, mode)];
}

export function forwardSteps(configuration: Configuration, mode: Mode): Step[] {
  const steps = configuration.system.requests.flatMap((request) => initSteps(configuration, request));
  for (const location of configuration.active)
    for (const step of threadSteps(configuration, threadAt(configuration, location), mode)) steps.push(step);
  return steps;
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
  const { system, active } = configuration;
  if (system.sharesEndpoints) return active;
  return system.hasForks ? active.filter((location) => location.site.root === site) : site.alone;
}

export function sendStep(actor: Location, transition: Transition): Step {
  return makeStep(transition.label === null ? "Out" : "Sel", actor, null, transition);
}

export function exchangeStep(actor: Location, partner: Location, transition: Transition): Step {
  return makeStep(transition.label === null ? "AC" : "AS", actor, partner, transition);
}

/** The step that takes the receiver's transition. */
export function receiveStep(actor: Location, transition: Transition): Step {
  const named = needsNaming(transition.source) ? transition : null;
  return makeStep(transition.label === null ? "In" : "Bra", actor, null, named);
}

/** The enabled forward steps that a thread takes alone or as the sender. */
export function threadSteps(configuration: Configuration, thread: Thread, mode: Mode): readonly Step[] {
  const intent = intentOf(thread);
  const actor = thread.location;
  switch (intent.kind) {
    case "send":
    case "receive": {
      const monitor = monitorOf(configuration, intent.site);
      if (!monitor.type.fork) return messageSteps(configuration, thread, intent, monitor, mode);
      const arms = runningMonitors(configuration, intent.site);
      return [
        ...forkingSteps(configuration, actor),
        ...arms.flatMap((arm) => messageSteps(configuration, thread, intent, arm, mode)),
      ];
    }
    case "If":
    case "Beta":
    case "Spawn": {
      const unfree = unmetFreedom(configuration, thread, monitorOf(configuration, actor.site));
      return unfree ? NO_STEPS : [makeStep(intent.kind, actor)];
    }
    case "Fork":
    case "Join":
      return forkingSteps(configuration, actor);
    case "failed":
    case "inaction":
    case "asking":
    case "silent":
      return NO_STEPS;
    default:
      return unreachable(intent);
  }
}

/** Whether the thread has a decoupled step. Of a wide choice, the first branch nearly always settles that. */
export function canStep(configuration: Configuration, thread: Thread): boolean {
  const intent = intentOf(thread);
  const transitions = intent.kind === "send" ? monitorOf(configuration, intent.site).type.transitions : [];
  const first = transitions.length > NARROW_CHOICE && sendStep(thread.location, transitions[0] as Transition);
  return (
    (first && isEnabled(configuration, first)) || threadSteps(configuration, thread, "decoupled").length > 0
  );
}

export function forkingSteps(configuration: Configuration, actor: Location): Step[] {
  return [makeStep("Fork", actor), makeStep("Join", actor)].filter((step) => isEnabled(configuration, step));
}

function messageSteps(
  configuration: Configuration,
  thread: Thread,
  intent: SendIntent | ReceiveIntent,
  monitor: Monitor,
  mode: Mode,
): readonly Step[] {
  if (intent.kind === "send")
    return (monitor.type.transitions.length > NARROW_CHOICE ? wideSendSteps : sendSteps)(
      configuration,
      thread,
      intent,
      monitor,
      mode,
    );
  let steps = NO_STEPS;
  if (monitor.type.kind !== "receive" || configuration.pending === 0) return steps;
  for (const transition of monitor.type.transitions) {
    const message = awaitedMessage(configuration, monitor, transition.pair);
    const step = message?.transition.label === transition.label && receiveStep(thread.location, transition);
    if (step && isEnabled(configuration, step)) steps = adding(steps, step);
  }
  return steps;
}

/** The status, the schedule and the screen all ask for the same state's steps. */
let lastWide: { readonly asked: readonly unknown[]; readonly steps: readonly Step[] } | undefined;

const wideSendSteps: typeof sendSteps = (...asked) => {
  if (!lastWide?.asked.every((part, at) => part === asked[at]))
    lastWide = { asked, steps: sendSteps(...asked) };
  return lastWide.steps;
};

/** It asks the rules' premises one by one, so that those which the steps share are asked once. */
function sendSteps(
  configuration: Configuration,
  thread: Thread,
  intent: SendIntent,
  monitor: Monitor,
  mode: Mode,
): readonly Step[] {
  const actor = thread.location;
  if (unmetSender(configuration, thread, intent.code, monitor)) return NO_STEPS;
  const { session, type } = monitor;
  let steps = NO_STEPS;
  for (const transition of type.transitions) {
    if (offerIndex(intent.code, transition) < 0) continue;
    const values = offeredValues(intent, transition, monitor);
    if (unmetPayload(values, transition, monitor) ?? unmetHandover(configuration, thread, intent, transition))
      continue;
    if (mode === "decoupled") steps = adding(steps, sendStep(actor, transition));
    else if (isNote(transition)) {
      const step = exchangeStep(actor, actor, transition);
      if (isEnabled(configuration, step)) steps = adding(steps, step);
    } else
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
  if (steps.length === 0) return [step];
  // Any other list is the one that began above.
  (steps as Step[]).push(step);
  return steps;
}

/** The step that undoes a send, a receipt or an internal action alone. A send or receipt must be marked. */
export function undoStep(action: Action): Step {
  if (action.kind === "send")
    return makeStep(action.transition.label === null ? "ROut" : "RSel", action.location);
  if (action.kind === "receipt")
    return makeStep(action.transition.label === null ? "RIn" : "RBra", action.location);
  return makeStep(INVERSES[action.kind], action.location);
}

const INVERSES = { If: "RIf", Beta: "RBeta", Spawn: "RSpawn", Fork: "RFork", Join: "RJoin" } as const;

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
  for (const session of configuration.sessions) {
    const monitors = monitorsOf(configuration, session);
    if (monitors.every(({ last }) => !last)) steps.push(sessionStep("RInit", session.request, session.sites));
    const lasts = monitors.flatMap(({ site, last }) => (last?.site === site ? last : []));
    for (const action of lasts) {
      if (threadAt(configuration, action.location).last !== action) continue;
      if (action.kind === "receipt") steps.push(undoExchangeStep(action, mode));
      if (action.kind === "receipt" || action.kind === "send") steps.push(markStep(action));
      steps.push(undoStep(action));
    }
  }
  return steps.filter((step) => offers(mode, step.rule) && isEnabled(configuration, step));
}
