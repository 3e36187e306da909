// A message of recorded traffic, whatever format it came in.
import type { Json } from "../../support/index.js";

/**
 * `jsonrpc`, `dap`, `text` and `http` are one connection each. `spans` is a trace, `records` a session of our own
 * trace records, and `log` a conversation of a mapped log.
 */
export const TRAFFIC_KINDS = ["jsonrpc", "dap", "text", "http", "spans", "records", "log"] as const;

export type TrafficKind = (typeof TRAFFIC_KINDS)[number];

/**
 * A connection, a trace or a session. All its events hold this one object, so it can key a map, and its last
 * is an `end`. Only a session of trace records has no end, and is known by its name.
 */
export interface Conversation {
  /** Null if the recording gives it none. */
  readonly name: string | null;
  readonly kind: TrafficKind;
  /** Set if a tap saw its messages behind headers. */
  readonly framing?: "content-length";
  /** Set if the recording itself says whether it holds the first message. */
  readonly start?: "seen" | "unknown";
}

/** A place in the user's own file. It is no identity: one line may hold many events. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface Observed extends Place {
  readonly conversation: Conversation;
  /** Milliseconds since 1970, on the clock of whoever recorded it. It never decides an order. */
  readonly time: number | undefined;
}

export interface RecordedMessage extends Observed {
  readonly kind: "message";
  /** Its identity: how many messages of its conversation come before it. */
  readonly index: number;
  readonly from: string;
  readonly to: string;
  /**
   * JSON-RPC and DAP: the method, command or event, and `result` or `error` for an answer.
   * Spans: `GET /stock`, and `200`, `ok` or `error` for a reply. Empty if a trace record has none.
   */
  readonly label: string;
  /** JSON-RPC and DAP: the whole message. Spans: a `SpanPayload`. Trace records: their `values`. */
  readonly payload: Json;
  readonly part: "request" | "reply" | "notification";
  /** A reply answers the latest request in the other direction with the same `call`. */
  readonly call: string | number | undefined;
  /**
   * The messages that are known to come directly before it; all others are concurrent with it.
   * Undefined on a wire, where each direction is in order and the two directions may have crossed.
   */
  readonly after: readonly RecordedMessage[] | undefined;
  /** A reply that its sender never sent: the caller timed out or failed, and this is what it made of that. */
  readonly givenUp?: boolean;
}

export function atOf({ file, line }: Place): string {
  return `${file}:${line}`;
}
