// The right spelling for what users of other notations write.
import { quote, type Source, truncate } from "../../support/index.js";
import * as t from "./tokens.js";
import { is, type Token } from "./tokens.js";

/** What real labels are joined with, as in `tools/call`, `$/progress` or `content-type`. */
const JOINED_LABEL = /[\p{L}\p{N}_$]*(?:[/-][\p{L}\p{N}_$]+)+/uy;

/** Advice for a syntax error at the token `at`. */
export function spellingFor(tokens: readonly Token[], at: number, source: Source): string | undefined {
  return labelAfterSign(tokens, at, source) ?? unquotedLabel(tokens, at, source);
}

/** `x!order(3)` and `x?order(n)` */
function labelAfterSign(tokens: readonly Token[], at: number, { text }: Source): string | undefined {
  const [endpoint, sign, label, open] = tokens.slice(Math.max(0, at - 2), at + 2);
  if (!endpoint || !label || !is(endpoint, t.Word) || !is(label, t.Label)) return undefined;
  if (!is(sign, t.Bang) && !is(sign, t.Query)) return undefined;
  const last = (is(open, t.OpenParen) && tokens[open?.closer ?? -1]) || label;
  const message = truncate(text.slice(label.startOffset, last.end).replace(/\s+/g, " "), 60);
  const [choice, plain] = is(sign, t.Bang) ? ["<|", `!<${message}>`] : ["|>", `?(${message})`];
  const labelled = `for a label, write \`${endpoint.value} ${choice} ${message}\``;
  return last === label ? `${labelled}; for a value, \`${endpoint.value}${plain}\`` : labelled;
}

function unquotedLabel(tokens: readonly Token[], at: number, source: Source): string | undefined {
  const [before, label, found] = tokens.slice(Math.max(0, at - 2), at + 1);
  const opensLabel = [t.Colon, t.OpenBrace, t.Comma, t.Select, t.Branch].some((type) => is(before, type));
  if (!opensLabel || !label || !is(label, t.Label) || label.end !== found?.startOffset) return undefined;
  return quotedLabelAt(source, label.startOffset);
}

export function quotedLabelAt({ text }: Source, start: number): string | undefined {
  JOINED_LABEL.lastIndex = start;
  const [label] = JOINED_LABEL.exec(text) ?? [];
  return label && `put such a label in quotes: ${quote(truncate(label, 60))}`;
}
