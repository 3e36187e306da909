import { unreachable } from "../support/index.js";
import type { GlobalType } from "./terms.js";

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
