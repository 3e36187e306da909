// What records, lists and the built-in functions may give.
import type { BuiltIn } from "../../language/index.js";
import { naturals } from "./ranges.js";
import { int, join, type Shape, type StaticValue } from "./values.js";

const DATA: StaticValue = [{ kind: "data" }];
/** A loop may wrap a value again and again; below this depth nothing more is known of it. */
const MAX_DEPTH = 6;
/** One number may be the tag of a union. Ranges are told apart only by their sign, so that loops settle. */
const isExact = ({ range }: Shape & { kind: "int" }): boolean => range.min === range.max;

/** A value as the part of a record or a list. */
export function asPart(value: StaticValue, depth = 1): StaticValue {
  if (depth > MAX_DEPTH) return DATA;
  return join(
    value.map((shape): Shape => {
      if (shape.kind === "int" && !isExact(shape))
        return int({ min: shape.range.min >= 0 ? 0 : -Infinity, max: Infinity });
      if (shape.kind === "list") return { kind: "list", item: asPart(shape.item, depth + 1) };
      if (shape.kind !== "record") return shape;
      const fields = [...shape.fields].map(
        ([name, field]) => [name, { ...field, value: asPart(field.value, depth + 1) }] as const,
      );
      return { ...shape, fields: new Map(fields) };
    }),
  );
}

export function isData({ kind }: Shape): boolean {
  return kind !== "code" && kind !== "closure" && kind !== "endpoint";
}

/** Null where the shape can have no such part. One that may be missing gets the benefit of the doubt. */
export function partResult(target: Shape, key: Shape): StaticValue | null {
  if (key.kind !== "int" && key.kind !== "string" && key.kind !== "data") return null;
  if (target.kind === "data") return DATA;
  if (target.kind === "list") return key.kind === "string" ? null : target.item;
  if (target.kind !== "record" || key.kind === "int") return null;
  if (key.kind !== "string" || key.is === undefined) return DATA;
  return target.fields.get(String(key.is))?.value ?? (target.closed ? null : DATA);
}

/** Null where the function does not apply. `has` applies to anything. */
export function builtInResult(name: BuiltIn, { kind }: Shape): StaticValue | null {
  const applies =
    kind === "data" ||
    kind === "string" ||
    (kind === "list" && name !== "startsWith") ||
    (kind === "record" && name === "len");
  if (!applies) return null;
  return name === "len" ? [int(naturals)] : [{ kind: "bool" }];
}
