import { closeSync, openSync, readSync } from "node:fs";
import { TextDecoder } from "node:util";
import { unreadable } from "../syntax/decode.js";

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
    for (let size = readSync(descriptor, block); size > 0; size = readSync(descriptor, block)) {
      decoder ??= new TextDecoder(encodingOf(block));
      const text = decoder.decode(block.subarray(0, size), { stream: true });
      const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      // A line end of two characters may straddle two blocks.
      if (text.startsWith("\n") && lines[0] === "") lines.shift();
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

function encodingOf(start: Buffer): string {
  if ((start[0] === 0xff && start[1] === 0xfe) || (start[0] === 0x7b && start[1] === 0)) return "utf-16le";
  return (start[0] === 0xfe && start[1] === 0xff) || (start[0] === 0 && start[1] === 0x7b)
    ? "utf-16be"
    : "utf-8";
}
