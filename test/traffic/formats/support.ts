import { readFileSync } from "node:fs";
import type { Notice, RecordedMessage, TrafficEvent } from "../../../src/traffic/events.js";
import type { ReadOptions } from "../../../src/traffic/formats/format.js";
import { readTraffic } from "../../../src/traffic/read.js";
import { bytesInput } from "../../helpers/runtime.js";

export const bundled = (name: string): string => readFileSync(`fixtures/recordings/${name}`, "utf8");

export const jsonLines = (records: readonly unknown[]): string =>
  records.map((record) => `${JSON.stringify(record)}\n`).join("");

export const parsedLines = (text: string) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** The files are called `a`, `b` and so on. */
export async function read(
  files: string | Buffer | (string | Buffer)[],
  options: ReadOptions = {},
  chunkSize?: number,
) {
  const inputs = [files].flat().map((file, at) => bytesInput("abcdef"[at], Buffer.from(file), chunkSize));
  const events: TrafficEvent[] = [];
  for await (const batch of readTraffic(inputs, options)) for (const event of batch) events.push(event);
  const notices = (kind: string): Notice[] =>
    events.flatMap((event) => (event.kind === kind && "notice" in event ? event.notice : []));
  const messages = events.filter((event) => event.kind === "message");
  return {
    events,
    messages,
    arrows: messages.map(arrowOf),
    errors: notices("unreadable"),
    warnings: notices("skipped"),
  };
}

export function arrowOf({ from, to, label }: RecordedMessage): string {
  return `${from}>${to} ${label}`;
}
