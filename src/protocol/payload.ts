import type { ValueType } from "../language/index.js";
import { isWhole } from "../support/index.js";

/** Follows aliases. A named type in the result is opaque. */
export function baseOf(type: ValueType): ValueType {
  let base = type;
  while (base.kind === "named" && base.definition) base = base.definition;
  return base;
}

/** Whether plain JSON data is a value of the type. A name is `{"name": "k"}`; data is never code. */
export function fitsData(value: unknown, type: ValueType): boolean {
  const base = baseOf(type);
  if (base.kind !== "base") return base.kind === "named";
  switch (base.name) {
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
      return typeof value === "object" && value !== null && "name" in value && typeof value.name === "string";
    case "any":
      return true;
  }
}
