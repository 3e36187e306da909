import { type Configuration, channelOf, monitorOf, type Send, type Site } from "../../engine/index.js";
import type { Pair } from "../../protocol/index.js";

/** How many of the messages that a site has sent on a pair are in flight. */
export function queueLength(configuration: Configuration, sender: Site, pair: Pair): number {
  const { newest, received } = channelOf(configuration, monitorOf(configuration, sender).session, pair);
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

/** Names the queue that a site fills on a pair, whichever session the site is in. */
export function queueId(sender: Site, pair: Pair): number {
  return sender.index * 2 ** 24 + pair.index;
}
