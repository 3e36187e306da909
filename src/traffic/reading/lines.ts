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

/** The lines of an input, packed or not, a chunk's worth at a time. */
export async function* readLines(name: string, bytes: Bytes): AsyncGenerator<Lines> {
  const decoder = new LineDecoder();
  let isLong = false;
  try {
    for await (const chunk of unpacked(bytes)) {
      const lines = decoder.write(chunk);
      const first = lines[0] ?? decoder.unfinished;
      if (isLong || first.length > MAX_RECORD_LENGTH) {
        isLong = lines.length === 0;
        if (isLong) decoder.unfinished = "";
        else lines[0] = "";
        yield { lines: [], piece: first };
      }
      yield { lines };
    }
  } catch (failure) {
    throw failure instanceof LimitError ? failure : unreadable(name, failure);
  }
  yield { lines: decoder.end() };
  if (decoder.unfinished) yield { lines: [decoder.unfinished], isCut: true };
}
