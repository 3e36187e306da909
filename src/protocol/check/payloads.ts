import { printValueType, type ValueType } from "../../language/index.js";
import { quote, unreachable } from "../../support/index.js";
import { baseOf, isHigherOrder, type RecordType, takesEndpoint } from "../data/types.js";
import { type LocalNode, localGraph, sameLocalType } from "../equality.js";
import { printLocalState } from "../print.js";
import { integers, naturals, rangeOf } from "./ranges.js";
import { int, join, type Resource, type Shape, type StaticValue } from "./values.js";

/** The `T` of `proc(T)`, or null for a first-order type. */
export function parameterOf(type: ValueType): LocalNode | null {
  const base = baseOf(type);
  return base.kind === "proc" ? localGraph(base.parameter) : null;
}

/** What a receiver may be given. `resource` stands for the endpoint that it is, or that its code holds. */
export function valueOfType(type: ValueType, resource: Resource | null): StaticValue {
  const parameter = parameterOf(type);
  if (parameter) return [{ kind: "code", parameter, resource }];
  if (resource) return [{ kind: "endpoint", resource }];
  const base = baseOf(type);
  switch (base.kind) {
    case "base":
      if (base.name === "int" || base.name === "nat") return [int(base.name === "int" ? integers : naturals)];
      return [{ kind: base.name === "any" ? "data" : base.name }];
    case "literal":
      return [shapeOfLiteral(base.value)];
    case "list":
      return [{ kind: "list", item: valueOfType(base.item, null) }];
    case "union":
      return join(base.options.flatMap((option) => valueOfType(option, null))).map((shape) => ({
        ...shape,
        isOption: true,
      }));
    case "record": {
      const fields = base.fields.map(
        ({ name, type, optional }) => [name, { value: valueOfType(type, null), optional }] as const,
      );
      return [{ kind: "record", fields: new Map(fields), closed: base.closed }];
    }
    case "named":
    case "proc":
    case "chan":
      return [{ kind: "data" }];
    default:
      return unreachable(base);
  }
}

function shapeOfLiteral(value: null | boolean | number | bigint | string): Shape {
  if (value === null) return { kind: "null" };
  if (typeof value === "bigint") return int(rangeOf(value));
  if (typeof value === "number") return Number.isInteger(value) ? int(rangeOf(value)) : { kind: "float" };
  return { kind: typeof value === "string" ? "string" : "bool", is: value };
}

/** A closure fits any `proc(T)` here: its body is checked against `T` once it is sent. */
function fits(shape: Shape, type: ValueType): boolean {
  const parameter = parameterOf(type);
  if (shape.kind === "closure") return parameter !== null;
  if (shape.kind === "code") return parameter !== null && sameLocalType(shape.parameter, parameter);
  if (shape.kind === "endpoint") return takesEndpoint(type);
  if (isHigherOrder(type)) return false;
  const base = baseOf(type);
  // Unknown data is left to the monitor where a record or a list is wanted, as the fields of an open one are unknown.
  if (base.kind === "named" || (shape.kind === "data" && base.kind !== "base")) return true;
  if (base.kind === "union") return base.options.some((option) => fits(shape, option));
  if (base.kind === "literal") return mayBe(shape, base.value);
  if (base.kind === "list") return shape.kind === "list" && fitsPart(shape.item, base.item);
  if (base.kind === "record") return shape.kind === "record" && recordFlaw(shape, base) === undefined;
  if (base.kind !== "base" || base.name === "any" || base.name === shape.kind) return true;
  return shape.kind === "int" && (base.name === "float" || (base.name === "nat" && shape.range.min >= 0));
}

/** Whether all the shapes fit, or for what came as a union, some: a condition may have ruled the others out. */
export function misfitIn(value: StaticValue, type: ValueType): Shape | undefined {
  const hasFittingOption = value.some((shape) => shape.isOption && fits(shape, type));
  return value.find((shape) => !(shape.isOption && hasFittingOption) && !fits(shape, type));
}

function fitsPart(value: StaticValue, type: ValueType): boolean {
  return (
    misfitIn(
      value.filter(({ kind }) => kind !== "data"),
      type,
    ) === undefined
  );
}

/** Which string or number a computation gives is for the monitor to see. */
function mayBe(shape: Shape, literal: null | boolean | number | bigint | string): boolean {
  if (literal === null) return shape.kind === "null";
  if (typeof literal === "string" || typeof literal === "boolean")
    return shape.kind === shapeOfLiteral(literal).kind && ("is" in shape ? shape.is === literal : true);
  return (
    shape.kind === "float" ||
    (shape.kind === "int" && shape.range.min <= literal && literal <= shape.range.max)
  );
}

function recordFlaw({ fields, closed }: Shape & { kind: "record" }, type: RecordType): string | undefined {
  for (const { name, type: wanted, optional } of type.fields) {
    const field = fields.get(name);
    if (!field && closed && !optional) return `the field ${quote(name)} is missing`;
    if (field && !fitsPart(field.value, wanted))
      return `the field ${quote(name)} must be ${printValueType(wanted, 60)}, but it is ${describeValue(field.value)}`;
  }
  const stray = [...fields.keys()].find(
    (key) => type.closed && !type.fields.some(({ name }) => name === key),
  );
  return stray === undefined ? undefined : `the type is closed, and has no field ${quote(stray)}`;
}

export function hintForMisfit(shape: Shape, type: ValueType): string | undefined {
  const base = baseOf(type);
  if (shape.kind === "record" && base.kind === "record") return recordFlaw(shape, base);
  if (shape.kind === "endpoint")
    return "to hand an endpoint over, give the message the type chan(T), or send code that uses it: {{ … }}";
  if (shape.kind === "closure" && base.kind !== "proc") return "code travels as thunk or proc(T)";
  if (shape.kind === "int" && shape.range.max >= 0 && base.kind === "base" && base.name === "nat")
    return "it may be negative: rule that out with an `if` or an `assert` first";
  return undefined;
}

export function describeValue(value: StaticValue): string {
  return [...new Set(value.map(describeShape))].join(" or ");
}

function describeShape(shape: Shape): string {
  switch (shape.kind) {
    case "data":
      return "any";
    case "record":
      return "a record";
    case "list":
      return shape.item.length > 0 ? `a list of ${describeValue(shape.item)}` : "a list";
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
