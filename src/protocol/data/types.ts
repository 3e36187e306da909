// Which values a type has.
import type { BaseType, ValueType } from "../../language/index.js";
import { isObject, isRecord, isWhole, unreachable } from "../../support/index.js";
import { UNRECORDED, type Value } from "./value.js";

export type RecordType = Extract<ValueType, { kind: "record" }>;

/** Follows aliases. A named type in the result is opaque. */
export function baseOf(type: ValueType): ValueType {
  let base = type;
  while (base.kind === "named" && base.definition) base = base.definition;
  return base;
}

/** `chan(T)`, or Scribble's `Protocol@Role`. */
export function takesEndpoint(type: ValueType): boolean {
  const base = baseOf(type);
  return base.kind === "chan" || (base.kind === "named" && base.delegates !== undefined);
}

/** Code and endpoints, which no JSON stands for. */
export function isHigherOrder(type: ValueType): boolean {
  const { kind } = baseOf(type);
  return kind === "proc" || kind === "chan";
}

/** Undefined if the record lacks it, whatever its prototype has. */
export function fieldOf(record: Record<string, unknown>, name: string): unknown {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

/** Whether plain JSON data is a value of the type. A name is `{"name": "k"}`; data is never code. */
export function fitsData(value: unknown, type: ValueType): boolean {
  switch (type.kind) {
    case "base":
      return fitsBase(value, type.name);
    case "named":
      return type.definition === null || fitsData(value, type.definition);
    case "literal":
      return value === type.value;
    case "record":
      return isRecord(value) && fitsRecord(value, type);
    case "list":
      if (!Array.isArray(value)) return false;
      for (const item of value) if (!fitsData(item, type.item)) return false;
      return true;
    case "union":
      for (const option of type.options) if (fitsData(value, option)) return true;
      return false;
    case "proc":
    case "chan":
      return false;
    default:
      return unreachable(type);
  }
}

function fitsBase(value: unknown, name: BaseType): boolean {
  switch (name) {
    case "int":
      return isWhole(value);
    case "nat":
      return isWhole(value) && value >= 0;
    case "float":
      return Number.isFinite(value) || typeof value === "bigint";
    case "bool":
      return typeof value === "boolean";
    case "string":
      return typeof value === "string";
    case "name":
      return isObject(value) && typeof value.name === "string";
    case "any":
      return true;
    default:
      return unreachable(name);
  }
}

function fitsRecord(record: Record<string, unknown>, type: RecordType): boolean {
  for (const field of type.fields) {
    const value = fieldOf(record, field.name);
    if (value === undefined ? !field.optional : !fitsData(value, field.type)) return false;
  }
  return strayField(record, type) === undefined;
}

/** A field that a closed record type does not have. */
export function strayField(
  record: Record<string, unknown>,
  { closed, fields }: RecordType,
): string | undefined {
  if (!closed) return undefined;
  return Object.keys(record).find(
    (key) => record[key] !== undefined && !fields.some(({ name }) => name === key),
  );
}

/** Code fits only `proc(T)`: were it to pass as `any`, its endpoints could be used twice or never. */
export function fits(value: Value, type: ValueType): boolean {
  if (typeof value !== "object") return fitsData(value, type);
  if (value.kind === "data") return fitsData(value.json, type);
  if (value.kind === "endpoint") return takesEndpoint(type);
  const base = baseOf(type);
  // The dummy name is the sample of a generated role that has no such endpoint to give.
  if (base.kind === "chan") return value.kind === "name" && value.name === "*";
  if (value.kind === "closure") return base.kind === "proc";
  if (base.kind === "union") return base.options.some((option) => fits(value, option));
  if (base.kind === "literal") return value.kind === "float" && value.value === base.value;
  return base.kind === "base" ? base.name === "any" || base.name === value.kind : base.kind === "named";
}

export function fitAll(values: readonly Value[], payload: readonly ValueType[]): boolean {
  if (values.length !== payload.length) return values === UNRECORDED;
  for (let index = 0; index < values.length; index++)
    if (!fits(values[index] as Value, payload[index] as ValueType)) return false;
  return true;
}
