// VS Code's LSP trace: `[Trace - 9:00:01 AM] Sending request 'initialize - (0)'.`, or the same as JSON.
import { type Json, truncate, tryJson } from "../../support/index.js";
import { MAX_RECORD_LENGTH, tooLong } from "../reading/limits.js";
import { type Fields, fieldsOf, timeOf } from "./fields.js";
import type { Format, FormatReader, Reading } from "./format.js";
import { type Sending, untoldError, Wires } from "./wire.js";

const HEADING =
  /(?:^|\] )(Sending|Received) (?:(request|response) '(.+?) - \((.*?)\)'|notification '(.+?)'\.|response (\S+) without active)/;
const FAILURE = /Request failed: (.*?)(?: \((-?\d+)\)\.)?$/;
const FAILURE_END = /^(.*?)(?: \((-?\d+)\)\.)?$/s;
const LONGEST_FAILURE = 10_000;
const BODY = /^(Params|Result|Error data): /;
const NO_BODY = /^No (?:result returned|parameters provided)\./;

export const EDITOR_TRACE: Format = {
  kind: "jsonrpc",
  fragment: /"isLSPMessage"/,
  open: (reading) => new EditorTraceReader(reading),
};

/** A message whose heading has been read. Its body may follow. */
interface Pending {
  readonly sending: Sending;
  readonly message: Record<string, unknown>;
  readonly isResponse: boolean;
  /** The error's text has more lines, and its code comes after the last. */
  isInFailure: boolean;
  body?: { readonly title: string; readonly lines: string[]; length: number };
}

class EditorTraceReader implements FormatReader {
  private readonly wires: Wires;
  private pending: Pending | undefined;
  private isVerbose = false;
  private firstLine = 0;
  private rests = 0;

  constructor(private readonly reading: Reading) {
    this.wires = new Wires(reading);
  }

  record({ isLSPMessage, type, message, timestamp }: Fields, line: number): boolean {
    if (isLSPMessage !== true) return false;
    this.send(this.sendingOf(String(type).startsWith("send"), line, timeOf(timestamp)), fieldsOf(message));
    return true;
  }

  text(text: string, line: number): boolean {
    const [whole, verb, part, method, id, notified, unknownId] = HEADING.exec(text) ?? [];
    if (whole === undefined) return false;
    const isResponse = part !== "request" && notified === undefined;
    const message: Record<string, unknown> = { jsonrpc: "2.0" };
    const call = id ?? unknownId;
    if (call !== undefined) message.id = /^(?:-?\d+|null)$/.test(call) ? (tryJson(call) ?? call) : call;
    if (!isResponse) message.method = method ?? notified;
    const failure = isResponse ? FAILURE.exec(text) : null;
    if (failure) message.error = { ...untoldError(failure[2]), message: failure[1] };
    this.pending = {
      sending: this.sendingOf(verb === "Sending", line, this.reading.time),
      message,
      isResponse,
      isInFailure: failure !== null && failure[2] === undefined,
    };
    this.firstLine ||= line;
    return true;
  }

  continues(text: string): boolean {
    const { pending } = this;
    this.rests = 0;
    if (!pending) return false;
    const { body } = pending;
    if (pending.isInFailure && !HEADING.test(text) && !BODY.test(text)) {
      const [, more, code] = FAILURE_END.exec(text) ?? [];
      const message = truncate(`${fieldsOf(pending.message.error).message}\n${more}`, LONGEST_FAILURE);
      pending.message.error = { ...untoldError(code), message };
      pending.isInFailure = code === undefined;
      return true;
    }
    pending.isInFailure = false;
    const opening = body ? null : BODY.exec(text.trimStart());
    if (opening?.[1]) {
      const first = text.trimStart().slice(opening[0].length);
      pending.body = { title: opening[1], lines: [first], length: first.length };
      this.isVerbose = true;
      if (!/[[{]\s*$/.test(first)) this.complete();
    } else if (body && text.trim() === "") return true;
    else if (body && !/^\s*\[[A-Z]/.test(text)) {
      body.lines.push(text);
      body.length += text.length;
      if (body.length > MAX_RECORD_LENGTH) throw tooLong("the message");
      if (/^[\]}]\s*$/.test(text) && (body.lines.length === 2 || /^\s/.test(body.lines[1] ?? "")))
        this.complete();
    } else {
      const saysNone = NO_BODY.test(text.trimStart());
      if (saysNone && pending.isResponse && !pending.message.error) pending.message.result = null;
      this.isVerbose ||= saysNone;
      this.complete();
      return saysNone;
    }
    return true;
  }

  idle(): void {
    if (++this.rests > 1 && !this.pending?.body) this.complete();
  }

  finish(): void {
    this.complete();
    this.wires.endAll();
    if (this.firstLine > 0 && !this.isVerbose)
      this.reading.warn(
        this.firstLine,
        'the trace has no parameters or results; set trace.server to "verbose"',
      );
  }

  private complete(): void {
    if (!this.pending) return;
    const { sending, message, body, isResponse } = this.pending;
    this.pending = undefined;
    const value = body && tryJson(body.lines.join("\n"));
    if (body && value === undefined)
      this.reading.refuse(sending.line, `what follows "${body.title}:" is not valid JSON`);
    else if (body?.title === "Error data")
      message.error = { ...untoldError(), ...fieldsOf(message.error), data: value };
    else if (body) message[body.title.toLowerCase()] = value;
    // A verbose trace says "No result returned" of every answer that has no body and is no error.
    if (isResponse && !("result" in message || "error" in message))
      Object.assign(
        message,
        this.isVerbose && sending.from === "client" ? { error: untoldError() } : { result: null },
      );
    this.send(sending, message);
  }

  private send(sending: Sending, message: Fields): void {
    // The editor keeps one trace over restarts of its server, and counts from 0 again.
    if (message.method === "initialize" && message.id === 0) this.wires.end(null);
    this.wires.named(null).send(sending, message as Json);
  }

  private sendingOf(isSent: boolean, line: number, time: number | undefined): Sending {
    return isSent
      ? { from: "client", to: "server", line, time }
      : { from: "server", to: "client", line, time };
  }
}
