import { closeSync, openSync, readSync } from "node:fs";
import { TextDecoder } from "node:util";
import { encodingOf, unreadable } from "../../support/index.js";

const BLOCK_SIZE = 1 << 20;

/** Below the longest string that the runtime can make, and far above any header with its sources. */
const MAX_LINE_LENGTH = 400_000_000;

/** A log's lines, without reading it whole: it may be larger than any string. Blocks keep the cost per line low. */
export function* readLineBlocks(path: string): Generator<readonly string[]> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const block = Buffer.allocUnsafe(BLOCK_SIZE);
    let decoder: TextDecoder | undefined;
    let rest = "";
    let afterReturn = false;
    for (let size = readSync(descriptor, block); size > 0; size = readSync(descriptor, block)) {
      decoder ??= decoderFor(block.subarray(0, size));
      const text = decoder.decode(block.subarray(0, size), { stream: true });
      const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      // A line end of two characters may straddle two blocks.
      if (afterReturn && text.startsWith("\n")) lines.shift();
      afterReturn = text.endsWith("\r");
      yield lines;
      if (rest.length > MAX_LINE_LENGTH || text.includes("\0")) break;
    }
    if (rest !== "") yield [rest];
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function decoderFor(start: Buffer): TextDecoder {
  const encoding = encodingOf(start);
  return new TextDecoder(encoding.startsWith("utf-16") ? encoding : "utf-8");
}
