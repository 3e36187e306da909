import { constants } from "node:buffer";
import { createGunzip, gunzipSync } from "node:zlib";
import { messageOf } from "../../support/index.js";
import { type Bytes, CHUNK_BYTES } from "./inputs.js";
import { FREE_UNPACKED_BYTES, LimitError, MAX_GZIP_RATIO } from "./limits.js";

export function isGzip(start: Buffer): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

/** The bytes as they are, or unpacked if they start as gzip does. It reads no further ahead than it is asked to. */
export async function* unpacked(bytes: Bytes): AsyncGenerator<Buffer> {
  let start: Buffer | undefined = Buffer.alloc(0);
  let unpacker: Unpacker | undefined;
  try {
    for await (let chunk of bytes) {
      if (start) {
        chunk = start = Buffer.concat([start, chunk]);
        if (start.length === 1) continue;
        if (isGzip(start)) unpacker = new Unpacker();
        if (start.length > 0) start = undefined;
      }
      if (unpacker && chunk.length > 0) yield* unpacker.take(chunk);
      else yield chunk;
    }
    if (start) yield start;
    if (unpacker) yield* unpacker.take(null);
  } finally {
    unpacker?.stream.destroy();
  }
}

class Unpacker {
  readonly stream = createGunzip({ chunkSize: CHUNK_BYTES });
  private size = 0;
  private failure: unknown;
  private hasEnded = false;
  private wake = (): void => {};

  constructor() {
    this.stream.on("readable", () => this.wake());
    this.stream.on("error", (failure) => {
      this.failure = failure;
      this.wake();
    });
    this.stream.on("end", () => {
      this.hasEnded = true;
      this.wake();
    });
  }

  /** What a chunk unpacks to. Null says that there are no more. */
  async *take(chunk: Buffer | null): AsyncGenerator<Buffer> {
    let isTaken = false;
    if (chunk === null) this.stream.end();
    else
      this.stream.write(chunk, () => {
        isTaken = true;
        this.wake();
      });
    for (;;) {
      const bytes: Buffer | null = this.stream.read();
      if (bytes) yield this.counted(bytes);
      else if (this.failure) throw damaged(this.failure);
      else if (isTaken || this.hasEnded) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  private counted(bytes: Buffer): Buffer {
    this.size += bytes.length;
    if (this.size > FREE_UNPACKED_BYTES && this.size > MAX_GZIP_RATIO * this.stream.bytesWritten)
      throw tooPacked();
    return bytes;
  }
}

/** The same without waiting, which needs room for the whole. */
export function* unpackedNow(packed: Buffer): Generator<Buffer> {
  const limit = Math.max(FREE_UNPACKED_BYTES, MAX_GZIP_RATIO * packed.length);
  let bytes: Buffer;
  try {
    bytes = gunzipSync(packed, { maxOutputLength: Math.min(limit, constants.MAX_LENGTH) });
  } catch (failure) {
    throw failure instanceof RangeError ? tooPacked() : damaged(failure);
  }
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

function damaged(failure: unknown): LimitError {
  return new LimitError(`the gzip data is damaged: ${messageOf(failure)}`);
}

function tooPacked(): LimitError {
  return new LimitError(
    `the gzip data unpacks to more than the limit of ${MAX_GZIP_RATIO} times its size; unpack it first`,
  );
}
