import { closeSync, openSync, readSync } from "node:fs";
import { LineDecoder, unreadable } from "../../support/index.js";

const BLOCK_SIZE = 1 << 20;

/** Below the longest string that the runtime can make, and far above any header with its sources. */
const MAX_LINE_LENGTH = 400_000_000;

/** A log's lines, without reading it whole: it may be larger than any string. Blocks keep the cost per line low. */
export function* readLineBlocks(path: string): Generator<readonly string[]> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const block = Buffer.allocUnsafe(BLOCK_SIZE);
    const decoder = new LineDecoder();
    for (let size = readSync(descriptor, block); size > 0; size = readSync(descriptor, block)) {
      const lines = decoder.write(block.subarray(0, size));
      yield lines;
      const { unfinished } = decoder;
      // A device such as /dev/zero has no lines and no end.
      if (
        unfinished.length > MAX_LINE_LENGTH ||
        (unfinished.length < 2 * BLOCK_SIZE && unfinished.includes("\0"))
      )
        break;
    }
    const last = [...decoder.end(), decoder.unfinished].filter((line) => line !== "");
    if (last.length > 0) yield last;
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
