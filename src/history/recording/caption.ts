import { type Send, showSent } from "../../engine/index.js";
import { escapeControls, isObject, type Json, truncate, writeJson } from "../../support/index.js";
import type { RecordedMessage } from "./message.js";
import { recordedOf } from "./program.js";

/** Where JSON-RPC and DAP keep what a message says. The rest repeats its label and its id. */
const BODY_KEYS = ["params", "result", "error", "arguments", "body", "message"];

/** What an arrow says. That of a recorded message leaves out its envelope: `tools/call #2 {"name":"echo"}`. */
export function captionOf(send: Send, limit = 200): string {
  const message = recordedOf(send);
  if (!message || message.conversation.kind === "records") return showSent(send, limit);
  return escapeControls(wordsOf(message, limit).filter(Boolean).join(" "));
}

function wordsOf(
  { conversation, label, call, payload, givenUp }: RecordedMessage,
  limit: number,
): (string | false)[] {
  const shown = (json: Json | undefined): string | false =>
    json !== undefined && truncate(writeJson(json, limit), limit);
  const name = truncate(label, limit);
  if (conversation.kind === "spans") return [name, givenUp === true && "(no answer)"];
  if (conversation.kind === "log") return [name];
  if (conversation.kind === "text")
    return typeof payload === "string" ? [truncate(payload, limit)] : [name, shown(payload)];
  const body = isObject(payload)
    ? BODY_KEYS.map((key) => payload[key]).find((value) => value !== undefined)
    : payload;
  return [name, call !== undefined && `#${truncate(String(call), limit)}`, shown(body as Json | undefined)];
}
