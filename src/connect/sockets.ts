import { isObject } from "../support/index.js";
import { field, frameOf } from "./events.js";
import { Inbox } from "./inbox.js";
import type { SocketLike, Transport } from "./transport.js";

const CONNECTING = 0;
const OPEN = 1;
const CLOSED = 3;
/** Normal closure, going away, and no code given. */
const CLEAN_CLOSE_CODES: readonly unknown[] = [1000, 1001, 1005, undefined];

/** A send waits while the socket holds more than this many bytes. */
const HIGH_WATER = 1024 * 1024;
/** After about this many bytes with no reply, a send looks at the socket and lets the event loop turn. */
const BURST = 256 * 1024;
/** What a frame costs beyond its text. */
const FRAME_COST = 512;
/** The global `WebSocket` has no event for a buffer that drains, so it is looked at, ever more slowly. */
const LONGEST_NAP = 32;
/** How long a peer gets to confirm the close, in milliseconds; and one that has answered all that it was sent. */
const CONFIRMING_LIMIT = 30_000;
const COURTESY_LIMIT = 1000;

const nap = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => (milliseconds > 0 ? setTimeout(resolve, milliseconds) : setImmediate(resolve)));

/** The socket may still be connecting. Wrap it as soon as it exists: earlier frames are lost. */
export function webSocketTransport(socket: SocketLike): Transport {
  const inbox = new Inbox();
  const ready = new Promise<void>((resolve) => {
    for (const type of ["open", "error", "close"] as const) socket.addEventListener(type, () => resolve());
  });
  const closed = new Promise<void>((resolve) => socket.addEventListener("close", () => resolve()));
  /** Why the socket broke. A clean close is no failure. */
  let failure: string | undefined;
  let isAnswered = true;
  let burst = 0;

  const arrive = (data: unknown): void => {
    isAnswered = true;
    inbox.put(frameOf(data));
  };
  const fail = (reason: string): void => {
    failure ??= reason;
    inbox.end(new Error(failure));
  };
  if ("binaryType" in socket && socket.binaryType === "blob") socket.binaryType = "arraybuffer";
  // `ws` makes an event object for each frame only if it is listened to in the browser's way.
  if ("on" in socket && typeof socket.on === "function") socket.on("message", arrive);
  else socket.addEventListener("message", (event) => arrive(field(event, "data")));
  socket.addEventListener("error", (event) => {
    const error = field(event, "error");
    fail(String(field(event, "message") || (isObject(error) && error.code) || "the socket failed"));
  });
  socket.addEventListener("close", (event) => {
    const code = field(event, "code");
    if (CLEAN_CLOSE_CODES.includes(code)) inbox.end();
    else fail(`the socket closed with code ${code} ${field(event, "reason") ?? ""}`.trim());
  });
  if (socket.readyState > OPEN) inbox.end();

  const buffered = (): number => socket.bufferedAmount ?? 0;
  const broken = (): Error => new Error(failure ?? "the socket is closed");

  async function drainTo(level: number): Promise<void> {
    await nap(0);
    for (let pause = 1; buffered() > level; pause = Math.min(2 * pause, LONGEST_NAP)) {
      if (failure || socket.readyState === CLOSED) throw broken();
      await nap(pause);
    }
  }

  function send(frame: string): void | Promise<void> {
    if (socket.readyState !== OPEN) throw broken();
    socket.send(frame);
    burst += frame.length + FRAME_COST;
    const wasAnswered = isAnswered;
    isAnswered = false;
    if (burst < BURST) return;
    burst = 0;
    if (!wasAnswered || buffered() > HIGH_WATER) return drainTo(HIGH_WATER);
  }

  /** A peer confirms the close only after all that came before it. */
  async function confirmation(): Promise<void> {
    const isOwed = !isAnswered;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<string>((resolve) => {
      const reason = `the close was not confirmed within ${CONFIRMING_LIMIT / 1000} seconds`;
      timer = setTimeout(resolve, isOwed ? CONFIRMING_LIMIT : COURTESY_LIMIT, reason);
    });
    const reason = socket.readyState === CLOSED || failure ? undefined : await Promise.race([closed, late]);
    clearTimeout(timer);
    if (isOwed && (failure || reason)) throw new Error(failure ?? String(reason));
  }

  return {
    send: (frame) => (socket.readyState === CONNECTING ? ready.then(() => send(frame)) : send(frame)),
    receive: () => inbox.take(),
    flush: () => (buffered() > 0 ? drainTo(0) : undefined),
    close() {
      inbox.end();
      socket.close();
      // A stand-in with no buffer has nothing to confirm.
      if (socket.bufferedAmount === undefined) return;
      const confirming = confirmation();
      // Whoever closes a transport by hand need not wait for it.
      confirming.catch(() => {});
      return confirming;
    },
  };
}
