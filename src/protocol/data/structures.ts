// Building records and lists, reading them, and the built-in functions.
import type { BuiltIn } from "../../language/index.js";
import { isObject, type Json, type Span, sameJson, unreachable } from "../../support/index.js";
import type { Failure } from "./failure.js";
import { fail } from "./operators.js";
import { fromJson, isDatum, NULL, showValue, toJson, type Value } from "./value.js";

export type Key = string | number;

/** A record's field or a list's item, if it is there. */
export function partOf(json: Json | undefined, key: Key): Json | undefined {
  if (!isObject(json) || Array.isArray(json) !== (typeof key === "number")) return undefined;
  return Object.hasOwn(json, key) ? (json as Record<Key, Json>)[key] : undefined;
}

function follow(target: Value, keys: readonly Key[]): Json | undefined {
  let json: Json | undefined = isDatum(target) ? toJson(target) : undefined;
  for (const key of keys) json = partOf(json, key);
  return json;
}

/** What is missing reads as `null`, however early the path breaks off. */
export function read(target: Value, keys: readonly Key[]): Value {
  const json = follow(target, keys);
  return json === undefined ? NULL : fromJson(json);
}

export function isKey(value: Value): value is Key {
  return typeof value === "string" || Number.isInteger(value);
}

export function notKey(value: Value, span: Span): Failure {
  return fail(`an index must be an int or a string, but it is ${showValue(value, 40)}`, span);
}

/** A record with these keys, or without keys a list. */
export function build(keys: readonly string[] | null, parts: readonly Value[], span: Span): Value | Failure {
  const stray = parts.find((part) => !isDatum(part));
  if (stray) return fail(`a ${keys ? "record" : "list"} holds only data, not ${showValue(stray, 40)}`, span);
  const items = parts.map(toJson);
  return fromJson(keys ? Object.fromEntries(keys.map((key, at) => [key, items[at] ?? null])) : items);
}

/** `has` is given the record and the key. */
export function callBuiltIn(name: BuiltIn, first: Value, second: Value, span: Span): Value | Failure {
  const json = toJson(first);
  switch (name) {
    case "has":
      return isKey(second) ? follow(first, [second]) !== undefined : notKey(second, span);
    case "len":
      if (typeof json === "string") return charactersIn(json);
      if (isObject(json)) return Array.isArray(json) ? json.length : Object.keys(json).length;
      return fail(`len takes a string, a list or a record, not ${showValue(first, 40)}`, span);
    case "contains":
      if (Array.isArray(json)) return json.some((item) => sameJson(item, toJson(second)));
      if (typeof json === "string" && typeof second === "string") return json.includes(second);
      break;
    case "startsWith":
      if (typeof json === "string" && typeof second === "string") return json.startsWith(second);
      break;
    default:
      return unreachable(name);
  }
  return fail(`cannot apply ${name} to ${showValue(first, 40)} and ${showValue(second, 40)}`, span);
}

/** Code points, as JSON Schema counts them. */
export function charactersIn(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}
