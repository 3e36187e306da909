// Where JSON-RPC and DAP keep the ids of their calls, and how each refuses one. What is allowed is for protocols to say.
import type { Json } from "../../support/index.js";
import type { RecordedMessage } from "../../traffic/index.js";
import { childOf, type Path } from "../paths.js";

const METHOD_NOT_FOUND = -32601;

/** Where the sender numbers the message, if it does. */
export function numberPath({ conversation, part }: RecordedMessage): Path | undefined {
  if (conversation.kind === "dap") return ["seq"];
  return part === "request" ? ["id"] : undefined;
}

/** Where a reply names its request. */
export function requestPath({ conversation }: RecordedMessage): Path {
  return conversation.kind === "dap" ? ["request_seq"] : ["id"];
}

export function refusalOf({ conversation, payload, label }: RecordedMessage, message: string): Json {
  if (conversation.kind !== "dap")
    return { jsonrpc: "2.0", id: childOf(payload, "id") ?? null, error: { code: METHOD_NOT_FOUND, message } };
  const request_seq = childOf(payload, "seq") ?? null;
  return { seq: 0, type: "response", request_seq, success: false, command: label, message };
}
