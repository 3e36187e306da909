// Writes one connection in the tap's format, which `formats/tap.ts` reads.
import { type Json, quote, stringifyJson, truncate } from "../../support/index.js";
import { isRpcMessage } from "../formats/wire.js";
import type { Framing, StreamFrame } from "../framing.js";
import { MAX_RECORD_LENGTH, tooLong } from "../reading/limits.js";
import { jsonWithoutHeaders, textWithoutHeaders } from "./credentials.js";
import type { TapFile, Warn } from "./file.js";

export type Side = "client" | "server";

const ENDS = { client: '{"from":"client","to":"server"', server: '{"from":"server","to":"client"' };
const TOO_LONG = tooLong("it").message;

export function isRpcFrame(frame: StreamFrame): boolean {
  return frame.kind === "json" && isRpcMessage(frame.value);
}

/** What all the connections of one tap share. */
export class Tap {
  private connections = 0;

  constructor(
    readonly file: TapFile,
    readonly warn: Warn,
  ) {}

  /** A session over HTTP may have begun before the tap did; a socket cannot have. */
  connect(kind: "socket" | "session" = "socket"): TappedConnection {
    return new TappedConnection(this, ++this.connections, kind === "socket");
  }
}

export class TappedConnection {
  /** It is said once, so that the recording can be played in the same. */
  framing: Framing | undefined;
  private saidFraming: Framing | undefined;
  private readonly naming: string;
  private readonly closed = new Set<Side>();
  private isSilent = true;
  private isRpc = false;
  /** The first thing that was no RPC message. It is stray output once there has been one. */
  private stray: string | undefined;
  private hasWarned = false;

  /** The one connection of a child process has no number. */
  constructor(
    private readonly tap: Tap,
    number?: number,
    private readonly isFromStart = true,
  ) {
    this.naming = number === undefined ? "" : `,"connection":${number}`;
  }

  /** A `label` names a message that does not name itself, as the body of a plain HTTP request. */
  send(from: Side, frames: readonly StreamFrame[], label?: string): void {
    if (frames.length === 0) return;
    const labelling = label === undefined ? "" : `,"http":${JSON.stringify(label)}`;
    const framing = this.framing === this.saidFraming ? "" : `,"framing":"${this.framing}"`;
    this.saidFraming = this.framing;
    const first = this.isSilent && this.isFromStart ? ',"first":true' : "";
    const head = `${ENDS[from]},"time":${Date.now()}${this.naming}${labelling}${framing}${first}`;
    let lines = "";
    // A side that closed before anything was said.
    if (this.isSilent && this.naming)
      for (const side of this.closed) if (side !== from) lines += this.line(side, { close: true });
    this.isSilent = false;
    for (const frame of frames) {
      const line = frame.kind === "oversized" ? undefined : `${head},${bodyOf(frame)}}\n`;
      lines += line === undefined || line.length > MAX_RECORD_LENGTH ? this.loss(from, TOO_LONG) : line;
      if (!this.hasWarned) this.lookForStray(from, frame);
    }
    this.tap.file.append(lines);
  }

  lose(from: Side, cause: string): void {
    this.tap.file.append(this.loss(from, cause));
  }

  /** HTTP turned a message away. */
  refuse(status: number): void {
    this.tap.file.append(this.line("server", { refused: status }));
  }

  /** The client has closed the response on which the request with that id was to be answered. */
  hangUp(id: Json): void {
    this.tap.file.append(this.line("client", { hangUp: id }));
  }

  close(from: Side): void {
    // A probe that only sees whether the port is open is no conversation.
    if (!this.closed.has(from) && !(this.isSilent && this.naming))
      this.tap.file.append(this.line(from, { close: true }));
    this.closed.add(from);
  }

  exit(status: number | string): void {
    this.tap.file.append(this.line("server", { exit: status }));
  }

  private loss(from: Side, cause: string): string {
    this.tap.warn(`a message from the ${from} is passed on but not recorded: ${cause}`);
    return this.line(from, { lost: cause });
  }

  private line(from: Side, fields: Record<string, Json>): string {
    return `{"from":"${from}","time":${Date.now()}${this.naming},${stringifyJson(fields).slice(1)}\n`;
  }

  private lookForStray(from: Side, frame: StreamFrame): void {
    if (isRpcFrame(frame)) this.isRpc = true;
    else if (frame.kind !== "oversized")
      this.stray ??= `the ${from} wrote something that is no message: ${quote(textWithoutHeaders(truncate(frame.text, 80)))}`;
    if (!this.isRpc || this.stray === undefined) return;
    this.hasWarned = true;
    this.tap.warn(this.stray);
  }
}

/** A message keeps its own text, and so its digits and the order of its keys. */
function bodyOf(frame: Exclude<StreamFrame, { kind: "oversized" }>): string {
  if (frame.kind === "text")
    return JSON.stringify({ text: textWithoutHeaders(frame.text), flaw: frame.flaw }).slice(1, -1);
  const json = jsonWithoutHeaders(frame.text);
  return `"message":${json.includes("\n") || json.includes("\r") ? json.replace(/[\r\n]\s*/g, "") : json}`;
}
