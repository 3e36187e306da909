// Reading recordings from files without waiting, for commands and scripts, which cannot.
import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { extname } from "node:path";
import { isFile } from "../support/index.js";
import type { TrafficEvent } from "./events.js";
import { type ReadOptions, Shared } from "./formats/format.js";
import { isGzip, unpackedNow } from "./reading/gzip.js";
import { CHUNK_BYTES } from "./reading/inputs.js";
import { readLinesNow } from "./reading/lines.js";
import { LineReader } from "./reading/reader.js";

const TRAFFIC_EXTENSION = /^\.(?:jsonl?|ndjson|log|gz)$/i;
/** How many chunks of a file with some other name are searched for a record. */
const CHUNKS_LOOKED_AT = 300;

/** As `readTraffic`, one file after another. */
export function* readTrafficNow(
  paths: readonly string[],
  options: ReadOptions = {},
): Generator<readonly TrafficEvent[]> {
  const shared = new Shared(options, paths.length);
  for (const path of paths) for (const _ of steps(path, shared)) yield shared.take();
  while (shared.finishSome()) yield shared.take();
  yield shared.take();
}

/** Whether a file that is not named like a program is to be read as recorded traffic. */
export function isTrafficFile(path: string): boolean {
  if (TRAFFIC_EXTENSION.test(extname(path))) return true;
  if (!isFile(path)) return false;
  const shared = new Shared({}, 1);
  let chunks = 0;
  for (const { format } of steps(path, shared))
    if (format || ++chunks === CHUNKS_LOOKED_AT) return format !== undefined;
  return false;
}

function* steps(path: string, shared: Shared): Generator<LineReader> {
  const reader = new LineReader(path, shared);
  const lines = readLinesNow(path, chunksOf(path));
  try {
    while (reader.take(() => lines.next().value)) yield reader;
    yield reader;
  } finally {
    lines.return(undefined);
  }
}

function* chunksOf(path: string): Generator<Buffer> {
  const descriptor = openSync(path, "r");
  try {
    for (let isFirst = true; ; isFirst = false) {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      const chunk = buffer.subarray(0, readSync(descriptor, buffer));
      if (chunk.length === 0) return;
      if (isFirst && isGzip(chunk))
        return yield* unpackedNow(Buffer.concat([chunk, readFileSync(descriptor)]));
      yield chunk;
    }
  } finally {
    closeSync(descriptor);
  }
}
