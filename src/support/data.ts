import { type Json, sameJson, writeJson } from "./json.js";
import { escapeControls, truncate } from "./text.js";

const SHOWN_CHARACTERS = 80;
/** Data is seldom this deep, so only from here on is it worth looking for a cycle. */
const SUSPECT_DEPTH = 100;

/** What keeps a value from being JSON data, such as `a Map`; undefined if nothing does. */
export function flawInData(root: unknown): string | undefined {
  if (!isObject(root)) return flawInScalar(root);
  // Most messages hold one plain value.
  if (Array.isArray(root) && root.length === 1 && !isObject(root[0])) return flawInScalar(root[0]);
  const pending: unknown[] = [root];
  const depths = [0];
  const path: unknown[] = [];
  while (pending.length > 0) {
    const value = pending.pop();
    const depth = depths.pop() ?? 0;
    const flaw = isObject(value) ? flawInKind(value) : flawInScalar(value);
    if (flaw) return flaw;
    if (!isObject(value)) continue;
    // A walk that goes round a cycle meets, at some depth, what it met at half of that depth.
    path[depth] = value;
    if (depth > SUSPECT_DEPTH && path[depth >> 1] === value) return "a cycle";
    // JSON leaves an undefined property out, and it reads the same afterwards.
    const items = Array.isArray(value) ? value : Object.values(value).filter((item) => item !== undefined);
    for (let at = items.length - 1; at >= 0; at--) {
      pending.push(items[at]);
      depths.push(depth + 1);
    }
  }
  return undefined;
}

function flawInScalar(value: unknown): string | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? undefined : String(value);
  if (value === undefined) return "undefined";
  return typeof value === "function" || typeof value === "symbol" ? `a ${typeof value}` : undefined;
}

function flawInKind(value: object): string | undefined {
  if (Array.isArray(value)) return undefined;
  if (value instanceof Promise) return "a promise (is an `await` missing?)";
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  return kind === "Object" ? undefined : `an instance of ${kind}`;
}

export function sameJsonValues(first: readonly Json[], second: readonly Json[]): boolean {
  if (first.length !== second.length) return false;
  for (let index = 0; index < first.length; index++) if (!sameJson(first[index], second[index])) return false;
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
  return excerpt(flawInData(value) ?? writeJson(value, 4 * SHOWN_CHARACTERS));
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

export function isRecord(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !Array.isArray(value);
}
