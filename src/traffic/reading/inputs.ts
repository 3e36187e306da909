import { createReadStream, realpathSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { unreadable } from "../../support/index.js";
import { LimitError } from "./limits.js";

export const CHUNK_BYTES = 64 * 1024;
/** Each read costs a trip to another thread. */
const READ_BYTES = 16 * CHUNK_BYTES;
const POLL_MS = 100;

export type Bytes = AsyncIterable<Buffer> | Iterable<Buffer>;

/** Where a recording comes from. */
export interface TraceInput {
  /** As places show it. */
  readonly name: string;
  /** Whether `open` may be called again, as it may for a file but not for a pipe. */
  readonly isRepeatable: boolean;
  /** In bytes, if known. */
  readonly size?: number;
  open(): Bytes;
  /** Reads on as the file grows, until the signal. An empty chunk says that there is nothing new. */
  follow?(signal: AbortSignal | undefined): Bytes;
}

/** A file, or with `-` the standard input. */
export function fileInput(path: string, stdin?: AsyncIterable<Buffer>): TraceInput {
  if (path === "-" || path === "/dev/stdin") {
    const stream = stdin ?? process.stdin;
    return { name: "stdin", isRepeatable: false, open: () => stream };
  }
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    const open = (): Bytes => inChunks(createReadStream(path, { highWaterMark: READ_BYTES }));
    if (!stats.isFile()) return { name: path, isRepeatable: false, open };
    return { name: path, isRepeatable: true, size: stats.size, open, follow: (signal) => tail(path, signal) };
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

/** What a small chunk parses to dies young, which costs the collector nothing. */
async function* inChunks(reads: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const bytes of reads)
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** Polls, since watching misses writes on network and container file systems. */
async function* tail(path: string, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  const file = await open(path);
  try {
    for (let position = 0; ; ) {
      // Asked before the read, so that all that was written before the signal is still read.
      const isLast = signal?.aborted;
      const { buffer, bytesRead } = await file.read(
        Buffer.allocUnsafe(CHUNK_BYTES),
        0,
        CHUNK_BYTES,
        position,
      );
      position += bytesRead;
      if (bytesRead === 0) {
        if (isLast) return;
        const [held, named] = [await file.stat(), statSync(path, { throwIfNoEntry: false })];
        if (held.size < position || (named && named.ino !== held.ino && held.size === position))
          throw new LimitError("the file was emptied or replaced while it was followed");
        await sleep(POLL_MS);
      }
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

/** A pipe that can be opened twice: once for a look at its start, and then for the whole of it. */
export function rewindable(input: TraceInput): { readonly look: TraceInput; readonly whole: TraceInput } {
  if (input.isRepeatable) return { look: input, whole: input };
  const seen: Buffer[] = [];
  const source = (async function* (): AsyncGenerator<Buffer> {
    yield* input.open();
  })();
  async function* look(): AsyncGenerator<Buffer> {
    // Not `for await`, which would close the pipe when the look ends.
    for (let step = await source.next(); !step.done; step = await source.next()) {
      seen.push(step.value);
      yield step.value;
    }
  }
  async function* whole(): AsyncGenerator<Buffer> {
    try {
      yield* seen.splice(0);
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { look: { ...input, open: look }, whole: { ...input, open: whole } };
}
