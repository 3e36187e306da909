import { type Send, showSent } from "../../engine/index.js";
import { escapeControls, isObject, type Json, truncate, writeJson } from "../../support/index.js";
import type { RecordedMessage } from "./message.js";
import { recordedOf } from "./program.js";
import type { Recording } from "./recording.js";

const NAME_LENGTH = 120;

/** Where JSON-RPC and DAP keep what a message says. The rest repeats its label and its id. */
const BODY_KEYS = ["params", "result", "error", "arguments", "body", "message"];

/** What an arrow says. That of a recorded message leaves out its envelope: `tools/call #2 {"name":"echo"}`. */
export function captionOf(send: Send, limit = 200): string {
  const message = recordedOf(send);
  if (!message || message.conversation.kind === "records") return showSent(send, limit);
  return escapeControls(captionParts(message, limit).filter(Boolean).join(" "));
}

/** What the message is, and the start of what it says. */
export function captionParts(
  { conversation, label, call, payload, givenUp }: RecordedMessage,
  limit: number,
): [name: string, gist: string] {
  const shown = (json: Json | undefined): string =>
    json === undefined ? "" : truncate(writeJson(json, limit), limit);
  const name = truncate(label, limit);
  if (conversation.kind === "spans") return [name, givenUp ? "(no answer)" : ""];
  if (conversation.kind === "log") return [name, ""];
  if (conversation.kind === "text" && typeof payload === "string") return [truncate(payload, limit), ""];
  if (conversation.kind === "http") return [name, payload === "" ? "" : shown(payload)];
  if (conversation.kind === "text" || conversation.kind === "records") return [name, shown(payload)];
  const body = isObject(payload)
    ? BODY_KEYS.map((key) => payload[key]).find((value) => value !== undefined)
    : payload;
  return [
    call === undefined ? name : `${name} #${truncate(String(call), limit)}`,
    shown(body as Json | undefined),
  ];
}

/** `tools/call #3`, and for its answer `result #3 of tools/call`. */
export function showCall(message: RecordedMessage, recording: Recording | undefined): string {
  const request = recording?.requestOf(message);
  return (
    captionParts(message, NAME_LENGTH)[0] + (request ? ` of ${truncate(request.label, NAME_LENGTH)}` : "")
  );
}

/** `850 ms`, `2.4 s` */
export function showDuration(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  if (size < 1000) return `${Number(milliseconds.toFixed(size < 10 ? 1 : 0))} ms`;
  return size < 100_000
    ? `${(milliseconds / 1000).toFixed(1)} s`
    : `${Math.round(milliseconds / 60_000)} min`;
}
