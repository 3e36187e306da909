import type { BinaryOperator } from "../../language/index.js";
import {
  exactly,
  grouped,
  isWhole,
  type Json,
  MAX_DIGITS,
  type Span,
  wholeNumber,
} from "../../support/index.js";
import { Failure } from "./failure.js";
import { float, fromJson, numberOf, sameValue, showValue, toJson, type Value } from "./value.js";

const MAX_LENGTH = 4_000_000;
const MAX_LONG = 10n ** BigInt(MAX_DIGITS);

export function fail(message: string, span: Span): Failure {
  return new Failure("expression", message, span);
}

export function notBoolean(value: Value, span: Span): Failure {
  return fail(`expected true or false, but the value is ${showValue(value, 40)}`, span);
}

export function unary(operator: "!" | "-", operand: Value, span: Span): Value | Failure {
  if (operator === "!") return typeof operand === "boolean" ? !operand : notBoolean(operand, span);
  if (typeof operand === "bigint") return -operand;
  const number = numberOf(operand);
  if (number === undefined) return fail(`cannot negate ${showValue(operand, 40)}`, span);
  return typeof operand === "number" ? 0 - number : float(0 - number);
}

export function binary(operator: BinaryOperator, left: Value, right: Value, span: Span): Value | Failure {
  if (operator === "==") return sameValue(left, right);
  if (operator === "!=") return !sameValue(left, right);
  const a = numberOf(left);
  const b = numberOf(right);
  let result: Value | Failure | undefined;
  if ((isLong(left) || isLong(right)) && isWhole(left) && isWhole(right))
    result =
      compare(operator, exactly(left), exactly(right)) ??
      longArithmetic(operator, exactly(left), exactly(right), span);
  else if (a !== undefined && b !== undefined)
    result = compare(operator, a, b) ?? arithmetic(operator, a, b, isInt(left) && isInt(right), span);
  else if (typeof left === "string" && typeof right === "string")
    result = operator === "+" ? join(left, right, span) : compare(operator, left, right);
  else if (operator === "+") result = append(toJson(left), toJson(right), span);
  return (
    result ?? fail(`cannot apply ${operator} to ${showValue(left, 40)} and ${showValue(right, 40)}`, span)
  );
}

/** For a result of `binary` that failed: the long number, if it only left the range of exact integers. */
export function overflowed(
  operator: BinaryOperator,
  left: Value,
  right: Value,
  span: Span,
): Value | Failure | null {
  return isWhole(left) && isWhole(right)
    ? longArithmetic(operator, exactly(left), exactly(right), span)
    : null;
}

function isInt(value: Value): boolean {
  return Number.isInteger(value);
}

function isLong(value: Value): boolean {
  return typeof value === "number" ? Math.abs(value) > Number.MAX_SAFE_INTEGER : typeof value === "bigint";
}

function compare<Operand>(operator: BinaryOperator, left: Operand, right: Operand): boolean | undefined {
  if (operator === "<") return left < right;
  if (operator === "<=") return left <= right;
  if (operator === ">") return left > right;
  return operator === ">=" ? left >= right : undefined;
}

function join(left: string, right: string, span: Span): Value | Failure {
  if (left.length + right.length <= MAX_LENGTH) return left + right;
  return fail(`the string would pass the limit of ${grouped(MAX_LENGTH)} characters`, span);
}

function append(left: Json, right: Json, span: Span): Value | Failure | undefined {
  if (!Array.isArray(left) || !Array.isArray(right)) return undefined;
  if (left.length + right.length <= MAX_LENGTH) return fromJson(left.concat(right));
  return fail(`the list would pass the limit of ${grouped(MAX_LENGTH)} items`, span);
}

function longArithmetic(operator: BinaryOperator, a: bigint, b: bigint, span: Span): Value | Failure {
  let result: bigint;
  if (operator === "+") result = a + b;
  else if (operator === "-") result = a - b;
  else if (operator === "*") result = a * b;
  else if (b === 0n) return fail("division by zero", span);
  else result = operator === "%" ? a % b : a / b;
  if (-MAX_LONG < result && result < MAX_LONG) return wholeNumber(result);
  return fail(`the result of ${operator} has more than ${MAX_DIGITS} digits`, span);
}

function arithmetic(
  operator: BinaryOperator,
  a: number,
  b: number,
  ints: boolean,
  span: Span,
): Value | Failure {
  let result: number;
  if (operator === "+") result = a + b;
  else if (operator === "-") result = a - b;
  else if (operator === "*") result = a * b;
  else if (b === 0) return fail("division by zero", span);
  else if (operator === "%") result = a % b;
  // Taking the remainder off first keeps the quotient of large ints exact.
  else result = ints ? (a - (a % b)) / b : a / b;
  // Adding zero turns -0 into 0.
  if (ints ? Number.isSafeInteger(result) : Number.isFinite(result))
    return ints ? result + 0 : float(result + 0);
  return fail(`${a} ${operator} ${b} is outside the ${ints ? "exact integer" : "float"} range`, span);
}
