import type { Protocol, Role } from "../protocol/index.js";
import { Inbox } from "./inbox.js";
import { messagePortTransport } from "./ports.js";
import { webSocketTransport } from "./sockets.js";
import type { PortLike, SocketLike, Transport } from "./transport.js";

/** A port or a socket stands for its transport. */
export type Channel = Transport | PortLike | SocketLike;

/** A transport, with the peers that it reaches. If there are several, its frames say whom they are from. */
export interface Link {
  readonly transport: Transport;
  readonly peers: string[];
}

/** The link to each peer of the role, by name. */
export function createLinks(
  protocol: Protocol,
  role: Role,
  channels: Channel | Readonly<Record<string, Channel>>,
): Map<string, Link> {
  const peers = protocol.pairs.flatMap(({ from, to }) => (from === role ? [to] : to === role ? [from] : []));
  const byChannel = new Map<Channel, Link>();
  const links = new Map<string, Link>();
  for (const { name: peer } of new Set(peers)) {
    const channel = peer === role.name ? loopback() : isChannel(channels) ? channels : channels?.[peer];
    if (!isChannel(channel))
      throw new TypeError(
        `${role.name} talks to ${peer}, but \`transport\` has no transport, port or socket for it`,
      );
    const link = byChannel.get(channel) ?? { transport: transportOf(channel), peers: [] };
    link.peers.push(peer);
    byChannel.set(channel, link);
    links.set(peer, link);
  }
  return links;
}

/** A role that calls a nested protocol and invites nobody sends the invitation to itself. */
function loopback(): Transport {
  const inbox = new Inbox();
  return { send: (frame) => inbox.put(frame), receive: () => inbox.take(), close: () => inbox.end() };
}

function isChannel(value: unknown): value is Channel {
  const { send, postMessage } = Object(value);
  return typeof send === "function" || typeof postMessage === "function";
}

function transportOf(channel: Channel): Transport {
  if ("receive" in channel) return channel;
  return "postMessage" in channel ? messagePortTransport(channel) : webSocketTransport(channel);
}
