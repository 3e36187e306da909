// Why a value does not fit its type, and why a guard does not hold.
import {
  type Expression,
  isPath,
  operandsOf,
  printExpression,
  printValueType,
  type ValueType,
} from "../../language/index.js";
import { excerpt, isRecord, showData, stringifyJson } from "../../support/index.js";
import { compileExpression } from "./compile.js";
import { evaluateWith } from "./evaluate.js";
import { Failure } from "./failure.js";
import type { Key } from "./structures.js";
import { baseOf, fieldOf, fitsData, strayField } from "./types.js";
import { showValue, type Value } from "./value.js";

const SHOWN_TYPE = 80;
const SHOWN_GUARD = 200;
const SHOWN_VALUES = 8;

interface Misfit {
  readonly path: readonly Key[];
  readonly flaw: string;
  /** A literal is what tells the options of a union apart, so one that differs says little. */
  readonly isTag: boolean;
}

/** `order.items[2].qty is "3", not an int`, where `name` is `order`. Null if the value fits. */
export function describeMisfit(value: unknown, type: ValueType, name: string): string | null {
  const misfit = misfitOf(value, type, []);
  return misfit && `${name}${misfit.path.map(showKey).join("")} ${misfit.flaw}`;
}

function showKey(key: Key): string {
  return typeof key === "string" && /^[\p{L}_][\p{L}\p{N}_]*$/u.test(key)
    ? `.${excerpt(key)}`
    : `[${excerpt(stringifyJson(key))}]`;
}

function misfitOf(value: unknown, type: ValueType, path: readonly Key[]): Misfit | null {
  if (fitsData(value, type)) return null;
  const base = baseOf(type);
  if (base.kind === "list" && Array.isArray(value)) {
    const at = value.findIndex((item) => !fitsData(item, base.item));
    return misfitOf(value[at], base.item, [...path, at]);
  }
  if (base.kind === "record" && isRecord(value)) {
    const misfits = base.fields.flatMap(({ name, type, optional }): Misfit | [] => {
      const field = fieldOf(value, name);
      if (field !== undefined) return misfitOf(field, type, [...path, name]) ?? [];
      return optional
        ? []
        : { path: [...path, name], flaw: `is missing: it must be ${describeType(type)}`, isTag: false };
    });
    const stray = {
      path: [...path, strayField(value, base) ?? ""],
      flaw: "is not a field of this closed record",
      isTag: false,
    };
    return misfits.find(({ isTag }) => isTag) ?? misfits[0] ?? stray;
  }
  if (base.kind === "union") {
    const inner = base.options
      .flatMap((option) => misfitOf(value, option, path) ?? [])
      .filter((each) => each.path.length > path.length);
    const likely = inner.length > 1 ? inner.filter(({ isTag }) => !isTag) : inner;
    const [deepest] = likely.toSorted((a, b) => b.path.length - a.path.length);
    if (deepest) return deepest;
  }
  return { path, flaw: `is ${showData(value)}, not ${describeType(type)}`, isTag: base.kind === "literal" };
}

/** `an int`, `a list`, or `"a" or null` */
export function describeType(type: ValueType): string {
  const base = baseOf(type);
  if (base.kind === "union") return excerpt(base.options.map(describeType).join(" or "));
  if (base.kind === "proc") return "code";
  if (base.kind === "chan") return `an endpoint (${printValueType(base, SHOWN_TYPE)})`;
  if (base.kind === "literal") return printValueType(base, SHOWN_TYPE);
  if (base.kind === "record")
    return type === base
      ? `a record ${printValueType(base, SHOWN_TYPE)}`
      : `a record (${printValueType(type)})`;
  if (base.kind === "list") return "a list";
  if (base.kind === "named" || base.name === "any") return "data";
  return `${base.name === "int" ? "an" : "a"} ${base.name}`;
}

/** `given <= asked is false: given = 30, asked = 20`, with the values that `evaluateWith` was given. */
export function describeFalseGuard(
  guard: Expression,
  names: readonly string[],
  slots: readonly (Value | undefined)[],
): string {
  const outcome = evaluateWith(compileExpression(guard, names), slots);
  const shown = new Map<string, string>();
  const pending = [guard];
  for (let term = pending.pop(); term && shown.size < SHOWN_VALUES; term = pending.pop()) {
    const value = isPath(term) ? evaluateWith(compileExpression(term, names), slots) : undefined;
    if (value === undefined || value instanceof Failure) pending.push(...operandsOf(term).toReversed());
    else shown.set(printExpression(term, SHOWN_TYPE), showValue(value, SHOWN_TYPE));
  }
  const values = [...shown].map(([path, value]) => `${path} = ${value}`).join(", ");
  const verdict =
    outcome instanceof Failure ? `fails (${outcome.message})` : `is ${showValue(outcome, SHOWN_TYPE)}`;
  return `${printExpression(guard, SHOWN_GUARD)} ${verdict}${values && `: ${values}`}`;
}
