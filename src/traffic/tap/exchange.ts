// What is recorded of one HTTP request and its response.
import type { IncomingMessage } from "node:http";
import type { EventSourceMessage } from "eventsource-parser";
import type { Json } from "../../support/index.js";
import { type Fields, fieldsOf } from "../formats/fields.js";
import { callOf } from "../formats/wire.js";
import { frameOf, type StreamFrame } from "../framing.js";
import { foldedPath } from "../spans/naming.js";
import { eventStream, IGNORED, mediaTypeOf, wholeBody } from "./bodies.js";
import { isRpcFrame, type Side, type TappedConnection } from "./connection.js";
import { withoutTokens } from "./credentials.js";
import type { Watcher } from "./relay.js";
import type { HttpSession, Sessions } from "./sessions.js";

const NO_BODY: StreamFrame = { kind: "text", text: "" };
const EVENT_STREAM = "text/event-stream";

/** RPC is recorded as its messages, in its session. Other HTTP is recorded as itself, until there has been RPC. */
export class HttpExchange {
  readonly requestWatcher: Watcher;
  private session: HttpSession | undefined;
  /** The text of the message that was posted. */
  private posted: string | undefined;
  /** A plain request for events is held back, since the first of them may show that it opens an RPC session. */
  private held: (() => void)[] | undefined;
  /** Whether the server has named a URL for the client's messages, so that the session lasts as long as this stream. */
  private isLifeline = false;
  /** The ids of the requests that were posted. */
  private asked: Json[] = [];
  private isAnswered = false;
  private status = 0;

  constructor(
    private readonly request: IncomingMessage,
    private readonly sessions: Sessions,
    /** The connection of the request's socket. */
    private readonly plain: () => TappedConnection,
  ) {
    this.requestWatcher = wholeBody(request.headers, (body) => this.requested(body));
  }

  responseWatcher(response: IncomingMessage): Watcher {
    const { headers, statusCode = 0 } = response;
    const id = headers["mcp-session-id"]?.toString();
    this.status = statusCode;
    if (id !== undefined && this.session && !this.request.headers["mcp-session-id"])
      this.sessions.name(this.session, id);
    if (this.session && this.request.method === "DELETE" && statusCode < 300) this.endSession();
    if (mediaTypeOf(headers) === EVENT_STREAM) {
      this.recordPlain("server", NO_BODY, String(statusCode));
      return eventStream(headers, (event) => this.streamed(event));
    }
    this.release();
    if (!this.session)
      return wholeBody(headers, (body) => this.recordBody("server", response, body, String(statusCode)));
    return this.request.method === "POST" ? wholeBody(headers, (body) => this.answered(body)) : IGNORED;
  }

  /** The server could not be reached. */
  failed(status: number): void {
    this.status = status;
    if (this.session) this.answered(Buffer.alloc(0));
    else this.recordPlain("server", NO_BODY, String(status));
  }

  /** `hasHungUp`: it is the client that has ended the response early. */
  finish(hasHungUp: boolean): void {
    this.release();
    const { session } = this;
    for (const id of hasHungUp ? this.asked : [])
      if (session?.numbering.isWaiting("client", id)) session.connection.hangUp(id);
    if (this.isLifeline) this.endSession();
    if (session && --session.exchanges === 0 && session.isOver) session.connection.close("server");
  }

  private requested(body: Buffer | Error): void {
    const { request, sessions } = this;
    const frame = body instanceof Error || body.length === 0 ? undefined : frameOf(body.toString());
    const messages = frame && isRpcFrame(frame) ? messagesIn(frame) : [];
    this.posted = frame?.kind === "oversized" ? undefined : frame?.text;
    const repeated = this.posted === undefined ? undefined : sessions.takeRepeated(request, this.posted);
    const isRpc =
      messages.length > 0 || (request.method === "POST" && body instanceof Error && sessions.isInUse);
    const isStream = request.method === "GET" && request.headers.accept?.includes(EVENT_STREAM);
    const session =
      repeated ??
      sessions.namedBy(request) ??
      (isRpc || (isStream && request.headers["mcp-protocol-version"] && sessions.isInUse)
        ? sessions.fitting(request, messages[0] ?? {})
        : undefined);
    if (!session) {
      if (isStream) this.held = [];
      this.recordBody("client", request, body, `${request.method} ${foldedPath(request.url ?? "/")}`);
      return;
    }
    this.join(session);
    if (body instanceof Error) session.connection.lose("client", body.message);
    else if (frame && !repeated) session.connection.send("client", [frame]);
    for (const message of messages) session.numbering.note("client", message);
    this.asked = messages.flatMap(({ id, method }) =>
      method && callOf(id) !== undefined ? [id as Json] : [],
    );
    // A server may turn a request away without waiting for its body.
    if (this.status >= 300) this.answered(Buffer.alloc(0));
  }

  private answered(body: Buffer | Error): void {
    const { connection } = this.session as HttpSession;
    if (body instanceof Error) connection.lose("server", body.message);
    else if (body.length > 0) {
      const frame = frameOf(body.toString());
      // With another status, a body that is no message is HTTP's own, such as "Accepted" or an error page.
      if (this.status === 200 || isRpcFrame(frame)) this.recordAnswer(frame);
    }
    if (this.status < 300 || this.isAnswered || this.posted === undefined) return;
    if (this.status >= 400) connection.refuse(this.status);
    this.sessions.expectAgain(this.request, this.posted, this.session as HttpSession);
  }

  private streamed(event: EventSourceMessage | Error): void {
    if (event instanceof Error) {
      this.release();
      (this.session?.connection ?? this.plain()).lose("server", event.message);
    } else if (event.event === "endpoint" && this.held) this.beginOlderSession(event.data);
    else if (event.data !== "") {
      const frame = frameOf(event.data);
      if (this.held && isRpcFrame(frame)) this.join(this.sessions.fitting(this.request, {}));
      this.release();
      if (!this.session) this.recordPlain("server", frame, event.event);
      else if (isRpcFrame(frame) || (event.event ?? "message") === "message")
        this.recordEvent(frame, event.id);
    }
  }

  /** MCP's transport of 2024: one stream of events, whose first names where to post. */
  private beginOlderSession(endpoint: string): void {
    const base = `http://tap${this.request.url?.startsWith("/") ? this.request.url : "/"}`;
    if (!URL.canParse(endpoint, base)) return;
    const { pathname, search } = new URL(endpoint, base);
    const session = this.sessions.begin();
    this.sessions.name(session, pathname + search);
    this.join(session);
    this.isLifeline = true;
  }

  /** A resumed stream repeats what the tap passed on but the client never got. */
  private recordEvent(frame: StreamFrame, id: string | undefined): void {
    const { events } = this.session as HttpSession;
    if (id && events.has(id) && this.request.headers["last-event-id"]) return;
    if (id) events.set(id, true);
    this.recordAnswer(frame);
  }

  private recordAnswer(frame: StreamFrame): void {
    const session = this.session as HttpSession;
    session.connection.send("server", [frame]);
    for (const message of messagesIn(frame)) {
      this.isAnswered ||= message.method === undefined && session.numbering.isWaiting("client", message.id);
      session.numbering.note("server", message);
    }
  }

  /** Only JSON is kept: a form may hold a password, and a page or an image is no message. */
  private recordBody(from: Side, { headers }: IncomingMessage, body: Buffer | Error, label: string): void {
    const isKept = mediaTypeOf(headers).endsWith("json") && !this.sessions.isInUse;
    if (isKept && body instanceof Error) this.plain().lose(from, body.message);
    else this.recordPlain(from, isKept ? frameOf(withoutTokens(body.toString())) : NO_BODY, label);
  }

  private recordPlain(from: Side, frame: StreamFrame, label: string | undefined): void {
    if (this.held) this.held.push(() => this.recordPlain(from, frame, label));
    else if (!this.sessions.isInUse) this.plain().send(from, [frame], label);
  }

  private release(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const record of held) record();
  }

  private join(session: HttpSession): void {
    this.session = session;
    this.held = undefined;
    session.exchanges++;
  }

  private endSession(): void {
    const session = this.session as HttpSession;
    session.isOver = true;
    session.connection.close("client");
  }
}

function messagesIn(frame: StreamFrame): Fields[] {
  return frame.kind === "json" ? [frame.value as unknown].flat().map(fieldsOf) : [];
}
