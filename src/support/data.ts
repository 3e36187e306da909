import { escapeControls, truncate } from "./text.js";

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

const MAX_DEPTH = 200;
const SHOWN_CHARACTERS = 80;

/** What keeps a value from being JSON data, such as `a Map`; undefined if nothing does. */
export function flawInData(value: unknown, depth = 0): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : String(value);
  if (value === undefined) return "undefined";
  if (typeof value !== "object") return `a ${typeof value}`;
  if (depth > MAX_DEPTH) return `a cycle, or nesting deeper than ${MAX_DEPTH}`;
  if (Array.isArray(value)) {
    for (const item of value) {
      const flaw = flawInData(item, depth + 1);
      if (flaw) return flaw;
    }
    return undefined;
  }
  if (value instanceof Promise) return "a promise (is an `await` missing?)";
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind !== "Object") return `an instance of ${kind}`;
  // JSON leaves an undefined property out, and it reads the same afterwards.
  for (const item of Object.values(value)) {
    const flaw = item === undefined ? undefined : flawInData(item, depth + 1);
    if (flaw) return flaw;
  }
  return undefined;
}

function sameData(first: Json | undefined, second: Json | undefined): boolean {
  const pending: unknown[] = [first, second];
  while (pending.length > 0) {
    const a = pending.pop();
    const b = pending.pop();
    if (a === b) continue;
    if (!isObject(a) || !isObject(b) || Array.isArray(a) !== Array.isArray(b)) return false;
    const keys = Object.keys(a);
    if (keys.length !== Object.keys(b).length) return false;
    for (const key of keys) {
      if (!Object.hasOwn(b, key)) return false;
      pending.push(a[key], b[key]);
    }
  }
  return true;
}

export function sameValues(first: readonly Json[], second: readonly Json[]): boolean {
  if (first.length !== second.length) return false;
  for (let index = 0; index < first.length; index++)
    if (first[index] !== second[index] && !sameData(first[index], second[index])) return false;
  return true;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** Someone else's text, short and safe to print. */
export function excerpt(text: string): string {
  return escapeControls(truncate(text, SHOWN_CHARACTERS));
}

export function showData(value: unknown): string {
  return excerpt(flawInData(value) ?? JSON.stringify(value));
}

/** `ping(1)`, `stop` or `<"Logicomix">` */
export function showMessage(
  label: string | null | undefined,
  values: readonly unknown[] | undefined,
): string {
  const shown = values?.map(showData).join(", ");
  if (label === null || label === undefined) return shown === undefined ? "a message" : `<${shown}>`;
  return shown ? `${excerpt(label)}(${shown})` : excerpt(label);
}

/** What was thrown, in words. */
export function messageOf(thrown: unknown): string {
  if (isObject(thrown) && typeof thrown.message === "string") return thrown.message;
  return typeof thrown === "string" ? thrown : showData(thrown);
}
