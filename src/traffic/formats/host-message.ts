// What follows `Message from client:` in a desktop MCP host's log: JSON, JSON with its middle cut out, or a summary.
import type { Json } from "../../support/index.js";
import { tryJson } from "../../support/index.js";
import { untoldError } from "./wire.js";

export const METADATA = / \{\s*(?:metadata: .*)?$/;
const SHORTENED = /\[\d+ chars truncated\]/;
const SUMMARY = /^(?:method=("[^"]*") ?)?(?:id=("[^"]*"|\S+) ?)?(?:(result)|(error)(?:\(code=(-?\d+))?)?/;
const KEY = String.raw`("[^"]*"|-?\d+)`;

export interface HostMessage {
  readonly body: Json;
  readonly extent: "whole" | "shortened" | "summary";
}

export function hostMessageOf(text: string): HostMessage | undefined {
  const json = text.replace(METADATA, "");
  const whole = tryJson(json) ?? tryJson(text);
  if (whole !== undefined) return { body: whole, extent: "whole" };
  const isShortened = SHORTENED.test(json);
  const body = isShortened ? outlineOf(json) : summarised(json);
  return body && { body, extent: isShortened ? "shortened" : "summary" };
}

/** `method="tools/call" id=5 params`, `id=5 result(2 blocks)` or `id=5 error(code=-32603)`. */
function summarised(text: string): Record<string, Json> | undefined {
  const [, method, id, result, error, code] = SUMMARY.exec(text) ?? [];
  if (!method && !result && !error) return undefined;
  return { ...headOf(method, id), ...(result && { result: {} }), ...(error && { error: untoldError(code) }) };
}

/** What can still be told of a message whose middle is missing. Other messages depend on its id and its token. */
function outlineOf(json: string): Record<string, Json> | undefined {
  const inside = /"(params|result|error)":/.exec(json);
  if (!inside) return undefined;
  const [, part = ""] = inside;
  const head = json.slice(0, inside.index);
  const first = (pattern: string, text = json): string | undefined => new RegExp(pattern).exec(text)?.[1];
  const id = first(`"id":${KEY}`, head) ?? first(`"id":${KEY}(?:,"jsonrpc":"2.0")?\\}$`);
  const token = first(`"_meta":\\{[^{}]*"progressToken":${KEY}`);
  const meta = token && { _meta: { progressToken: tryJson(token) ?? token } };
  const rest =
    part === "error" ? untoldError(first(String.raw`"code":(-?\d+)`)) : { shortened: true, ...meta };
  return { ...headOf(first('"method":("[^"]*")', head), id), [part]: rest };
}

function headOf(method: string | undefined, id: string | undefined): Record<string, Json> {
  const plain = (text: string): Json => (text === "null" ? null : (tryJson(text) ?? text));
  return { jsonrpc: "2.0", ...(id && { id: plain(id) }), ...(method && { method: plain(method) }) };
}
