// The tap records no header of its own accord. This finds those that the traffic carries as its content.
import { type Json, parseJson, stringifyJson } from "../../support/index.js";

const REDACTED = "[redacted]";
const SIGN = /authorization|cookie/i;
const HEADER_IN_TEXT = /\b(authorization|cookie)(\\?["']?[ \t]*:[ \t]*)[^\r\n]+/gi;
/** A header's name, or the attribute of a span that holds it. */
const HEADER_NAME = /^(?:(.*\.(?:header|headers|metadata))\.)?(?:proxy[-_]|set[-_])?(authorization|cookie)$/i;
const TOKEN_FIELD = /("(?:(?:access|refresh|id)_token|client_secret)"\s*:\s*)"[^"\\]*(?:\\.[^"\\]*)*"/g;

type Holder = Record<string, unknown>;

export function textWithoutHeaders(text: string): string {
  return text.replace(HEADER_IN_TEXT, `$1$2${REDACTED}`);
}

/** The text is valid JSON. If it holds no header, it comes back as it is. */
export function jsonWithoutHeaders(text: string): string {
  if (!SIGN.test(text)) return text;
  const root = parseJson(text);
  let isChanged = false;
  const pending: [value: unknown, name: string][] = [[root, ""]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [holder, parent] = next as [Holder, string];
    const isAttribute = typeof holder.key === "string" && isHeader(holder.key, holder.value, "");
    if (isAttribute) holder.value = typeof holder.value === "object" ? { stringValue: REDACTED } : REDACTED;
    isChanged ||= isAttribute;
    for (const [name, value] of Object.entries(holder)) {
      if (isHeader(name, value, parent)) {
        holder[name] = REDACTED;
        isChanged = true;
      } else if (typeof value === "object" && value !== null) pending.push([value, name]);
    }
  }
  return isChanged ? stringifyJson(root as Json) : text;
}

/** A field that merely has the name, such as a payment's `authorization`, is left alone. */
function isHeader(name: string, value: unknown, parent: string): boolean {
  const [, prefix, kind] = HEADER_NAME.exec(name) ?? [];
  if (kind === undefined) return false;
  if (prefix !== undefined) return true;
  const first = Array.isArray(value) ? value[0] : value;
  if (typeof first !== "string") return false;
  const form = /cookie/i.test(kind) ? /^[^\s=]+=/ : /^(?:basic|bearer|digest|dpop|negotiate|token) /i;
  return /headers$/i.test(parent) || form.test(first);
}

/** What an OAuth exchange gives is the next request's `Authorization` header. */
export function withoutTokens(text: string): string {
  return text.replace(TOKEN_FIELD, `$1"${REDACTED}"`);
}
