import { isUtf8 } from "node:buffer";
import { createReadStream, realpathSync, statSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { decodeNarrow, encodingOf, unreadable } from "../support/index.js";

export const MAX_LINE_LENGTH = 16 * 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;
const LINE_END = /\r\n|\r|\n/;

/** Where a trace comes from. */
export interface TraceInput {
  /** As places show it. */
  readonly name: string;
  /** Whether `open` may be called again, as it may for a file but not for a pipe. */
  readonly isRepeatable: boolean;
  open(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

export interface Lines {
  readonly lines: readonly string[];
  /** `cut`: the input ended within the last of them. `long`: the next is over the limit, and reading stops. */
  readonly ending?: "cut" | "long";
}

/** A file, or with `-` the standard input. */
export function fileInput(path: string, stdin: AsyncIterable<Buffer> = process.stdin): TraceInput {
  if (path === "-" || path === "/dev/stdin") return { name: "stdin", isRepeatable: false, open: () => stdin };
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    const open = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
    return { name: path, isRepeatable: stats.isFile(), open };
  } catch (failure) {
    throw unreadable(path, failure);
  }
}

/** Each file once, however it is spelt: one that shell patterns name twice would seem to repeat its records. */
export function fileInputs(paths: readonly string[]): TraceInput[] {
  const inputs = new Map<string, TraceInput>();
  for (const path of paths) {
    const input = fileInput(path);
    const identity = input.isRepeatable ? realpathSync(path) : input.name;
    if (!inputs.has(identity)) inputs.set(identity, input);
  }
  return [...inputs.values()];
}

/** The lines of an input, a chunk's worth at a time, in whatever encoding and with whatever line ends. */
export async function* readLines(input: TraceInput): AsyncGenerator<Lines> {
  let unfinished = "";
  let afterReturn = false;
  for await (const chunk of readText(input)) {
    const text = afterReturn && chunk.startsWith("\n") ? chunk.slice(1) : chunk;
    if (chunk) afterReturn = chunk.endsWith("\r");
    const lines = text.split(text.includes("\r") ? LINE_END : "\n");
    lines[0] = unfinished + lines[0];
    if (lines[0].length > MAX_LINE_LENGTH) return yield { lines: [], ending: "long" };
    unfinished = lines.pop() ?? "";
    yield { lines };
  }
  if (unfinished) yield { lines: [unfinished], ending: "cut" };
}

async function* readText(input: TraceInput): AsyncGenerator<string> {
  let decode: Decoder | undefined;
  let rest: Buffer = Buffer.alloc(0);
  try {
    for await (const chunk of input.open()) {
      const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      if (bytes.length >= 4) decode ??= decoderFor(bytes);
      const [text, used] = decode?.(bytes) ?? ["", 0];
      rest = bytes.subarray(used);
      yield text;
    }
  } catch (failure) {
    throw unreadable(input.name, failure);
  }
  // UTF-16 leaves at most half a character over, and then the last line is cut anyway.
  yield decodeNarrow(rest);
}

/** Gives the text, and how many bytes it took; the others begin a character that the next chunk ends. */
type Decoder = (bytes: Buffer) => readonly [string, number];

function decoderFor(start: Buffer): Decoder {
  const encoding = encodingOf(start);
  if (encoding !== "utf-16le" && encoding !== "utf-16be") return decodeEightBit;
  const decoder = new StringDecoder("utf16le");
  return (bytes) => {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    return [decoder.write(encoding === "utf-16be" ? units.swap16() : units), units.length];
  };
}

function decodeEightBit(bytes: Buffer): readonly [string, number] {
  const whole = bytes.subarray(0, wholeLength(bytes));
  if (isUtf8(whole)) return [whole.toString(), whole.length];
  // Several programs may write one log, each in its own encoding.
  const text = whole
    .toString("latin1")
    .replace(/[^\r\n]+/g, (line) => decodeNarrow(Buffer.from(line, "latin1")));
  return [text, whole.length];
}

/** Ends after the last line end if it can, so that a line is decoded as a whole; else before the last character. */
function wholeLength(bytes: Buffer): number {
  const lineEnd = Math.max(bytes.lastIndexOf("\n"), bytes.lastIndexOf("\r")) + 1;
  if (bytes.length - lineEnd < CHUNK_BYTES) return lineEnd;
  let end = bytes.length - 1;
  while (end > bytes.length - 4 && bytes.readUInt8(end) >> 6 === 0b10) end--;
  return end;
}
