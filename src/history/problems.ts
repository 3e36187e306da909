import {
  addCarriedEndpoints,
  addHeldEndpoints,
  allThreads,
  answerOf,
  type Configuration,
  canStep,
  findThread,
  hasSeveralSenders,
  initSteps,
  intentOf,
  isOver,
  isResting,
  isWaiting,
  type Location,
  type Monitor,
  monitorOf,
  monitorsOf,
  peerSite,
  type Site,
  type Step,
  type Thread,
  threadAt,
  threadSteps,
  valuesOf,
} from "../engine/index.js";
import { describeAct } from "../protocol/index.js";
import { placeOf } from "../support/index.js";
import { departureOf } from "./global/departure.js";
import type { Problem } from "./problem.js";
import { pendingMessages } from "./queue.js";
import { type Refusal, refusalOf, showDue, showFirstAction } from "./refusal.js";
import { awaitedBy, deadlockProblems } from "./waiting.js";

/** Only `outcomeUnder` a discipline gives `exhausted`: a thread must choose, and every label is forgotten. */
export type Status = "running" | "done" | "violation" | "deadlock" | "exhausted";

export interface Outcome {
  readonly status: Status;
  readonly problems: readonly Problem[];
}

const NONE: readonly Problem[] = [];

export function outcomeOf(configuration: Configuration, found = violations(configuration)): Outcome {
  if (found.length > 0) return { status: "violation", problems: found };
  if (configuration.marks > 0 || canGoOn(configuration)) return { status: "running", problems: NONE };
  const stuck = deadlockProblems(configuration);
  if (stuck.length > 0) return { status: "deadlock", problems: stuck };
  // Nothing is stuck, so whatever is unfinished is a trace that stops early.
  return { status: isFinished(configuration) ? "done" : "running", problems: NONE };
}

function canGoOn(configuration: Configuration): boolean {
  const moves = (location: Location): boolean => {
    const thread = threadAt(configuration, location);
    return thread.code.kind === "asking" || canStep(configuration, thread);
  };
  return (
    configuration.active.some(moves) ||
    configuration.system.requests.some((request) => initSteps(configuration, request).length > 0)
  );
}

function isFinished(configuration: Configuration): boolean {
  const atEnd = (site: Site): boolean => isResting(configuration, monitorOf(configuration, site));
  return configuration.pending === 0 && configuration.sessions.every(({ sites }) => sites.every(atEnd));
}

export function violations(configuration: Configuration): readonly Problem[] {
  const refused = refusedThreads(configuration);
  const departed = departures(configuration);
  return departed.length > 0 ? [...departed, ...refused] : refused;
}

/** For each session that has left its global type, the step with which it did. */
export function departures(configuration: Configuration): Problem[] {
  return configuration.sessions.flatMap((session): Problem[] => {
    const action = departureOf(configuration, session);
    if (!action) return [];
    const { location, code, kind, transition } = action;
    const act = describeAct({ ...transition, op: kind === "send" ? "send" : "receive" });
    const message = `${act}, which leaves the global type: no run of ${session.request.protocol.name} has it beside what the others have done`;
    const at = answerOf(code)?.at ?? placeOf(code.span);
    return [
      {
        kind: "violation",
        cause: "departure",
        location,
        message,
        at,
        span: code.span,
        expected: null,
        tried: null,
      },
    ];
  });
}

/** The violations that monitors and expressions find, which depend on the present alone. */
export function refusedThreads(configuration: Configuration): readonly Problem[] {
  const refusals = new Map<Thread, Refusal>();
  for (const location of configuration.active) {
    const thread = threadAt(configuration, location);
    const refusal = refusalOf(configuration, thread);
    if (refusal) refusals.set(thread, refusal);
  }
  const problems: Problem[] = [];
  for (const [thread, refusal] of refusals)
    if (!refusal.site || !couldStillMove(configuration, refusal.site, refusals))
      problems.push(violation(configuration, thread, refusal));
  for (const session of configuration.sessions)
    for (const { site } of monitorsOf(configuration, session))
      if (isLeftOpen(configuration, site) && !couldStillMove(configuration, site, refusals))
        problems.push(finishedEarly(configuration, monitorOf(configuration, site)));
  return problems;
}

/** Whether a forward step may have led to a violation. Without shared endpoints it takes constant time. */
export function mayHaveViolated(
  after: Configuration,
  { actor, partner, transition, accepts }: Step,
): boolean {
  const { sharesEndpoints, hasForks } = after.system;
  if (accepts || sharesEndpoints || actor.site.protocol.rejection || (hasForks && !partner)) return true;
  const receiver =
    partner ?? (transition && peerSite(monitorOf(after, actor.site).session, transition).location);
  return isSuspect(after, actor) || (receiver !== null && isSuspect(after, receiver));
}

function isSuspect(configuration: Configuration, location: Location): boolean {
  return (
    isLeftOpen(configuration, location.site) ||
    refusalOf(configuration, threadAt(configuration, location)) !== null
  );
}

/** The site's own thread is `0`, but its monitor is not at `end`. */
function isLeftOpen(configuration: Configuration, site: Site): boolean {
  return (
    findThread(configuration, site.location)?.code.kind === "inaction" &&
    !isOver(configuration, monitorOf(configuration, site))
  );
}

/** A thread that this very monitor refuses cannot be the one that moves it on. */
function couldStillMove(
  configuration: Configuration,
  site: Site,
  refusals: ReadonlyMap<Thread, Refusal>,
): boolean {
  if (!configuration.system.sharesEndpoints || isWaiting(configuration, site)) return false;
  const held = new Set<Site>();
  for (const location of configuration.active) {
    const thread = threadAt(configuration, location);
    if (refusals.get(thread)?.site === site) continue;
    if (addHeldEndpoints(thread.code, thread.environment, held).has(site.root)) return true;
  }
  for (const message of pendingMessages(configuration, monitorOf(configuration, site).session))
    if (addCarriedEndpoints(valuesOf(message), held).has(site.root)) return true;
  return false;
}

function violation(
  configuration: Configuration,
  thread: Thread,
  { cause, reason, span, site }: Refusal,
): Problem {
  const { location, code } = thread;
  const at = answerOf(code)?.at ?? placeOf(span);
  const tried = showFirstAction(code);
  if (!site)
    return {
      kind: "violation",
      cause,
      location,
      message: `${location.name}: ${reason}`,
      at,
      span,
      expected: null,
      tried,
    };
  const expected = showDue(configuration, site);
  const objection = cause === "guard" ? `refuses ${reason}` : `expects ${expected}: ${reason}`;
  const message = `${location.name} tries ${tried}, but ${site.role.name}'s monitor ${objection}`;
  return { kind: "violation", cause, location, message, at, span, expected, tried };
}

function finishedEarly(configuration: Configuration, { site, last }: Monitor): Problem {
  const { location, code } =
    lastHolder(configuration, site) ?? threadAt(configuration, last?.location ?? site.location);
  const expected = showDue(configuration, site);
  const dropped = code.kind === "inaction" ? "finishes early" : `drops the endpoint of ${site.role.name}`;
  const message = `${location.name} ${dropped}: ${site.role.name}'s monitor still expects ${expected}`;
  const at = answerOf(code)?.at ?? placeOf(code.span);
  return { kind: "violation", cause: "early", location, message, at, span: code.span, expected, tried: "0" };
}

/** The thread that had the endpoint until its last action, such as one that received it in code and never ran that. */
function lastHolder(configuration: Configuration, site: Site): Thread | undefined {
  const lost = allThreads(configuration).flatMap(({ last }) => {
    if (!last) return [];
    const held = addHeldEndpoints(last.code, last.environment, new Set());
    if (last.kind === "receipt") addCarriedEndpoints(valuesOf(last.message), held);
    return held.has(site) ? [last] : [];
  });
  const newest = lost.sort((a, b) => b.time - a.time)[0];
  return newest && findThread(configuration, newest.location);
}

/** Whether the thread's monitor refuses it for now, or it waits for a message; for the Processes pane. */
export function waitsFor(configuration: Configuration, thread: Thread): string | null {
  const intent = intentOf(thread);
  if (intent.kind !== "receive" || threadSteps(configuration, thread, "decoupled").length > 0) return null;
  const { type } = monitorOf(configuration, intent.site);
  if (type.kind === "receive" && !answerOf(thread.code) && !hasSeveralSenders(type))
    return type.transitions[0]?.peer.name ?? null;
  const peers = awaitedBy(configuration, thread).map(({ peer }) => peer.name);
  return [...new Set(peers)].join(" or ") || null;
}
