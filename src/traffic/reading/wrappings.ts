// What loggers and containers put around a line.
import { type Fields, timeOf } from "../formats/fields.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: `docker compose logs` colours its prefixes
const COLOURS = /\x1b\[[0-9;]*m/g;
const STAMP = String.raw`\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?`;
const UNIT = String.raw`\S+ \S+\[\d+\]: `;
const PREFIX = new RegExp(
  [
    // Compose's `web-1  | ` and kubectl's `[pod/web/app] `
    String.raw`^(?:[\w.-]+ +\|(?: |$)|\[pod/\S+\] )?`,
    // a timestamp, perhaps with Kubernetes' `stdout F` or the journal's unit; or syslog's head
    `(?:(${STAMP})(?: |\\t|$)(?:(std(?:out|err)) ([FP])(?: |$)|${UNIT})?|[A-Z][a-z]{2} [ \\d]\\d [\\d:.]{8,15} ${UNIT})?`,
  ].join(""),
);

export interface Unwrapped {
  readonly text: string;
  readonly time: number | undefined;
  /** A container splits a long line, and the rest of this one follows on the same stream. */
  readonly isPartial: boolean;
  readonly stream: string;
}

export function withoutPrefix(line: string): Unwrapped {
  const plain = line.includes("\x1b") ? line.replace(COLOURS, "") : line;
  const [prefix = "", stamp, stream = "", tag] = PREFIX.exec(plain) ?? [];
  return { text: plain.slice(prefix.length), time: timeOf(stamp), isPartial: tag === "P", stream };
}

/** The line inside Docker's or journald's JSON. */
export function enclosedLine(fields: Fields): Unwrapped | undefined {
  const { log, stream, MESSAGE: message } = fields;
  if (typeof log === "string") {
    // Docker splits at 16 KiB, and ends only the last part with a line end.
    const isPartial = !log.endsWith("\n") && Buffer.byteLength(log) >= 16_000;
    return { text: log.replace(/\r?\n$/, ""), time: timeOf(fields.time), isPartial, stream: String(stream) };
  }
  // The journal writes what is not printable UTF-8 as an array of bytes.
  if (typeof message !== "string" && !Array.isArray(message)) return undefined;
  const microseconds = Number(fields.__REALTIME_TIMESTAMP);
  return {
    text: typeof message === "string" ? message : Buffer.from(message.map(Number)).toString(),
    time: microseconds ? microseconds / 1000 : undefined,
    isPartial: fields.CONTAINER_PARTIAL_MESSAGE === "true" || fields._LINE_BREAK === "line-max",
    stream: String(fields._STREAM_ID ?? fields.CONTAINER_ID),
  };
}
