// RPC over HTTP spreads one conversation over many requests and sockets. This tells which session each belongs to.
import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { type Fields, fieldsOf } from "../formats/fields.js";
import type { Connection, Tap } from "./connection.js";

const MOST_SESSIONS = 10_000;
const MOST_NAMELESS = 256;
const MOST_REMEMBERED = 1024;

/** Forgets the oldest entry past its limit. */
class Recent<Key, Value> extends Map<Key, Value> {
  constructor(private readonly limit: number) {
    super();
  }

  override set(key: Key, value: Value): this {
    if (this.size >= this.limit && !this.has(key)) this.delete(this.keys().next().value as Key);
    return super.set(key, value);
  }
}

export class Session {
  /** The ids of its latest server-sent events. */
  readonly events = new Recent<string, true>(MOST_REMEMBERED);
  exchanges = 0;
  isOver = false;
  /** The client's latest requests by id, and whether each has had its response. */
  private readonly requests = new Recent<unknown, "waiting" | "answered">(MOST_REMEMBERED);
  private lastId: unknown;
  /** `none` if it did not begin with `initialize`. */
  private handshake: "none" | "asked" | "answered" | "done" = "none";

  constructor(readonly connection: Connection) {}

  sent({ id, method }: Fields): void {
    if (method === "initialize") this.handshake = "asked";
    else if (method === "notifications/initialized") this.handshake = "done";
    if (id === undefined || method === undefined) return;
    this.lastId = id;
    this.requests.set(id, "waiting");
  }

  /** Whether the server's message answers a request. */
  answers({ id, method }: Fields): boolean {
    if (method !== undefined || this.requests.get(id) !== "waiting") return false;
    if (this.handshake === "asked") this.handshake = "answered";
    this.requests.set(id, "answered");
    return true;
  }

  /** HTTP pairs each response with its request, so callers with no session may use one id at once. */
  hasRoomFor({ id }: Fields): boolean {
    return this.handshake !== "none" || this.requests.get(id) !== "waiting";
  }

  /** How well a message fits as this session's next. */
  fit({ id, method, params }: Fields): number {
    const { requests, handshake, lastId } = this;
    if (method === "notifications/initialized") return Number(handshake === "answered");
    if (id === undefined || method === undefined)
      return Number(requests.get(fieldsOf(params).requestId) === "waiting");
    if (requests.has(id)) return requests.get(id) === "waiting" ? -2 : -1;
    const nearness =
      typeof id === "number" && typeof lastId === "number" ? 1 / (1 + Math.abs(id - lastId)) : 0;
    return nearness + Number(handshake === "done" || handshake === "none");
  }
}

export class Sessions {
  /** Whether there has been any RPC. */
  isInUse = false;
  /** By session id, or by the URL to which the older transport posts. Neither is recorded: each is as good as a key. */
  private readonly named = new Recent<string, Session>(MOST_SESSIONS);
  /** By what is known of the client, the latest first. */
  private readonly nameless = new Recent<string, Session[]>(MOST_SESSIONS);
  private readonly refused = new Recent<string, Session>(MOST_REMEMBERED);

  constructor(private readonly tap: Tap) {}

  begin(): Session {
    this.isInUse = true;
    return new Session(this.tap.connect());
  }

  name(session: Session, name: string): void {
    this.named.set(name, session);
  }

  /** The session that a request names, if it does. */
  namedBy({ headers, url = "" }: IncomingMessage): Session | undefined {
    const id = headers["mcp-session-id"]?.toString();
    if (id === undefined) return this.named.get(url);
    const known = this.named.get(id);
    if (known && !(known.isOver && known.exchanges === 0)) return known;
    const session = this.begin();
    this.name(session, id);
    return session;
  }

  /** With no session id, clients are told apart by how they number their requests. */
  fitting(request: IncomingMessage, message: Fields): Session {
    const client = `${request.socket.remoteAddress} ${request.headers["user-agent"]}`;
    const known = this.nameless.get(client) ?? [];
    const best = known.reduce((a, b) => (b.fit(message) > a.fit(message) ? b : a), known[0] as Session);
    if (best?.hasRoomFor(message) && message.method !== "initialize") return best;
    const session = this.begin();
    this.nameless.set(client, [session, ...known.slice(0, MOST_NAMELESS)]);
    return session;
  }

  /** A client sends the same message again after a redirect, or once it has signed in. */
  expectAgain(request: IncomingMessage, body: string, session: Session): void {
    this.refused.set(digestOf(request, body), session);
  }

  takeRepeated(request: IncomingMessage, body: string): Session | undefined {
    if (this.refused.size === 0) return undefined;
    const digest = digestOf(request, body);
    const session = this.refused.get(digest);
    this.refused.delete(digest);
    return session;
  }
}

function digestOf({ headers }: IncomingMessage, body: string): string {
  return createHash("sha256").update(`${headers["mcp-session-id"]} ${body}`).digest("base64");
}
