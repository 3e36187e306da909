// Reading a whole file of the user's as a source.
import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { onDisk } from "./bundled.js";
import { Decoder } from "./decode.js";
import { error, InputError, UsageError } from "./diagnostics.js";
import { MAX_FILE_BYTES } from "./limits.js";
import type { Source, SourceReader } from "./source.js";
import { escapeControls } from "./text.js";

const CTRL_Z = "\x1a";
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
  const text = new Decoder().end(bytes).replace(/\r\n?/g, "\n");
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

/** Reads a file, pipe or device. */
export const readSource: SourceReader = (path) => {
  let bytes: Buffer;
  try {
    bytes = readUpToLimit(onDisk(path));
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
