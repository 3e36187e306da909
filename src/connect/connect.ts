import { fileURLToPath } from "node:url";
import {
  describeUnknownRole,
  loadProgram,
  type Merge,
  type Protocol,
  requireProjectable,
} from "../protocol/index.js";
import { isObject, UsageError } from "../support/index.js";
import { type Connection, MonitoredSession } from "./connection.js";
import { type Channel, createLinks } from "./links.js";
import { createRecorder, type TraceTarget } from "./recorder.js";

export interface ConnectOptions {
  /** A file in any notation, or what `loadProtocol` gave. A server loads it once for all its sessions. */
  readonly protocol: string | URL | Protocol | { readonly main: Protocol };
  readonly role: string;
  /** One for all peers, or one for each by its name. The session closes them when it ends. */
  readonly transport: Channel | Readonly<Record<string, Channel>>;
  readonly trace?: TraceTarget;
  /** Names the session in the trace. With it, a trace file is added to; without it, started afresh. */
  readonly session?: string;
  /** The largest frame that may leave or arrive: 1 MiB unless given. */
  readonly maxFrameBytes?: number;
}

const DEFAULT_MAX_FRAME_BYTES = 1024 * 1024;

/** The file's main protocol, or the one that `protocol` names. */
export function loadProtocol(
  file: string | URL,
  options: { readonly protocol?: string; readonly merge?: Merge } = {},
): Protocol {
  const { main } = loadProgram(file instanceof URL ? fileURLToPath(file) : file, options);
  requireProjectable(main);
  return main;
}

/** Plays one role of a protocol over real transports, with a monitor on both directions. */
export function connect(options: ConnectOptions): Connection {
  const protocol = protocolOf(options.protocol);
  const role = protocol.roles.find(({ name }) => name === options.role);
  if (!role) throw new UsageError(describeUnknownRole(protocol, String(options.role)));
  const { transport, trace, session, maxFrameBytes = DEFAULT_MAX_FRAME_BYTES } = options;
  const links = createLinks(protocol, role, transport);
  const recorder = trace ? createRecorder(trace, session !== undefined) : undefined;
  return new MonitoredSession({ role, links, recorder, session, maxFrameBytes });
}

function protocolOf(given: ConnectOptions["protocol"]): Protocol {
  if (typeof given === "string" || given instanceof URL) return loadProtocol(given);
  // Plain JavaScript can pass anything.
  const protocol = isObject(given) && "main" in given ? given.main : given;
  if (isObject(protocol) && Array.isArray(protocol.roles)) return protocol as Protocol;
  throw new TypeError("`protocol` must be a file's path or URL, or what `loadProtocol` gave");
}
