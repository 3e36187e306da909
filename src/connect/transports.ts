import { flawInData, isObject, stringifyJson } from "../support/index.js";
import { Inbox } from "./inbox.js";
import type { PortLike, SocketLike, Transport } from "./transport.js";

const CONNECTING = 0;
const OPEN = 1;
/** Normal closure, going away, and no code given. */
const CLEAN_CLOSE_CODES: readonly unknown[] = [1000, 1001, 1005, undefined];

/** Events differ between Node, `ws` and browsers, so their fields are read without trusting a type. */
function field(event: object, name: string): unknown {
  return (event as Record<string, unknown>)[name];
}

/** Whatever arrives becomes text, so that the monitor can judge it and show it. */
function frameOf(data: unknown): string {
  if (typeof data === "string") return data;
  if (Buffer.isBuffer(data)) return data.toString();
  if (data instanceof ArrayBuffer || data instanceof Uint8Array) return new TextDecoder().decode(data);
  return flawInData(data) ?? stringifyJson(data);
}

export function messagePortTransport(port: PortLike): Transport {
  const inbox = new Inbox();
  port.addEventListener("message", (event) => inbox.put(frameOf(field(event, "data"))));
  port.addEventListener("messageerror", () => inbox.end(new Error("a message could not be read")));
  port.addEventListener("close", () => inbox.end());
  port.start();
  return {
    send(frame) {
      if (inbox.hasEnded) throw new Error("the port is closed");
      port.postMessage(frame);
    },
    receive: () => inbox.take(),
    close() {
      inbox.end();
      port.close();
    },
  };
}

/** The socket may still be connecting. Wrap it as soon as it exists: earlier frames are lost. */
export function webSocketTransport(socket: SocketLike): Transport {
  const inbox = new Inbox();
  const ready = new Promise<void>((resolve) => {
    for (const type of ["open", "error", "close"] as const) socket.addEventListener(type, () => resolve());
  });
  let failure = "the socket is closed";
  if ("binaryType" in socket && socket.binaryType === "blob") socket.binaryType = "arraybuffer";
  // `ws` makes an event object for each frame only if it is listened to in the browser's way.
  if ("on" in socket && typeof socket.on === "function")
    socket.on("message", (data: unknown) => inbox.put(frameOf(data)));
  else socket.addEventListener("message", (event) => inbox.put(frameOf(field(event, "data"))));
  socket.addEventListener("error", (event) => {
    const error = field(event, "error");
    failure = String(field(event, "message") || (isObject(error) && error.code) || "the socket failed");
    inbox.end(new Error(failure));
  });
  socket.addEventListener("close", (event) => {
    const code = field(event, "code");
    const reason = `the socket closed with code ${code} ${field(event, "reason") ?? ""}`.trim();
    inbox.end(CLEAN_CLOSE_CODES.includes(code) ? undefined : new Error(reason));
  });
  if (socket.readyState > OPEN) inbox.end();

  const sendNow = (frame: string): void => {
    if (socket.readyState !== OPEN) throw new Error(failure);
    socket.send(frame);
  };
  return {
    send: (frame) => (socket.readyState === CONNECTING ? ready.then(() => sendNow(frame)) : sendNow(frame)),
    receive: () => inbox.take(),
    close() {
      inbox.end();
      socket.close();
    },
  };
}
