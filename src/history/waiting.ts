// Who waits for whom, in a state that has no forward step.

import {
  addHeldEndpoints,
  answerOf,
  type Configuration,
  caseFor,
  intentOf,
  isOver,
  isResting,
  isWaiting,
  listensFor,
  monitorOf,
  partnersOf,
  peerSite,
  placeOfCode,
  runningMonitors,
  type Site,
  showSent,
  type Thread,
  threadAt,
} from "../engine/index.js";
import { printMessageType } from "../language/index.js";
import { isExcused, type Transition } from "../protocol/index.js";
import { placeOf } from "../support/index.js";
import type { Problem } from "./problem.js";
import { pendingMessages } from "./queue.js";
import { refusalOf, showDue, showExpected, showFirstAction } from "./refusal.js";

const DEADLOCK = { kind: "deadlock", expected: null, tried: null } as const;

export function deadlockProblems(configuration: Configuration): Problem[] {
  const threads = configuration.active.map((location) => threadAt(configuration, location));
  const unserved = configuration.system.requests.filter((request) => isWaiting(configuration, request));
  return [
    ...threads.flatMap((thread) => waitOf(configuration, thread, threads) ?? []),
    ...unreceived(configuration),
    ...unserved.map((request) => noPartner(configuration, request)),
  ];
}

/** The messages that a thread is ready to receive, in any of its running arms. */
export function awaitedBy(configuration: Configuration, thread: Thread): Transition[] {
  const intent = intentOf(thread);
  if (intent.kind !== "receive") return [];
  const due = runningMonitors(configuration, intent.site)
    .flatMap(({ type }) => (type.kind === "receive" ? type.transitions : []))
    .filter((transition) => listensFor(intent.code, transition));
  const handled = due.filter((transition) => caseFor(intent.code, transition));
  return handled.length > 0 ? handled : due;
}

function waitOf(configuration: Configuration, thread: Thread, threads: readonly Thread[]): Problem | null {
  const intent = intentOf(thread);
  if (intent.kind !== "send" && intent.kind !== "receive") return null;
  const { location, code } = thread;
  const { type, session, knowledge } = monitorOf(configuration, intent.site);
  if ((type.dormant || isExcused(knowledge)) && !refusalOf(configuration, thread)) return null;
  const due = intent.kind === "receive" ? awaitedBy(configuration, thread) : type.transitions.slice(0, 1);
  const peers = [...new Set(due.map((transition) => peerSite(session, transition)))];
  const expected = showDue(configuration, intent.site);
  const tried = showFirstAction(code);
  const mover = (site: Site): string => whoMoves(configuration, site, thread, threads);
  // Only a process has an action that reads well by itself.
  const what =
    code.origin.kind === "term"
      ? `at ${tried}`
      : `to send ${showExpected(type.fork ? (due[0]?.source ?? type) : type, printMessageType)}`;
  const isForPeers = peers.length > 0 && !refusalOf(configuration, thread);
  const awaited = isForPeers ? peers : [intent.site];
  const message = isForPeers
    ? `${location.name} waits for ${peers.map(({ role }) => role.name).join(" or ")} ${what}, but ${peers.map(mover).join(" and ")}`
    : `${location.name} waits at ${tried} for ${intent.site.role.name}'s monitor to pass ${expected}, but ${mover(intent.site)}`;
  return {
    kind: "deadlock",
    cause: "wait",
    location,
    message,
    at: placeOfCode(code),
    span: code.span,
    expected,
    tried,
    awaited: awaited.map((site) => (holderOf(configuration, site, thread, threads)?.location ?? site).name),
  };
}

/** A thread that holds the role's endpoint: the waiter itself only if no other does. */
function holderOf(
  configuration: Configuration,
  site: Site,
  waiter: Thread,
  threads: readonly Thread[],
): Thread | undefined {
  const candidates = configuration.system.sharesEndpoints
    ? threads
    : threads.filter(({ location }) => location.site.root === site.root);
  const holders = candidates.filter(({ code, environment }) =>
    addHeldEndpoints(code, environment, new Set()).has(site.root),
  );
  return holders.find((holder) => holder !== waiter) ?? holders[0];
}

/** Why the role that could end a wait does not. */
function whoMoves(
  configuration: Configuration,
  site: Site,
  waiter: Thread,
  threads: readonly Thread[],
): string {
  const role = site.role.name;
  if (isOver(configuration, monitorOf(configuration, site))) return `${role} has finished`;
  const holder = holderOf(configuration, site, waiter, threads);
  const other = holder !== waiter && holder;
  if (other && answerOf(other.code)?.op === "silent") return `${role} recorded no such send`;
  if (other) return `${other.location.name} is waiting too`;
  if (holder) return `${role}'s endpoint is in code that ${waiter.location.name} has not run yet`;
  return `${role}'s endpoint is in code that nobody has received`;
}

function unreceived(configuration: Configuration): Problem[] {
  const problems: Problem[] = [];
  for (const session of configuration.sessions) {
    const seen = new Set<unknown>();
    for (const send of pendingMessages(configuration, session)) {
      const { transition, location, code } = send;
      const receiver = peerSite(session, transition);
      const finished = isResting(configuration, monitorOf(configuration, receiver));
      // With no thread left to wait, an unfinished receiver's endpoint is itself in flight.
      if (seen.has(transition.pair) || (!finished && configuration.active.length > 0)) continue;
      seen.add(transition.pair);
      const sent = `${location.name}'s message ${showSent(send, 60)}`;
      const why = finished ? " has finished" : "'s endpoint is in code that nobody has received";
      const message = `${sent} is never received: ${receiver.role.name}${why}`;
      problems.push({
        ...DEADLOCK,
        cause: "unreceived",
        location,
        message,
        at: placeOfCode(code),
        span: code.span,
      });
    }
  }
  return problems;
}

function noPartner(configuration: Configuration, request: Site): Problem {
  const partners = partnersOf(configuration, request);
  const missing = request.protocol.roles.filter((role) => partners[role.index]?.length === 0);
  const awaited = missing.map((role) => role.name);
  const elsewhere = configuration.system.sites.find(
    (site) =>
      site.side === "accept" &&
      missing.includes(site.role) &&
      site.sharedName !== request.sharedName &&
      isWaiting(configuration, site),
  );
  const roles = awaited.join(", ");
  const message = `${request.name} waits on ${request.sharedName} for an accept of ${request.protocol.name} as ${roles}${elsewhere ? `; ${elsewhere.name} accepts as ${elsewhere.role.name}, but on ${elsewhere.sharedName}` : ""}`;
  const { location, span } = request;
  return { ...DEADLOCK, cause: "no-partner", location, message, at: placeOf(span), span, awaited };
}
