import type { BinaryOperator } from "../../language/index.js";

/** The integers that an expression may give. They tell a `nat` from an `int`. Empty where no run gets to. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

export const integers: Range = { min: -Infinity, max: Infinity };
export const naturals: Range = { min: 0, max: Infinity };
const empty: Range = { min: Infinity, max: -Infinity };

export const isEmpty = ({ min, max }: Range): boolean => min > max;

/** A long number is known only to be long, since bounds are doubles. */
export function rangeOf(whole: number | bigint): Range {
  if (whole > Number.MAX_SAFE_INTEGER) return { min: Number.MAX_SAFE_INTEGER + 1, max: Infinity };
  if (whole < Number.MIN_SAFE_INTEGER) return { min: -Infinity, max: Number.MIN_SAFE_INTEGER - 1 };
  return { min: Number(whole), max: Number(whole) };
}

export function hull(a: Range, b: Range): Range {
  return { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) };
}

/** Covers both, and moves a bound that grows to the next of a few stops, so that loops settle. */
export function widen(before: Range, now: Range): Range {
  if (isEmpty(before)) return now;
  return {
    min: now.min >= before.min ? before.min : ([1, 0].find((stop) => stop <= now.min) ?? -Infinity),
    max: now.max <= before.max ? before.max : ([-1, 0].find((stop) => stop >= now.max) ?? Infinity),
  };
}

export function negate({ min, max }: Range): Range {
  return { min: -max, max: -min };
}

export function calculate(operator: BinaryOperator, a: Range, b: Range): Range {
  if (isEmpty(a) || isEmpty(b)) return empty;
  switch (operator) {
    case "+":
      return { min: a.min + b.min, max: a.max + b.max };
    case "-":
      return { min: a.min - b.max, max: a.max - b.min };
    case "*": {
      // Zero times an infinite bound is zero.
      const corners = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max].map((n) => n || 0);
      return { min: Math.min(...corners), max: Math.max(...corners) };
    }
    case "/":
      if (a.min < 0 || b.min < 0) return integers;
      return { min: Math.floor(a.min / b.max) || 0, max: Math.floor(a.max / Math.max(b.min, 1)) };
    default:
      return a.min >= 0 && b.min >= 0 ? { min: 0, max: Math.max(Math.min(a.max, b.max - 1), 0) } : integers;
  }
}

/** What is left of `a` where `a operator b` holds. */
export function restrict(a: Range, operator: BinaryOperator, b: Range): Range {
  let { min, max } = a;
  if (operator === "<" || operator === "<=" || operator === "==")
    max = Math.min(max, operator === "<" ? b.max - 1 : b.max);
  if (operator === ">" || operator === ">=" || operator === "==")
    min = Math.max(min, operator === ">" ? b.min + 1 : b.min);
  if (operator === "!=" && b.min === b.max) {
    if (min === b.min) min++;
    if (max === b.min) max--;
  }
  return min > max ? empty : { min, max };
}
