// Reads an HTTP body, packed or not: as a whole, or as server-sent events.
import type { IncomingHttpHeaders } from "node:http";
import { StringDecoder } from "node:string_decoder";
import { brotliDecompressSync, createBrotliDecompress, createUnzip, unzipSync } from "node:zlib";
import { createParser, type EventSourceMessage } from "eventsource-parser";
import { messageOf } from "../../support/index.js";
import { MAX_RECORD_LENGTH, tooLong } from "../reading/limits.js";
import type { Watcher } from "./relay.js";

const ZLIB = { whole: unzipSync, stream: createUnzip };
const UNPACKERS = new Map([
  ["gzip", ZLIB],
  ["x-gzip", ZLIB],
  ["deflate", ZLIB],
  ["br", { whole: brotliDecompressSync, stream: createBrotliDecompress } as unknown as typeof ZLIB],
]);

export const IGNORED: Watcher = { write() {}, end() {} };

function unpackerFor(headers: IncomingHttpHeaders): typeof ZLIB | Error | undefined {
  const encoding = headers["content-encoding"]?.toLowerCase() ?? "identity";
  if (encoding === "identity") return undefined;
  return UNPACKERS.get(encoding) ?? new Error(`the tap cannot unpack ${encoding}`);
}

export function mediaTypeOf(headers: IncomingHttpHeaders): string {
  return headers["content-type"]?.split(";")[0]?.trim().toLowerCase() ?? "";
}

/** Gives the body, or why it cannot be read; and nothing if it broke off, since its receiver then drops it too. */
export function wholeBody(headers: IncomingHttpHeaders, take: (body: Buffer | Error) => void): Watcher {
  let chunks: Buffer[] = [];
  let size = 0;
  const unpacked = (): Buffer | Error => {
    if (size > MAX_RECORD_LENGTH) return tooLong("it");
    const [body, unpacker] = [Buffer.concat(chunks), size === 0 ? undefined : unpackerFor(headers)];
    if (unpacker instanceof Error) return unpacker;
    try {
      return unpacker ? unpacker.whole(body, { maxOutputLength: MAX_RECORD_LENGTH }) : body;
    } catch (failure) {
      return failure instanceof RangeError
        ? tooLong("it")
        : new Error(`it cannot be unpacked: ${messageOf(failure)}`);
    }
  };
  return {
    write(chunk) {
      size += chunk.length;
      if (size > MAX_RECORD_LENGTH) chunks = [];
      else chunks.push(chunk);
    },
    end: (isWhole) => isWhole && take(unpacked()),
  };
}

/** After an error, the rest of the stream is not read. */
export function eventStream(
  headers: IncomingHttpHeaders,
  take: (event: EventSourceMessage | Error) => void,
): Watcher {
  const unpacker = unpackerFor(headers);
  if (unpacker instanceof Error) {
    take(unpacker);
    return IGNORED;
  }
  const unpacking = unpacker?.stream();
  const decoder = new StringDecoder();
  let hasFailed = false;
  const fail = ({ message }: Error): void => {
    if (!hasFailed) take(new Error(`${message}; nor is the rest of its stream`));
    hasFailed = true;
    unpacking?.destroy();
  };
  const parser = createParser({
    maxBufferSize: MAX_RECORD_LENGTH,
    onEvent: take,
    onError: ({ type }) => type === "max-buffer-size-exceeded" && fail(tooLong("it")),
  });
  const feed = (chunk: Buffer): void => {
    if (!hasFailed) parser.feed(decoder.write(chunk));
  };
  if (!unpacking) return { write: feed, end() {} };
  unpacking.on("data", feed).on("error", fail);
  return {
    write: (chunk) =>
      unpacking.destroyed
        ? undefined
        : new Promise<void>((resolve) => {
            unpacking.once("close", resolve).write(chunk, () => {
              unpacking.off("close", resolve);
              resolve();
            });
          }),
    end: () => unpacking.destroy(),
  };
}
