import { unreachable } from "../support/index.js";
import type { GlobalType, ValueType } from "./terms.js";

/** The global types directly inside one, in the order written. A callee's body is not among them. */
export function subtypesOf(type: GlobalType): readonly GlobalType[] {
  switch (type.kind) {
    case "exchange":
    case "calls":
      return [type.next];
    case "choice":
      return type.branches;
    case "par":
      return [...type.arms, type.next];
    case "rec":
      return [type.body];
    case "variable":
      return type.call ? [type.call.next] : [];
    case "end":
      return [];
    default:
      return unreachable(type);
  }
}

/** The value types directly inside one. An alias's definition is not among them, nor is what code uses. */
export function partsOfType(type: ValueType): readonly ValueType[] {
  switch (type.kind) {
    case "record":
      return type.fields.map((field) => field.type);
    case "list":
      return [type.item];
    case "union":
      return type.options;
    case "base":
    case "named":
    case "literal":
    case "proc":
    case "chan":
      return [];
    default:
      return unreachable(type);
  }
}
