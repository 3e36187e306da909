import type { BinaryOperator } from "../../language/index.js";
import { calculate, integers, negate } from "./ranges.js";
import { asPart } from "./structures.js";
import { int, type Shape, type StaticValue } from "./values.js";

const bool: StaticValue = [{ kind: "bool" }];
const firstOrder: StaticValue = [
  int(integers),
  { kind: "float" },
  { kind: "string" },
  { kind: "bool" },
  { kind: "list", item: [{ kind: "data" }] },
];

const isNumber = ({ kind }: Shape): boolean => kind === "int" || kind === "float";
const isCode = ({ kind }: Shape): boolean => kind === "code" || kind === "closure";

/** Unknown data gets the benefit of the doubt: it gives whatever its fitting cases give. */
function overData(result: (shape: Shape) => StaticValue | null): StaticValue | null {
  const shapes = firstOrder.flatMap((shape) => result(shape) ?? []);
  return shapes.length > 0 ? shapes : null;
}

/** Null where the operator does not apply. */
export function unaryResult(operator: "!" | "-", operand: Shape): StaticValue | null {
  if (operand.kind === "data") return overData((shape) => unaryResult(operator, shape));
  if (operator === "!") return operand.kind === "bool" ? bool : null;
  if (operand.kind === "int") return [int(negate(operand.range))];
  return operand.kind === "float" ? [operand] : null;
}

/** Null where the operator does not apply. */
export function binaryResult(operator: BinaryOperator, left: Shape, right: Shape): StaticValue | null {
  if (operator === "==" || operator === "!=") return isCode(left) || isCode(right) ? null : bool;
  if (left.kind === "data") return overData((shape) => binaryResult(operator, shape, right));
  if (right.kind === "data") return overData((shape) => binaryResult(operator, left, shape));
  if (operator === "+" && left.kind === "list" && right.kind === "list")
    return [{ kind: "list", item: asPart([...left.item, ...right.item]) }];
  const numbers = isNumber(left) && isNumber(right);
  const strings = left.kind === "string" && right.kind === "string";
  switch (operator) {
    case "&&":
    case "||":
      return left.kind === "bool" && right.kind === "bool" ? bool : null;
    case "<":
    case "<=":
    case ">":
    case ">=":
      return numbers || strings ? bool : null;
    default:
      if (left.kind === "int" && right.kind === "int")
        return [int(calculate(operator, left.range, right.range))];
      if (numbers) return [{ kind: "float" }];
      return operator === "+" && strings ? [{ kind: "string" }] : null;
  }
}
