import { field, frameOf } from "./events.js";
import { Inbox } from "./inbox.js";
import type { PortLike, Transport } from "./transport.js";

export function messagePortTransport(port: PortLike): Transport {
  const inbox = new Inbox();
  port.addEventListener("message", (event) => inbox.put(frameOf(field(event, "data"))));
  port.addEventListener("messageerror", () => inbox.end(new Error("a message could not be read")));
  port.addEventListener("close", () => inbox.end());
  port.start();
  if (hasClosed(port)) inbox.end();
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

/** A port that has closed says so no more. Node's then cannot keep the process alive, which shows. */
function hasClosed(port: PortLike): boolean {
  if (!port.hasRef || port.hasRef()) return false;
  port.ref?.();
  const isOpen = port.hasRef();
  port.unref?.();
  return !isOpen;
}
