import type { ValueType } from "../../language/index.js";
import { type Json, unreachable } from "../../support/index.js";
import { baseOf } from "./types.js";

/** The value that a generated role sends when no guard asks for another. Code is for the engine to make. */
export function sampleOf(type: ValueType): Json {
  const base = baseOf(type);
  switch (base.kind) {
    case "literal":
      return base.value;
    case "list":
      return [sampleOf(base.item)];
    case "union":
      return sampleOf(base.options[0] as ValueType);
    case "record":
      return Object.fromEntries(
        base.fields.filter(({ optional }) => !optional).map(({ name, type }) => [name, sampleOf(type)]),
      );
    case "base":
      if (base.name === "int" || base.name === "nat") return 1;
      if (base.name === "float") return 1.5;
      if (base.name === "bool") return true;
      if (base.name === "name") return { name: "n" };
      return type.kind === "named" ? type.name : "text";
    case "named":
    case "proc":
    case "chan":
      return type.kind === "named" ? type.name : "text";
    default:
      return unreachable(base);
  }
}
