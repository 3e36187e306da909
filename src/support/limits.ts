import { type Diagnostic, error } from "./diagnostics.js";
import { describeHeap, heapRoom, MORE_MEMORY } from "./memory.js";
import type { Span } from "./source.js";
import { grouped } from "./text.js";

/** The largest source file, in bytes. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** The most words, numbers, strings and signs in one file. An exchange with its processes takes about 25. */
export const MAX_TOKENS = 2_000_000;

/** What a token may cost by the time its program runs. */
const BYTES_PER_TOKEN = 500;

/** `MAX_TOKENS`, or fewer if that many would not fit Node's heap. */
export function tokenLimit(): number {
  return Math.min(MAX_TOKENS, 1000 * Math.floor(heapRoom() / BYTES_PER_TOKEN / 1000));
}

/** The refusal, at the first token past the limit. */
export function tooManyTokens(span: Span): Diagnostic {
  const limit = tokenLimit();
  const message = `the file is too long: it has more than ${grouped(limit)} tokens`;
  const hint = limit < MAX_TOKENS ? `that is what fits ${describeHeap()}; ${MORE_MEMORY}` : undefined;
  return error("file-too-large", message, span, hint);
}

/**
 * How deep an expression may be; each operator of a chain such as `1 + 1 + …` is a level. A plain recursive
 * walk of an expression is therefore safe. Processes and session types have no such limit.
 */
export const MAX_EXPRESSION_DEPTH = 1000;

/** How deep `proc(…)` may nest in a value type, aliases included. */
export const MAX_TYPE_DEPTH = 100;

/** How deep abstractions, and conditions within conditions, may nest with no parentheses around them. */
export const MAX_OPEN_PHRASES = 50;

/** How many errors are reported for one file. */
export const MAX_ERRORS = 100;
