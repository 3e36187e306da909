import type { Expression, Identifier } from "../../language/index.js";
import type { LocalNode } from "../equality.js";
import { hull, type Range } from "./ranges.js";

/** What must be used exactly once: an endpoint, or received code that holds one. */
export interface Resource {
  readonly kind: "endpoint" | "code";
  readonly binder: Identifier;
  /** Unknown for the parameter of code that another role will run. */
  readonly role: string | null;
}

export type Bindings = ReadonlyMap<Identifier, StaticValue>;

export interface Closure {
  readonly kind: "closure";
  readonly abstraction: Expression & { kind: "abstraction" };
  readonly captured: Bindings;
  /** How many closures it is made of, itself included. */
  readonly size: number;
}

export interface Field {
  readonly value: StaticValue;
  readonly optional: boolean;
}

export type Shape = {
  /** It is one option of a union that was received. */
  readonly isOption?: boolean;
} /** `data` is any first-order value: what `any` and opaque types give. */ & (
  | { readonly kind: "name" | "float" | "data" | "null" }
  /** `is` where it is known to be that one. */
  | { readonly kind: "bool" | "string"; readonly is?: boolean | string }
  /** A record or a list. Its parts are values too, with whatever is not known of them taken for `data`. */
  | { readonly kind: "record"; readonly fields: ReadonlyMap<string, Field>; readonly closed: boolean }
  | { readonly kind: "list"; readonly item: StaticValue }
  | { readonly kind: "int"; readonly range: Range }
  | { readonly kind: "endpoint"; readonly resource: Resource }
  /** Code that was received: only its type is known. */
  | { readonly kind: "code"; readonly parameter: LocalNode; readonly resource: Resource | null }
  /** Code that was written here. Its body is checked where it is sent or applied, which gives it a type. */
  | Closure
);

/** All that an expression may give. Empty after an error, so that nothing more is said of it. */
export type StaticValue = readonly Shape[];

export const int = (range: Range): Shape => ({ kind: "int", range });

const MAX_SHAPES = 24;

const identities = new WeakMap<object, number>();
let identityCount = 0;

export function identityOf(thing: object): number {
  if (!identities.has(thing)) identities.set(thing, identityCount++);
  return identities.get(thing) ?? 0;
}

/** Equal for values that differ only in their ranges, or in which string or boolean they are. */
export function signatureOf(
  value: StaticValue,
  nameOf: (resource: Resource) => string | number = identityOf,
): string {
  const signatures = value.map((shape) => {
    switch (shape.kind) {
      case "endpoint":
        return `@${nameOf(shape.resource)}`;
      case "code":
        return `code${identityOf(shape.parameter)}@${shape.resource && nameOf(shape.resource)}`;
      case "closure": {
        const captured = [...shape.captured.values()].map((inner) => signatureOf(inner, nameOf));
        return `${identityOf(shape.abstraction)}(${captured})`;
      }
      case "record":
        return `{${[...shape.fields].map(([name, { value, optional }]) => `${JSON.stringify(name)}${optional}${partSignature(value)}`)}}`;
      case "list":
        return `[${partSignature(shape.item)}]`;
      default:
        return shape.kind;
    }
  });
  return [...new Set(signatures)].join("|");
}

/** Ranges inside data are not merged, so they count. `asPart` keeps them few. */
function partSignature(value: StaticValue): string {
  return value
    .map((shape) => (shape.kind === "int" ? `${shape.range.min}:${shape.range.max}` : exactSignature(shape)))
    .join("|");
}

function exactSignature(shape: Shape): string {
  return "is" in shape ? JSON.stringify(shape.is) : signatureOf([shape]);
}

function* leavesOf(values: Iterable<StaticValue>): Generator<Shape> {
  for (const value of values)
    for (const shape of value)
      if (shape.kind === "closure") yield* leavesOf(shape.captured.values());
      else yield shape;
}

export function resourcesOf(values: Iterable<StaticValue>): Set<Resource> {
  const resources = new Set<Resource>();
  for (const shape of leavesOf(values))
    if ("resource" in shape && shape.resource) resources.add(shape.resource);
  return resources;
}

export function rangesOf(values: Iterable<StaticValue>): Range[] {
  return [...leavesOf(values)].flatMap((shape) => (shape.kind === "int" ? [shape.range] : []));
}

export function sameRanges(a: readonly Range[], b: readonly Range[]): boolean {
  return a.every(({ min, max }, index) => min === b[index]?.min && max === b[index]?.max);
}

/** Merges each range of the values with its counterpart, from values of the same signatures. */
export function mergeRanges(
  values: readonly StaticValue[],
  earlier: readonly Range[],
  merge: (earlier: Range, now: Range) => Range,
): StaticValue[] {
  let index = 0;
  const visit = (value: StaticValue): StaticValue =>
    value.map((shape) => {
      if (shape.kind === "int")
        return { ...shape, range: merge(earlier[index++] ?? shape.range, shape.range) };
      if (shape.kind !== "closure") return shape;
      const captured = [...shape.captured].map(([binder, inner]) => [binder, visit(inner)] as const);
      return { ...shape, captured: new Map(captured) };
    });
  return values.map(visit);
}

/** One value that covers all the shapes. */
export function join(
  shapes: readonly Shape[],
  merge: (earlier: Range, now: Range) => Range = hull,
): StaticValue {
  if (shapes.length < 2) return shapes;
  const bySignature = new Map<string, StaticValue>();
  for (const shape of shapes) {
    const signature = exactSignature(shape);
    const earlier = bySignature.get(signature);
    bySignature.set(signature, earlier ? mergeRanges([[shape]], rangesOf([earlier]), merge).flat() : [shape]);
  }
  const joined = [...bySignature.values()].flat();
  return joined.length > MAX_SHAPES ? coarsened(joined) : joined;
}

/** Forgets which strings, records and lists there are, so that no program has too many cases. */
function coarsened(shapes: StaticValue): StaticValue {
  const kinds = new Set(shapes.map(({ kind }) => kind));
  const kept = shapes.filter(({ kind }) => kind !== "string" && kind !== "record" && kind !== "list");
  if (kinds.has("string")) kept.push({ kind: "string" });
  if ((kinds.has("record") || kinds.has("list")) && !kinds.has("data")) kept.push({ kind: "data" });
  return kept;
}
