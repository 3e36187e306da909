import {
  type Configuration,
  channelOf,
  findThread,
  isWaiting,
  type Monitor,
  monitorOf,
  oldestPending,
  peerSite,
  receiptFor,
  runningMonitors,
  type Send,
  type Session,
  type Site,
} from "../../engine/index.js";
import type { Pair } from "../../protocol/index.js";

export const NOBODY: readonly Site[] = [];

/** How many messages of a pair are in flight, in the session of a site. */
export function queueLength(configuration: Configuration, site: Site, pair: Pair): number {
  const { newest, received } = channelOf(configuration, monitorOf(configuration, site).session, pair);
  return (newest?.depth ?? 0) - received;
}

/** Pair by pair, the newest first. */
export function messagesInFlight(configuration: Configuration): Send[] {
  const messages: Send[] = [];
  for (const session of configuration.sessions)
    for (const pair of session.request.protocol.pairs) {
      if (messages.length === configuration.pending) return messages;
      const { newest, received } = channelOf(configuration, session, pair);
      for (let message = newest; message && message.depth > received; message = message.previous)
        messages.push(message);
    }
  return messages;
}

/** All but the called sessions that are over, which have no bearing on what follows. */
export function liveSessions(configuration: Configuration): readonly Session[] {
  const isOver = (site: Site): boolean =>
    !isWaiting(configuration, site) &&
    monitorOf(configuration, site).type.kind === "end" &&
    (findThread(configuration, site.location)?.code.kind ?? "inaction") === "inaction";
  return configuration.sessions.filter(
    (session) =>
      !session.invitations ||
      !session.sites.every(isOver) ||
      session.request.protocol.pairs.some((pair) => queueLength(configuration, session.request, pair) > 0),
  );
}

export function isInCall(configuration: Configuration): boolean {
  const atCall = (site: Site): boolean =>
    runningMonitors(configuration, site).some(({ type }) => type.fork?.call);
  return liveSessions(configuration).some(({ invitations, sites }) => invitations || sites.some(atCall));
}

/** Those whose next message the monitor may have to wait for. */
export function sendersFor(configuration: Configuration, { type, session }: Monitor): readonly Site[] {
  if (type.kind !== "receive") return NOBODY;
  const { rejection, local } = session.request.protocol;
  // The first messages of a role's arms may come in any order.
  const mayRace = rejection || local || type.transitions.some(({ opensArms }) => opensArms);
  let senders = NOBODY;
  let previous: Pair | undefined;
  for (const transition of type.transitions) {
    if (transition.pair === previous) continue;
    previous = transition.pair;
    const message = oldestPending(channelOf(configuration, session, transition.pair));
    if (!message) senders = senders.concat(peerSite(session, transition));
    // Receive validity says that no rival of this message can come.
    else if (!mayRace && receiptFor(type, message.transition)) return NOBODY;
  }
  return senders;
}
