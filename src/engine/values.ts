import { printExpression, type ValueType } from "../language/index.js";
import { baseOf, fitsData } from "../protocol/index.js";
import { escapeControls, isWhole, type Json, quote, sameJson, writeJson } from "../support/index.js";
import type { Abstraction } from "./code/code.js";
import type { Environment } from "./environment.js";
import type { Site } from "./system.js";

export interface Closure {
  readonly kind: "closure";
  readonly abstraction: Abstraction;
  readonly environment: Environment;
}

export interface Endpoint {
  readonly kind: "endpoint";
  readonly site: Site;
}

export type Value =
  | number
  | bigint
  | string
  | boolean
  /** A float with a whole value, boxed so that it stays apart from the int. */
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  /** Null, an array or an object, from live code or a trace. */
  | { readonly kind: "data"; readonly json: Json }
  | Closure
  | Endpoint;

/** The dummy name that a thunk is applied to. */
export const DUMMY: Value = { kind: "name", name: "*" };

export const NO_VALUES: readonly Value[] = [];

/** The values of a message whose trace record left them out. It fits any payload. */
export const UNRECORDED: readonly Value[] = [];

export function float(value: number): Value {
  return Number.isInteger(value) ? { kind: "float", value } : value;
}

export function numberOf(value: Value): number | undefined {
  if (typeof value === "number") return value;
  return typeof value === "object" && value.kind === "float" ? value.value : undefined;
}

export function fromJson(json: Json): Value {
  if (typeof json === "object") return { kind: "data", json };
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
    return value.length > limit ? `${quote(value.slice(0, limit)).slice(0, -1)}…"` : quote(value);
  if (typeof value !== "object") return String(value);
  switch (value.kind) {
    case "float":
      return Math.abs(value.value) < 1e21 ? value.value.toFixed(1) : String(value.value);
    case "name":
      return escapeControls(value.name);
    case "data": {
      const text = writeJson(value.json, limit);
      return escapeControls(text.length > limit ? `${text.slice(0, limit)}…` : text);
    }
    case "closure": {
      const { origin } = value.abstraction;
      return typeof origin === "string" ? origin : printExpression(origin, limit);
    }
    case "endpoint":
      return `s[${value.site.role.name}]`;
  }
}

export function fits(value: Value, type: ValueType): boolean {
  if (typeof value !== "object") return fitsData(value, type);
  if (value.kind === "data") return fitsData(value.json, type);
  if (value.kind === "endpoint") return false;
  const base = baseOf(type);
  if (base.kind === "base" && base.name === "any") return true;
  if (value.kind === "closure") return base.kind === "proc";
  return base.kind === "base" ? base.name === value.kind : base.kind === "named";
}

export function fitAll(values: readonly Value[], payload: readonly ValueType[]): boolean {
  if (values.length !== payload.length) return values === UNRECORDED;
  for (let index = 0; index < values.length; index++)
    if (!fits(values[index] as Value, payload[index] as ValueType)) return false;
  return true;
}

/** Equality of first-order values. Code values are equal when they come from the same place in the source. */
export function sameValue(left: Value, right: Value): boolean {
  if (left === right) return true;
  const number = numberOf(left);
  if (number !== undefined) return number === numberOf(right);
  if (typeof left !== "object" || typeof right !== "object") return false;
  if (left.kind === "closure" && right.kind === "closure") return left.abstraction === right.abstraction;
  return left.kind === right.kind && left.kind !== "endpoint" && sameJson(toJson(left), toJson(right));
}

export function sameValues(left: readonly Value[], right: readonly Value[]): boolean {
  return left.length === right.length && left.every((value, at) => sameValue(value, right[at] as Value));
}
