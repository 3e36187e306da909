// One connection: how its JSON-RPC, DAP and plain messages are named.
import { type Frame, isFrame } from "../../connect/frames.door.js";
import { isRecord, type Json, stringifyJson, truncate } from "../../support/index.js";
import type { Conversation, RecordedMessage, TrafficKind } from "../events.js";
import { type Fields, fieldsOf, nameOf } from "./fields.js";
import type { Reading } from "./format.js";

/** A connection on which one side has said this much, and none of it RPC, is taken for plain text. */
const MOST_UNDECIDED = 1000;
const LONGEST_LABEL = 64;
const LABEL_KEYS = ["type", "event", "op", "action", "command", "method", "kind"];
const FRAME_KEYS = ["from", "to", "label", "values"];

/** Who sent something, and where that is recorded. */
export interface Sending {
  readonly from: string;
  readonly to: string;
  readonly line: number;
  readonly time: number | undefined;
  /** What was wrong with its framing. */
  readonly flaw?: string;
}

export class Wire {
  /** What the recording says of it, before its first message. */
  known: Pick<Conversation, "framing" | "start"> = {};
  private conversation: Conversation | undefined;
  /** What came before it was known whether this is RPC, on which it would be stray output. */
  private undecided: (readonly [Sending, Json])[] = [];
  private messages = 0;

  constructor(
    private readonly reading: Pick<Reading, "file" | "emit">,
    private readonly name: string | null,
  ) {}

  get isUnused(): boolean {
    return !this.conversation && this.undecided.length === 0;
  }

  /** A JSON message or a batch of them. A string is text that was not JSON. */
  send(sending: Sending, body: Json): void {
    const kind = isRecord(body) ? kindOf(body) : undefined;
    if (kind === "jsonrpc") this.sendJsonRpc(sending, body as Fields);
    else if (kind === "dap") this.sendDap(sending, body as Fields);
    else if (Array.isArray(body) && isRpcMessage(body)) for (const item of body) this.send(sending, item);
    else if (this.conversation) this.sendOther(sending, body);
    else {
      const count = this.undecided.push([sending, body]);
      if (count >= MOST_UNDECIDED || this.undecided[0]?.[0].from !== sending.from) this.decide("text");
    }
  }

  /** A plain HTTP request, response or event, which its body does not name. */
  sendLabelled(sending: Sending, label: string, body: Json): void {
    this.emit("http", sending, label, body, "notification", undefined);
  }

  close({ from, line, time }: Omit<Sending, "to">): void {
    const { file } = this.reading;
    this.reading.emit({ kind: "close", conversation: this.decide("text"), file, line, time, from });
  }

  hangUp({ from, line, time }: Omit<Sending, "to">, call: string | number): void {
    const { file } = this.reading;
    this.reading.emit({ kind: "hangUp", conversation: this.decide("jsonrpc"), file, line, time, from, call });
  }

  exit({ from, line, time }: Omit<Sending, "to">, status: number | string): void {
    const { file } = this.reading;
    this.reading.emit({ kind: "exit", conversation: this.decide("text"), file, line, time, from, status });
  }

  end(): void {
    if (!this.isUnused) this.reading.emit({ kind: "end", conversation: this.decide("text") });
  }

  /** Settles the connection's kind, unless that is settled. */
  decide(kind: TrafficKind): Conversation {
    if (this.conversation) return this.conversation;
    this.conversation = { name: this.name, kind, ...this.known };
    for (const [sending, body] of this.undecided.splice(0)) this.sendOther(sending, body);
    return this.conversation;
  }

  private sendJsonRpc(sending: Sending, body: Fields): void {
    const { method, id } = body;
    const call = callOf(id);
    if (typeof method === "string")
      this.emit("jsonrpc", sending, method, body, id === undefined ? "notification" : "request", call);
    else {
      const label =
        (body.error ?? undefined) !== undefined ? "error" : body.result !== undefined ? "result" : "invalid";
      this.emit("jsonrpc", sending, label, body, "reply", call);
    }
  }

  private sendDap(sending: Sending, body: Fields): void {
    const { type } = body;
    if (type === "response")
      this.emit(
        "dap",
        sending,
        body.success === false ? "error" : "result",
        body,
        "reply",
        callOf(body.request_seq),
      );
    else if (type === "request")
      this.emit("dap", sending, nameOf(body.command) ?? "invalid", body, "request", callOf(body.seq));
    else this.emit("dap", sending, nameOf(body.event) ?? "invalid", body, "notification", undefined);
  }

  private sendOther(sending: Sending, body: Json): void {
    const conversation = this.decide("text");
    if (conversation.kind === "text" || conversation.kind === "http")
      this.emit("text", sending, labelOf(body), body, "notification", undefined);
    else {
      const { from, line, time, flaw } = sending;
      const text = typeof body === "string" ? body : stringifyJson(body);
      this.reading.emit({
        kind: "stray",
        conversation,
        file: this.reading.file,
        line,
        time,
        from,
        text,
        flaw,
      });
    }
  }

  private emit(
    kind: TrafficKind,
    { from, to, line, time }: Sending,
    label: string,
    payload: unknown,
    part: RecordedMessage["part"],
    call: RecordedMessage["call"],
  ): void {
    const conversation = this.conversation ?? this.decide(kind);
    this.reading.emit({
      kind: "message",
      conversation,
      file: this.reading.file,
      line,
      time,
      index: this.messages++,
      from,
      to,
      label,
      payload: payload as Json,
      part,
      call,
      after: undefined,
    });
  }
}

/** A JSON-RPC id, as messages are paired by it. */
export function callOf(id: unknown): RecordedMessage["call"] {
  return typeof id === "number" ? id : nameOf(id);
}

/** Stands for an error of which a log tells less than the wire held. */
export function untoldError(code?: string): { code: number; message: string } {
  return { code: Number(code ?? 0), message: "(not logged)" };
}

/** A message of JSON-RPC or DAP, or a batch with one. */
export function isRpcMessage(body: Json): boolean {
  return Array.isArray(body)
    ? body.some((item) => kindOf(fieldsOf(item)))
    : kindOf(fieldsOf(body)) !== undefined;
}

function kindOf(body: Fields): "jsonrpc" | "dap" | undefined {
  if (body.jsonrpc !== undefined) return "jsonrpc";
  const { type, id } = body;
  if (type === "request" || type === "response" || type === "event")
    if (body.seq !== undefined || body.request_seq !== undefined) return "dap";
  // Without its `jsonrpc` it is flawed, but still what its sender meant as a message.
  const isCall = typeof body.method === "string" && (id !== undefined || body.params !== undefined);
  return isCall || (id !== undefined && ("result" in body || "error" in body)) ? "jsonrpc" : undefined;
}

/** A line's first word, or the field by which JSON messages usually name themselves. */
function labelOf(body: Json): string {
  if (typeof body === "string")
    return truncate(/^\s*(\d{3}(?=-)|\S+)/.exec(body)?.[1] ?? "blank", LONGEST_LABEL);
  const name = LABEL_KEYS.map((key) => fieldsOf(body)[key]).find((value) => typeof value === "string");
  return truncate(name ?? sessionFrameIn(body)?.label ?? "message", LONGEST_LABEL);
}

/** A frame of `connect` or of an `exec` role, with no other fields. */
export function sessionFrameIn(body: Json): Frame | undefined {
  return isFrame(body) && Object.keys(body).every((key) => FRAME_KEYS.includes(key)) ? body : undefined;
}

/** The open connections of one input, by name. A name that is used again starts `name#2`. */
export class Wires {
  private readonly open = new Map<string | null, Wire>();
  private readonly uses = new Map<string | null, number>();

  constructor(private readonly reading: Reading) {}

  named(name: string | null): Wire {
    return this.open.get(name) ?? this.begin(name);
  }

  end(name: string | null): void {
    this.open.get(name)?.end();
    this.open.delete(name);
  }

  endAll(): void {
    for (const name of this.open.keys()) this.end(name);
  }

  begin(name: string | null): Wire {
    const use = (this.uses.get(name) ?? 0) + 1;
    const { file, shared } = this.reading;
    const own = use === 1 ? name : `${name ?? ""}#${use}`;
    const wire = new Wire(this.reading, shared.inputs === 1 ? own : own === null ? file : `${file} ${own}`);
    this.uses.set(name, use);
    this.open.set(name, wire);
    return wire;
  }
}
