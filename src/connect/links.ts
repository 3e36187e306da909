import type { Protocol, Role } from "../protocol/index.js";
import { excerpt } from "../support/index.js";
import type { Frame } from "./frames.js";
import { Inbox } from "./inbox.js";
import type { PortLike, SocketLike, Transport } from "./transport.js";
import { messagePortTransport, webSocketTransport } from "./transports.js";

/** A port or a socket stands for its transport. */
export type Channel = Transport | PortLike | SocketLike;

/** The way to one peer. */
export interface Link {
  readonly peer: string;
  readonly transport: Transport;
  /** The links that share the transport, by peer. Its frames say whom they are from. */
  readonly sharing: ReadonlyMap<string, Link>;
  /** Frames of this peer that came while another was awaited. */
  readonly early: Inbox;
}

/** A link for each peer of the role, by name. */
export function createLinks(
  protocol: Protocol,
  role: Role,
  channels: Channel | Readonly<Record<string, Channel>>,
): Map<string, Link> {
  const peers = protocol.pairs.flatMap(({ from, to }) => (from === role ? [to] : to === role ? [from] : []));
  const groups = new Map<Channel, { transport: Transport; sharing: Map<string, Link> }>();
  const links = new Map<string, Link>();
  for (const { name: peer } of new Set(peers)) {
    const channel = isChannel(channels) ? channels : channels?.[peer];
    if (!isChannel(channel))
      throw new TypeError(
        `${role.name} talks to ${peer}, but \`transport\` has no transport, port or socket for it`,
      );
    const group = groups.get(channel) ?? {
      transport: transportOf(channel),
      sharing: new Map<string, Link>(),
    };
    const link = { peer, ...group, early: new Inbox() };
    group.sharing.set(peer, link);
    groups.set(channel, group);
    links.set(peer, link);
  }
  return links;
}

/** The frame, if it is from the link's peer; nothing if it is another link's or role's; else what is wrong. */
export function route(link: Link, role: Role, frame: Frame, text: string): Frame | string | undefined {
  const { from = link.peer, to = role.name } = frame;
  // On a bus, everybody hears every frame.
  if (to !== role.name) return undefined;
  if (from === link.peer) return frame;
  const sender = link.sharing.get(from);
  sender?.early.put(text);
  return sender ? undefined : `a frame that claims to be from ${excerpt(from)}`;
}

function isChannel(value: unknown): value is Channel {
  const { send, postMessage } = Object(value);
  return typeof send === "function" || typeof postMessage === "function";
}

function transportOf(channel: Channel): Transport {
  if ("receive" in channel) return channel;
  return "postMessage" in channel ? messagePortTransport(channel) : webSocketTransport(channel);
}
