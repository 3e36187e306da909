// Where a tap listens, and what it passes traffic on to.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, isIP, type Server, type Socket } from "node:net";
import { connect as connectSecurely } from "node:tls";
import { UsageError } from "../../support/index.js";
import type { Tap } from "./connection.js";
import { causeOf } from "./file.js";
import { frameWatcher, relay, type Watcher } from "./relay.js";

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** Gives the address that it got, as `HOST:PORT`. */
export async function listen(server: Server, { host, port }: Address, tap: Tap): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (failure) {
    throw new UsageError(`cannot listen on ${host}:${port}: ${causeOf(failure)}`);
  }
  server.on("error", (failure) => tap.warn(`cannot take a connection: ${causeOf(failure)}`));
  const { address, port: given } = server.address() as AddressInfo;
  return `${isIP(address) === 6 ? `[${address}]` : address}:${given}`;
}

export function isSecure({ protocol }: URL): boolean {
  return protocol === "https:" || protocol === "wss:";
}

export function addressOf(target: URL): Address {
  return {
    host: target.hostname.replace(/^\[|\]$/g, ""),
    port: Number(target.port || (isSecure(target) ? 443 : 80)),
  };
}

export function unreachable(target: URL, failure: unknown): string {
  return `cannot reach ${target.host}: ${causeOf(failure)}`;
}

export function dial(target: URL, tap: Tap): Socket {
  const { host, port } = addressOf(target);
  const options = { host, port, allowHalfOpen: true };
  const socket = isSecure(target)
    ? connectSecurely({ ...options, servername: isIP(host) ? undefined : host })
    : connect(options);
  const warn = (failure: Error): void => tap.warn(unreachable(target, failure));
  return socket
    .setNoDelay()
    .once("error", warn)
    .once(isSecure(target) ? "secureConnect" : "connect", () => socket.off("error", warn));
}

/** Each side may close its half alone. One that breaks off ends the other, which first gets what it was sent. */
export function join(client: Socket, server: Socket, fromClient: Watcher, fromServer: Watcher): void {
  relay(client, server, fromClient);
  relay(server, client, fromServer);
  client.on("error", () => server.destroySoon());
  server.on("error", () => client.destroySoon());
}

export function tcpTap(tap: Tap, target: URL): Server {
  return createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const connection = tap.connect();
    join(client, dial(target, tap), frameWatcher(connection, "client"), frameWatcher(connection, "server"));
  });
}
