// Reads the messages out of a WebSocket's bytes, which are passed on as they are.
import { isUtf8 } from "node:buffer";
import type { Writable } from "node:stream";
import * as ws from "ws";
import { frameOf } from "../framing.js";
import { MAX_RECORD_LENGTH } from "../reading/limits.js";
import type { Side, TappedConnection } from "./connection.js";
import type { Watcher } from "./relay.js";

/** The library exports its parser, but its types do not. */
const { Receiver } = ws as unknown as {
  Receiver: new (options: { isServer: boolean; maxPayload: number }) => Writable;
};

const END_OF_HEAD = "\r\n\r\n";
const LONGEST_HEAD = 2 ** 20;

export function messageWatcher(connection: TappedConnection, from: Side): Watcher {
  const receiver = new Receiver({ isServer: from === "client", maxPayload: MAX_RECORD_LENGTH });
  receiver.on("message", (data: Buffer) =>
    connection.send(from, [frameOf(isUtf8(data) ? data.toString() : `binary ${data.toString("base64")}`)]),
  );
  receiver.on("error", ({ message }) => connection.lose(from, `${message}; nor are its later ones`));
  return {
    write(chunk) {
      // A copy, since the parser unmasks in place.
      if (receiver.writable) receiver.write(Buffer.from(chunk));
    },
    end: () => connection.close(from),
  };
}

/** The server's bytes begin with its answer to the handshake, and hold messages only if that accepts it. */
export function afterHandshake(messages: Watcher): Watcher {
  let head: string | undefined = "";
  let isAccepted = false;
  return {
    write(chunk) {
      if (head === undefined) return isAccepted ? messages.write(chunk) : undefined;
      const before = head.length;
      head += chunk.toString("latin1");
      const end = head.indexOf(END_OF_HEAD);
      isAccepted = end >= 0 && /^HTTP\/1\.1 101/.test(head);
      if (end >= 0 || head.length > LONGEST_HEAD) head = undefined;
      return isAccepted ? messages.write(chunk.subarray(end + END_OF_HEAD.length - before)) : undefined;
    },
    end: (isWhole) => messages.end(isWhole),
  };
}
