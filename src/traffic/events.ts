// What a recording holds, whatever its format.
import type { Conversation, Observed, RecordedMessage } from "../history/recording.door.js";
import type { Operation } from "../protocol/index.js";
import type { Json } from "../support/index.js";

export {
  atOf,
  type Conversation,
  type Place,
  type RecordedMessage,
  type TrafficKind,
} from "../history/recording.door.js";

/** The payload of a message that spans tell of. A request and its reply have the same `span` and `parent`. */
export type SpanPayload = {
  /** Names the call, and so the handler that serves it. */
  readonly span: string;
  /** The `span` of the handler that made the call; null if there is none, or it is lost. */
  readonly parent: string | null;
  /** The id of the receiver's own span; null if it has none, as a database has not. */
  readonly server: string | null;
  /** If no request led to the call: the name of the trace's root span, whose id is then `parent`. */
  readonly job?: string;
  readonly attributes: { readonly [key: string]: Json };
};

/** Undefined for a message that no span tells of. */
export function spanPayloadOf({ conversation, payload }: RecordedMessage): SpanPayload | undefined {
  return conversation.kind === "spans" ? (payload as SpanPayload) : undefined;
}

/** The span that tells of the message, which is its sender's if there is one. */
export function spanIdOf(message: RecordedMessage): string | undefined {
  const payload = spanPayloadOf(message);
  return (message.part === "reply" && !message.givenUp ? payload?.server : undefined) ?? payload?.span;
}

/** One of our own trace records: a send or a receipt, as one role logged it. */
export interface RecordedAction extends Observed {
  readonly kind: "action";
  readonly role: string;
  readonly op: Operation;
  readonly peer: string;
  /** Null for an unlabelled message. Undefined for a record with neither label nor values, which does not say. */
  readonly label: string | null | undefined;
  readonly values: readonly Json[] | undefined;
  /** The record's own `at`: a place in the program that wrote it. */
  readonly origin: string | undefined;
  /** The record as it was written. */
  readonly text: string;
}

/** Something on a JSON-RPC or DAP wire that is no message, such as a server's logging on its stdout. */
export interface StrayOutput extends Observed {
  readonly kind: "stray";
  readonly from: string;
  readonly text: string;
  /** What is wrong with its framing, if that is why it is no message. */
  readonly flaw?: string | undefined;
}

/** That side will send no more. */
export interface Close extends Observed {
  readonly kind: "close";
  readonly from: string;
}

/** That side has closed the stream on which it waited for the answer to one request. */
export interface HangUp extends Observed {
  readonly kind: "hangUp";
  readonly from: string;
  readonly call: string | number;
}

export interface Exit extends Observed {
  readonly kind: "exit";
  readonly from: string;
  /** The exit code, or the name of the signal. */
  readonly status: number | string;
}

/** A span is missing, so the trace may lack messages. It comes before every message of its trace. */
export interface LostSpan extends Observed {
  readonly kind: "lost";
  /** The handler whose calls are unknown; null if the missing calls may be any handler's. */
  readonly span: string | null;
}

/** The recording holds no more of the conversation. */
interface End {
  readonly kind: "end";
  readonly conversation: Conversation;
}

/** An error or a warning about a recording's text. */
export interface Notice {
  /** `file:line`, or the file alone. */
  readonly at: string;
  readonly message: string;
  /** The start of the line, safe to print. */
  readonly text?: string;
}

/** `unreadable`: traffic may be missing, so no check may pass. `skipped`: only a warning. */
export interface Remark {
  readonly kind: "unreadable" | "skipped";
  readonly notice: Notice;
}

export type TrafficEvent =
  RecordedMessage | RecordedAction | StrayOutput | Close | HangUp | Exit | LostSpan | End | Remark;
