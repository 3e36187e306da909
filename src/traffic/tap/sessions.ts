// RPC over HTTP spreads one conversation over many requests and sockets. This tells which session each belongs to.
import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { Recent } from "../../support/index.js";
import type { Fields } from "../formats/fields.js";
import { Numbering } from "../formats/numbering.js";
import type { Tap, TappedConnection } from "./connection.js";

const MOST_SESSIONS = 10_000;
const MOST_NAMELESS = 256;
const MOST_REMEMBERED = 1024;

export class HttpSession {
  readonly numbering = new Numbering();
  /** The ids of its latest server-sent events. */
  readonly events = new Recent<string, true>(MOST_REMEMBERED);
  exchanges = 0;
  isOver = false;

  constructor(readonly connection: TappedConnection) {}
}

export class Sessions {
  /** Whether there has been any RPC. */
  isInUse = false;
  /** By session id, or by the URL to which the older transport posts. Neither is recorded: each is as good as a key. */
  private readonly named = new Recent<string, HttpSession>(MOST_SESSIONS);
  /** By what is known of the client, the latest first. */
  private readonly nameless = new Recent<string, HttpSession[]>(MOST_SESSIONS);
  private readonly refused = new Recent<string, HttpSession>(MOST_REMEMBERED);

  constructor(private readonly tap: Tap) {}

  begin(): HttpSession {
    this.isInUse = true;
    return new HttpSession(this.tap.connect("session"));
  }

  name(session: HttpSession, name: string): void {
    this.named.set(name, session);
  }

  /** The session that a request names, if it does. */
  namedBy({ headers, url = "" }: IncomingMessage): HttpSession | undefined {
    const id = headers["mcp-session-id"]?.toString();
    if (id === undefined) return this.named.get(url);
    const known = this.named.get(id);
    if (known && !(known.isOver && known.exchanges === 0)) return known;
    const session = this.begin();
    this.name(session, id);
    return session;
  }

  /** With no session id, clients are told apart by how they number their requests. */
  fitting(request: IncomingMessage, message: Fields): HttpSession {
    const client = `${request.socket.remoteAddress} ${request.headers["user-agent"]}`;
    const known = this.nameless.get(client) ?? [];
    const fitOf = ({ numbering }: HttpSession): number => numbering.fit("client", message);
    const best = known.reduce((a, b) => (fitOf(b) > fitOf(a) ? b : a), known[0] as HttpSession);
    // HTTP pairs each response with its request, so callers with no session may use one id at once.
    const isTaken = best?.numbering.handshake === "none" && best.numbering.isWaiting("client", message.id);
    if (best && !isTaken && message.method !== "initialize") return best;
    const session = this.begin();
    this.nameless.set(client, [session, ...known.slice(0, MOST_NAMELESS)]);
    return session;
  }

  /** A client sends the same message again after a redirect, or once it has signed in. */
  expectAgain(request: IncomingMessage, body: string, session: HttpSession): void {
    this.refused.set(digestOf(request, body), session);
  }

  takeRepeated(request: IncomingMessage, body: string): HttpSession | undefined {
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
