// The values that expressions compute, in the engine and in guards alike.
import { type Expression, printExpression } from "../../language/index.js";
import {
  escapeControls,
  isWhole,
  type Json,
  quote,
  sameJson,
  truncate,
  writeJson,
} from "../../support/index.js";

/** A value that means the same outside a run. */
export type Datum =
  | number
  | bigint
  | string
  | boolean
  /** A float with a whole value, boxed so that it stays apart from the int. */
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  /** Null, a list or a record. */
  | { readonly kind: "data"; readonly json: Json };

/** Only the engine makes code and endpoints. This is all that an expression needs to know of them. */
export type Value =
  | Datum
  | { readonly kind: "closure"; readonly abstraction: { readonly origin: Expression | string } }
  | { readonly kind: "endpoint"; readonly site: { readonly role: { readonly name: string } } };

export const NULL: Datum = { kind: "data", json: null };

/** The values of a message whose trace record left them out. It fits any payload. */
export const UNRECORDED: readonly never[] = [];

export function float(value: number): Datum {
  return Number.isInteger(value) ? { kind: "float", value } : value;
}

export function numberOf(value: Value): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number(value);
  return typeof value === "object" && value.kind === "float" ? value.value : undefined;
}

export function isDatum(value: Value): value is Datum {
  return typeof value !== "object" || (value.kind !== "closure" && value.kind !== "endpoint");
}

export function fromJson(json: Json): Datum {
  if (typeof json === "object") return json === null ? NULL : { kind: "data", json };
  return typeof json === "number" && !isWhole(json) ? float(json) : json;
}

export function toJson(value: Value): Json {
  if (typeof value !== "object") return value;
  switch (value.kind) {
    case "float":
      return value.value;
    case "name":
      return { name: value.name };
    case "data":
      return value.json;
    case "closure":
      return { code: showValue(value) };
    case "endpoint":
      return { endpoint: value.site.role.name };
  }
}

/** The value as a program would write it, safe for a terminal, and cut at about `limit` characters. */
export function showValue(value: Value, limit = Number.POSITIVE_INFINITY): string {
  if (typeof value === "string")
    return value.length > limit
      ? `${quote(truncate(value, limit).slice(0, -1)).slice(0, -1)}…"`
      : quote(value);
  if (typeof value !== "object") return String(value);
  switch (value.kind) {
    case "float":
      return Math.abs(value.value) < 1e21 ? value.value.toFixed(1) : String(value.value);
    case "name":
      return escapeControls(value.name);
    case "data": {
      const text = writeJson(value.json, limit);
      return escapeControls(truncate(text, limit));
    }
    case "closure": {
      const { origin } = value.abstraction;
      return typeof origin === "string" ? origin : printExpression(origin, limit);
    }
    case "endpoint":
      return `s[${value.site.role.name}]`;
  }
}

/** Equality of first-order values. Code values are equal when they come from the same place in the source. */
export function sameValue(left: Value, right: Value): boolean {
  if (left === right) return true;
  if (typeof left !== "object" && typeof right !== "object") return false;
  const number = numberOf(left);
  if (number !== undefined) return number === numberOf(right);
  if (typeof left !== "object" || typeof right !== "object") return false;
  if (left.kind === "closure" && right.kind === "closure") return left.abstraction === right.abstraction;
  if (left.kind === "endpoint" && right.kind === "endpoint") return left.site === right.site;
  return isDatum(left) && isDatum(right) && sameJson(toJson(left), toJson(right));
}

export function sameValues(left: readonly Value[], right: readonly Value[]): boolean {
  return left.length === right.length && left.every((value, at) => sameValue(value, right[at] as Value));
}
