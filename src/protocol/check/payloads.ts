import type { ValueType } from "../../language/index.js";
import { type LocalNode, localGraph, sameLocalType } from "../equality.js";
import { baseOf } from "../payload.js";
import { printLocalState } from "../print.js";
import { integers, naturals } from "./ranges.js";
import { int, type Resource, type Shape, type Value } from "./values.js";

/** The `T` of `proc(T)`, or null for a first-order type. */
export function parameterOf(type: ValueType): LocalNode | null {
  const base = baseOf(type);
  return base.kind === "proc" ? localGraph(base.parameter) : null;
}

/** What a receiver may be given. `resource` stands for the endpoint that code holds, if it holds one. */
export function valueOfType(type: ValueType, resource: Resource | null): Value {
  const parameter = parameterOf(type);
  if (parameter) return [{ kind: "code", parameter, resource }];
  const base = baseOf(type);
  if (base.kind !== "base" || base.name === "any") return [{ kind: "data" }];
  if (base.name === "int" || base.name === "nat") return [int(base.name === "int" ? integers : naturals)];
  return [{ kind: base.name }];
}

/** A closure fits any `proc(T)` here: its body is checked against `T` once it is sent. */
export function fits(shape: Shape, type: ValueType): boolean {
  const parameter = parameterOf(type);
  if (shape.kind === "closure") return parameter !== null;
  if (shape.kind === "code") return parameter !== null && sameLocalType(shape.parameter, parameter);
  if (shape.kind === "endpoint" || parameter) return false;
  const base = baseOf(type);
  if (base.kind !== "base" || base.name === "any" || base.name === shape.kind) return true;
  return shape.kind === "int" && (base.name === "float" || (base.name === "nat" && shape.range.min >= 0));
}

export function hintForMisfit(shape: Shape, type: ValueType): string | undefined {
  const base = baseOf(type);
  if (shape.kind === "endpoint") return "to hand an endpoint over, send code that uses it: {{ … }}";
  if (shape.kind === "closure" && base.kind !== "proc") return "code travels as thunk or proc(T)";
  if (shape.kind === "int" && shape.range.max >= 0 && base.kind === "base" && base.name === "nat")
    return "it may be negative: rule that out with an `if` or an `assert` first";
  return undefined;
}

export function describeValue(value: Value): string {
  return [...new Set(value.map(describeShape))].join(" or ");
}

function describeShape(shape: Shape): string {
  switch (shape.kind) {
    case "data":
      return "any";
    case "endpoint":
      return "an endpoint";
    case "closure":
      return "code";
    case "code":
      return shape.parameter.kind === "end" ? "thunk" : `proc(${printLocalState(shape.parameter, 60)})`;
    default:
      return shape.kind;
  }
}
