// JSON that keeps the digits of its whole numbers, at any depth.

/**
 * A whole number is a `bigint` exactly when a double would print other digits. So each has one form, and `===` and
 * `Map` tell two ids apart. Fractions are doubles.
 */
export type Json =
  null | boolean | number | bigint | string | readonly Json[] | { readonly [key: string]: Json };

/** Numbers from outside may be longer, but not those that a program writes or computes. */
export const MAX_DIGITS = 100;

/** Every whole number of fewer digits is a safe integer. */
const LONG = 16;
const QUOTE = 0x22;

/** The one form of a whole number. */
export function wholeNumber(digits: string | bigint): number | bigint {
  const exact = BigInt(digits);
  const rounded = Number(exact);
  return String(rounded) === String(exact) ? rounded : exact;
}

/** From 10^21 a double prints with an exponent, and so no longer stands for its digits. */
export function isWhole(value: unknown): value is number | bigint {
  return Number.isInteger(value) ? Math.abs(value as number) < 1e21 : typeof value === "bigint";
}

/** The whole number that a value's digits spell, which past 2^53 is not quite the double's own value. */
export function exactly(whole: number | bigint): bigint {
  return typeof whole === "number" && Math.abs(whole) < 1e21 ? BigInt(String(whole)) : BigInt(whole);
}

/** `JSON.parse`, with its errors, but no whole number is rounded. */
export function parseJson(text: string): Json {
  const parsed: Json = JSON.parse(text);
  if (!mayHoldLongNumber(text)) return parsed;
  const quoted = quoteLongNumbers(text);
  return quoted.length === text.length ? parsed : restoreDigits(parsed, JSON.parse(quoted));
}

function isDigit(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code >= 48 && code <= 57;
}

/** Looks at one character in sixteen, since a long number must cover one of them. */
function mayHoldLongNumber(text: string): boolean {
  for (let at = LONG - 1; at < text.length; at += LONG) {
    if (!isDigit(text, at)) continue;
    let start = at;
    while (start > Math.max(0, at - LONG) && isDigit(text, start - 1)) start--;
    // Most long runs are ids and times in quotes, which need not be read to their end.
    if (start === at - LONG || text.charCodeAt(start - 1) === QUOTE) continue;
    while (at < text.length && isDigit(text, at)) at++;
    if (at - start >= LONG && standsAlone(text, start, at)) return true;
  }
  return false;
}

/** Whether the neighbours of a run of digits are those of a whole number. */
function standsAlone(text: string, start: number, end: number): boolean {
  const before = text.charAt(start - (text.charAt(start - 1) === "-" ? 2 : 1));
  return " \t\r\n:,[".includes(before) && " \t\r\n,]}".includes(text.charAt(end));
}

/** The text is valid JSON. */
function quoteLongNumbers(text: string): string {
  let quoted = "";
  let copied = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '"') {
      for (at++; text[at] !== '"'; at++) if (text[at] === "\\") at++;
    } else if (isDigit(text, at)) {
      const digits = at;
      while (isDigit(text, at + 1)) at++;
      if (at + 1 - digits < LONG || !standsAlone(text, digits, at + 1)) continue;
      const start = text[digits - 1] === "-" ? digits - 1 : digits;
      quoted += `${text.slice(copied, start)}"${text.slice(start, at + 1)}"`;
      copied = at + 1;
    }
  }
  return quoted + text.slice(copied);
}

/** The two differ only where `rounded` has a number and `quoted` has its digits. */
function restoreDigits(rounded: Json, quoted: Json): Json {
  type Holder = Record<string, unknown>;
  const root = { value: rounded };
  const pending: [Holder, Holder][] = [[root, { value: quoted }]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [target, source] = pair;
    for (const key of Object.keys(target)) {
      const item = target[key];
      const other = source[key];
      if (typeof item === "number" && typeof other === "string") target[key] = wholeNumber(other);
      else if (typeof item === "object" && item !== null) pending.push([item as Holder, other as Holder]);
    }
  }
  return root.value;
}

/** `JSON.stringify` for data that may hold a `bigint`, or be nested deeper than the call stack. */
export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, null, indent);
  } catch {
    return writeJson(value, Number.POSITIVE_INFINITY, indent);
  }
}

interface Open {
  readonly holder: Record<string, unknown>;
  /** Null for an array. */
  readonly keys: readonly string[] | null;
  readonly length: number;
  next: number;
}

/** Deeper levels are indented no further, or the text would grow with the square of the depth. */
const MAX_INDENTED_DEPTH = 40;

/** The JSON text of a value. It stops soon after `limit` characters, so a huge value costs no more than a small one. */
export function writeJson(root: unknown, limit: number, indent = 0): string {
  const path: Open[] = [];
  const entered = new Set<unknown>();
  const lineBreak = (): string =>
    indent ? `\n${" ".repeat(indent * Math.min(path.length, MAX_INDENTED_DEPTH))}` : "";
  const begin = (value: unknown): string => {
    if (typeof value === "bigint") return String(value);
    if (typeof value === "string")
      return JSON.stringify(value.length > limit ? value.slice(0, limit) : value);
    if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
    if (entered.has(value)) throw new TypeError("a value that contains itself is not JSON");
    entered.add(value);
    const holder = value as Record<string, unknown>;
    const keys = Array.isArray(value) ? null : Object.keys(holder).filter((key) => holder[key] !== undefined);
    path.push({ holder, keys, length: (keys ?? (value as unknown[])).length, next: 0 });
    return keys ? "{" : "[";
  };
  let text = begin(root);
  for (let open = path.at(-1); open && text.length <= limit; open = path.at(-1)) {
    const { holder, keys, length } = open;
    const at = open.next++;
    if (at === length) {
      path.pop();
      entered.delete(holder);
      text += `${length > 0 ? lineBreak() : ""}${keys ? "}" : "]"}`;
      continue;
    }
    text += `${at > 0 ? "," : ""}${lineBreak()}`;
    if (keys) text += `${JSON.stringify(keys[at])}:${indent ? " " : ""}`;
    text += begin(holder[keys?.[at] ?? at]);
  }
  return text;
}

/** Whether two values are the same data. The order of fields does not count. */
export function sameJson(first: Json | undefined, second: Json | undefined): boolean {
  if (first === second) return true;
  if (typeof first !== "object" || typeof second !== "object") return false;
  const pending: unknown[] = [first, second];
  while (pending.length > 0) {
    const a = pending.pop() as Record<string, unknown> | null;
    const b = pending.pop() as Record<string, unknown> | null;
    if (a === b) continue;
    if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
    const keys = Object.keys(a);
    if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
    for (const key of keys) {
      if (!Object.hasOwn(b, key)) return false;
      pending.push(a[key], b[key]);
    }
  }
  return true;
}

/** Undefined if the text is not JSON. */
export function tryJson(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
