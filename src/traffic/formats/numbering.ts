// Where several MCP sessions run together with nothing to name them, their ids tell which a message belongs to.
import { Recent } from "../../support/index.js";
import { type Fields, fieldsOf } from "./fields.js";

type Side = "client" | "server";

const MOST_REMEMBERED = 1024;

/** What one session has asked and been answered. */
export class Numbering {
  private readonly requests = {
    client: new Recent<unknown, "waiting" | "cancelled" | "answered">(MOST_REMEMBERED),
    server: new Recent<unknown, "waiting" | "cancelled" | "answered">(MOST_REMEMBERED),
  };
  private lastId: unknown;
  /** `none` if it did not begin with `initialize`. */
  handshake: "none" | "asked" | "answered" | "done" = "none";

  isWaiting(caller: Side, id: unknown): boolean {
    return this.requests[caller].get(id) === "waiting";
  }

  note(from: Side, { id, method, params }: Fields): void {
    const { requestId } = fieldsOf(params);
    if (method === undefined) {
      const requests = this.requests[other(from)];
      if (requests.has(id)) requests.set(id, "answered");
      if (this.handshake === "asked") this.handshake = "answered";
    } else if (id !== undefined) {
      this.requests[from].set(id, "waiting");
      if (from === "client") this.lastId = id;
      if (method === "initialize") this.handshake = "asked";
    } else if (method === "notifications/initialized") this.handshake = "done";
    else if (this.isWaiting(from, requestId)) this.requests[from].set(requestId, "cancelled");
  }

  /** How well a message fits as this session's next. The fraction only says how near its id is to the last. */
  fit(from: Side, { id, method, params }: Fields): number {
    const { handshake, lastId } = this;
    if (method === undefined)
      return Number((this.requests[other(from)].get(id) ?? "answered") !== "answered");
    if (method === "notifications/initialized") return Number(handshake === "answered");
    if (id === undefined) {
      const { requestId, progressToken } = fieldsOf(params);
      return Number(this.isWaiting(from, requestId) || this.isWaiting(other(from), progressToken));
    }
    if (this.requests[from].has(id)) return this.isWaiting(from, id) ? -2 : -1;
    const nearness =
      typeof id === "number" && typeof lastId === "number" ? 1 / (2 + Math.abs(id - lastId)) : 0;
    return nearness + Number(handshake === "done" || handshake === "none");
  }
}

function other(side: Side): Side {
  return side === "client" ? "server" : "client";
}
