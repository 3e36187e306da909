import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { error, InputError, UsageError } from "./diagnostics.js";
import { MAX_FILE_BYTES } from "./limits.js";
import type { Source, SourceReader } from "./source.js";
import { escapeControls } from "./text.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

/** UTF-32LE comes before UTF-16LE, whose mark it begins with. */
const BYTE_ORDER_MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Bytes 0x80 to 0x9F. Node 20's `TextDecoder` reads them as Latin-1 controls. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const CTRL_Z = "\x1a";
const SAMPLE_BYTES = 4096;
const CHUNK_BYTES = 64 * 1024;

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "it is a directory",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ELOOP: "too many symbolic links",
  ENAMETOOLONG: "the name is too long",
  ERR_INVALID_ARG_VALUE: "that is not a file name",
};

/** Reads text as editors save it: any Unicode encoding or Windows-1252, with any line ends. */
export function decodeSource(path: string, bytes: Uint8Array): Source {
  if (bytes.length > MAX_FILE_BYTES) {
    const message = `the file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`;
    throw new InputError([
      error("file-too-large", message, { source: { path, text: "" }, start: 0, end: 0 }),
    ]);
  }
  const decoded = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const text = decoded.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
  refuseBinary({ path, text }, !isUtf8(bytes));
  const last = text.trimEnd();
  return { path, text: last.endsWith(CTRL_Z) ? last.slice(0, -1) : text };
}

/** Other controls may stand in a string of a well-encoded file; only NUL never does. */
function refuseBinary(source: Source, suspect: boolean): void {
  const { text } = source;
  let start = text.indexOf("\0");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
  if (start < 0 && suspect) start = text.search(/[\x01-\x06\x0e-\x19]/);
  if (start < 0) return;
  const byte = text.charCodeAt(start).toString(16).padStart(2, "0");
  const message = `this is a binary file, not text: it holds the byte 0x${byte}`;
  throw new InputError([error("binary-file", message, { source, start, end: start + 1 })]);
}

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === "utf-32le" || encoding === "utf-32be") return decodeUtf32(bytes, encoding === "utf-32le");
  if (encoding !== "utf-8") {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    return (encoding === "utf-16be" ? units.swap16() : units).toString("utf16le");
  }
  return markedEncoding(bytes) ? bytes.toString("utf8") : decodeNarrow(bytes);
}

function markedEncoding(bytes: Buffer): Encoding | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

/** Judges by the first bytes of a file. `utf-8` stands for Windows-1252 too. */
export function encodingOf(bytes: Buffer): Encoding {
  return markedEncoding(bytes) ?? guessEncoding(bytes.subarray(0, SAMPLE_BYTES));
}

/** Over bytes read as Latin-1: the shape of one UTF-8 character, or else a lone high byte. */
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** UTF-8 or Windows-1252, whichever most of it is. A stray byte in UTF-8 is read as Windows-1252. */
export function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const text = bytes.toString("latin1");
  let lead = 0;
  for (const [piece] of text.matchAll(NOT_ASCII)) lead += piece.length > 1 ? 1 : -1;
  if (lead <= 0) return fromWindows1252(text);
  return text.replace(NOT_ASCII, (piece) =>
    piece.length > 1 ? Buffer.from(piece, "latin1").toString() : fromWindows1252(piece),
  );
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252.charAt(c.charCodeAt(0) - 0x80));
}

/** Every notation is rich in ASCII, so the wide encodings show as zero bytes at regular places. */
function guessEncoding(sample: Buffer): Encoding {
  const zeros = [0, 0, 0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1))
    zeros[at % 4] = (zeros[at % 4] ?? 0) + 1;
  const [a = 0, b = 0, c = 0, d = 0] = zeros.map((count) => count / Math.max(1, sample.length >> 2));
  if (c > 0.9 && d === 1 && a < 0.1) return "utf-32le";
  if (a === 1 && b > 0.9 && d < 0.1) return "utf-32be";
  if (b + d > 0.2 && a + c < (b + d) / 4) return "utf-16le";
  if (a + c > 0.2 && b + d < (a + c) / 4) return "utf-16be";
  return "utf-8";
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  const characters: string[] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    characters.push(point > 0x10ffff ? "\ufffd" : String.fromCodePoint(point));
  }
  return characters.join("");
}

/** Reads a file, pipe or device. */
export const readSource: SourceReader = (path) => {
  let bytes: Buffer;
  try {
    bytes = readUpToLimit(path);
  } catch (failure) {
    throw unreadable(path, failure);
  }
  return decodeSource(path, bytes);
};

export function unreadable(path: string, failure: unknown): UsageError {
  const { code = "", message } = failure as NodeJS.ErrnoException;
  return new UsageError(escapeControls(`cannot read ${path}: ${READ_FAILURES[code] ?? message}`));
}

/** Stops just past the limit, because a device may never end and a pipe has no size to ask for. */
function readUpToLimit(path: string): Buffer {
  // Standard input may be a socket, which cannot be opened by name.
  const descriptor = path === "/dev/stdin" ? 0 : openSync(path, "r");
  try {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const chunks: Buffer[] = [];
    for (let total = 0; total <= MAX_FILE_BYTES; ) {
      const length = readWaiting(descriptor, chunk);
      if (length === 0) break;
      chunks.push(Buffer.from(chunk.subarray(0, length)));
      total += length;
    }
    return Buffer.concat(chunks);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** An inherited pipe may be non-blocking, and then fails while its writer is slow. */
function readWaiting(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (failure) {
      if ((failure as NodeJS.ErrnoException).code !== "EAGAIN") throw failure;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
