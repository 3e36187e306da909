import { LineDecoder, unreadable } from "../../support/index.js";
import { unpacked } from "./gzip.js";
import type { Bytes } from "./inputs.js";
import { LimitError, MAX_RECORD_LENGTH } from "./limits.js";

export interface Lines {
  readonly lines: readonly string[];
  /** A part of the next line, which is too long to hold. What is left of it comes as a line. */
  readonly piece?: string;
  /** The input ended within the last of the lines. */
  readonly isCut?: boolean;
}

/** Cuts bytes into lines, and a line that is too long into pieces. */
class Cutter {
  private readonly decoder = new LineDecoder();
  private isLong = false;

  *write(chunk: Buffer): Generator<Lines> {
    const lines = this.decoder.write(chunk);
    const first = lines[0] ?? this.decoder.unfinished;
    if (this.isLong || first.length > MAX_RECORD_LENGTH) {
      this.isLong = lines.length === 0;
      if (this.isLong) this.decoder.unfinished = "";
      else lines[0] = "";
      yield { lines: [], piece: first };
    }
    yield { lines };
  }

  *end(): Generator<Lines> {
    yield { lines: this.decoder.end() };
    if (this.decoder.unfinished) yield { lines: [this.decoder.unfinished], isCut: true };
  }
}

/** The lines of an input, packed or not, a chunk's worth at a time. */
export async function* readLines(name: string, bytes: Bytes): AsyncGenerator<Lines> {
  const cutter = new Cutter();
  try {
    for await (const chunk of unpacked(bytes)) yield* cutter.write(chunk);
  } catch (failure) {
    throw failure instanceof LimitError ? failure : unreadable(name, failure);
  }
  yield* cutter.end();
}

/** The same without waiting, for commands and scripts, which cannot. */
export function* readLinesNow(name: string, chunks: Iterable<Buffer>): Generator<Lines> {
  const cutter = new Cutter();
  try {
    for (const chunk of chunks) yield* cutter.write(chunk);
  } catch (failure) {
    throw failure instanceof LimitError ? failure : unreadable(name, failure);
  }
  yield* cutter.end();
}
