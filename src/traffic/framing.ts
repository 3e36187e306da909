// How messages are cut out of a stream of bytes, and put into one: JSON lines, `Content-Length` frames or plain lines.
import { type Json, parseJson } from "../support/index.js";
import { MAX_RECORD_LENGTH } from "./reading/limits.js";

export type Framing = "json-lines" | "content-length" | "lines";

/** Only an object or an array counts as JSON: a line such as `250` is text. */
export type StreamFrame =
  | { readonly kind: "json"; readonly text: string; readonly value: Json }
  /** `flaw` says what is wrong with its framing, if that is why it is no message. */
  | { readonly kind: "text"; readonly text: string; readonly flaw?: string }
  /** Longer than `MAX_RECORD_LENGTH` bytes, and so not kept. */
  | { readonly kind: "oversized" };

const NEWLINE = 0x0a;
const OPENS_JSON = /^\s*[[{]/;
/** Not anchored: output with no line end of its own runs into the header that follows it. */
const LENGTH_HEADER = /(?<!-)content-length:[ \t]*(\d{1,15})[ \t]*$/i;
const TYPE_HEADER = /^content-type:.*json/i;
const ANY_HEADER = /^[\w-]+:/;
const MOST_HEADERS = 16;
const BARE_HEADER = "each line of a header must end in a carriage return and a line feed";

export function frameOf(text: string): StreamFrame {
  try {
    if (OPENS_JSON.test(text)) return { kind: "json", text, value: parseJson(text) };
  } catch {
    // It only looked like JSON, as `[info] ready` does.
  }
  return { kind: "text", text };
}

/** A message's text as it goes on the wire. In a framing by lines, it must hold no line end. */
export function framed(text: string, framing: Framing): string {
  return framing === "content-length"
    ? `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`
    : `${text}\n`;
}

/** Cuts one direction of a stream. Each frame's framing is told anew, so stray output or a wrong length costs no later one. */
export class FrameSplitter {
  /** That of the latest JSON message, or `lines` if there has been only text. */
  framing: Framing | undefined;
  private frames: StreamFrame[] = [];
  /** The line or body that has begun. Past the limit, it is only counted. */
  private parts: Buffer[] = [];
  private size = 0;
  /** Lines that are headers if a body follows, and otherwise text. */
  private headers: string[] = [];
  private announced: number | undefined;
  private isInBody = false;
  /** Whether one of the headers ended in a line feed alone. */
  private lacksReturn = false;

  /** The frames that this chunk ends. The chunk is not kept, so its memory may be used again. */
  write(chunk: Buffer): StreamFrame[] {
    for (let at = 0; at < chunk.length; )
      at = this.isInBody ? this.readBody(chunk, at) : this.readLine(chunk, at);
    return this.taken();
  }

  /** What was left unfinished. */
  end(): StreamFrame[] {
    const isCutBody = this.isInBody && this.size > 0;
    const flaw = `its Content-Length is ${this.announced}, but only ${this.size} bytes came`;
    if (!isCutBody) this.dropHeaders();
    if (this.size > 0) {
      const text = this.complete(Buffer.alloc(0), 0, 0);
      // Its reader would still be waiting for the rest, whatever it holds.
      if (isCutBody && text !== undefined) this.frames.push({ kind: "text", text, flaw });
      else this.add(text, "json-lines");
    }
    return this.taken();
  }

  private readLine(chunk: Buffer, at: number): number {
    const end = chunk.indexOf(NEWLINE, at);
    if (end < 0) return this.hold(chunk, at);
    const line = this.complete(chunk, at, end);
    if (line === undefined) this.dropHeaders();
    const text = line?.endsWith("\r") ? line.slice(0, -1) : line;
    if (text === undefined || !this.takeHeader(text)) this.add(text, "json-lines");
    else this.lacksReturn ||= text === line;
    return end + 1;
  }

  private takeHeader(line: string): boolean {
    if (this.headers.length === 0 && line.endsWith("}")) return false;
    if (line === "" && this.announced) {
      this.headers.push(line);
      this.isInBody = true;
      return true;
    }
    const length = LENGTH_HEADER.exec(line);
    const continues =
      this.headers.length > 0 &&
      this.headers.length < MOST_HEADERS &&
      (length ? length.index === 0 && this.announced === undefined : ANY_HEADER.test(line));
    if (!continues) {
      this.dropHeaders();
      if (!length && !TYPE_HEADER.test(line)) return false;
      if (length && length.index > 0) this.frames.push({ kind: "text", text: line.slice(0, length.index) });
    }
    this.headers.push(length ? line.slice(length.index) : line);
    if (length) this.announced = Number(length[1]);
    return true;
  }

  private readBody(chunk: Buffer, at: number): number {
    // A mail has such a header too.
    if (this.size === 0 && !/[[{\s]/.test(String.fromCharCode(chunk[at] ?? 0))) {
      this.dropHeaders();
      return at;
    }
    const end = at + (this.announced ?? 0) - this.size;
    if (end > chunk.length) return this.hold(chunk, at);
    const { announced, headers, lacksReturn } = this;
    if (lacksReturn) this.frames.push({ kind: "text", text: headers[0] ?? "", flaw: BARE_HEADER });
    this.headers = [];
    this.dropHeaders();
    this.add(this.complete(chunk, at, end), "content-length");
    const body = this.frames.at(-1);
    if (body?.kind === "text")
      this.frames[this.frames.length - 1] = { ...body, flaw: misfit(body.text, announced) };
    return end;
  }

  /** No body follows, so they were text. */
  private dropHeaders(): void {
    for (const text of this.headers) this.add(text, "lines");
    this.headers.length = 0;
    this.announced = undefined;
    this.isInBody = false;
    this.lacksReturn = false;
  }

  private hold(chunk: Buffer, at: number): number {
    this.size += chunk.length - at;
    if (this.size > MAX_RECORD_LENGTH) this.parts = [];
    else this.parts.push(Buffer.from(chunk.subarray(at)));
    return chunk.length;
  }

  /** The text of what was held and of this last part, unless that is past the limit. */
  private complete(chunk: Buffer, start: number, end: number): string | undefined {
    const { parts, size } = this;
    if (size > 0) [this.parts, this.size] = [[], 0];
    if (size + end - start > MAX_RECORD_LENGTH) return undefined;
    if (size === 0) return chunk.toString("utf8", start, end);
    return Buffer.concat([...parts, chunk.subarray(start, end)]).toString();
  }

  private add(text: string | undefined, framing: Framing): void {
    const frame = text === undefined ? ({ kind: "oversized" } as const) : frameOf(text);
    if (frame.kind === "json") this.framing = framing;
    else this.framing ??= "lines";
    this.frames.push(frame);
  }

  private taken(): StreamFrame[] {
    const { frames } = this;
    this.frames = [];
    return frames;
  }
}

function misfit(body: string, announced: number | undefined): string {
  const hint = Buffer.byteLength(body) > body.length ? " (a length counts bytes, not characters)" : "";
  return `the ${announced} bytes that its Content-Length gives are not one JSON value${hint}`;
}
