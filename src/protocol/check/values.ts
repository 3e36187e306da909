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

export type Bindings = ReadonlyMap<Identifier, Value>;

export interface Closure {
  readonly kind: "closure";
  readonly abstraction: Expression & { kind: "abstraction" };
  readonly captured: Bindings;
  /** How many closures it is made of, itself included. */
  readonly size: number;
}

export type Shape =
  /** `data` is any first-order value: what `any` and opaque types give. */
  | { readonly kind: "bool" | "string" | "name" | "float" | "data" }
  | { readonly kind: "int"; readonly range: Range }
  | { readonly kind: "endpoint"; readonly resource: Resource }
  /** Code that was received: only its type is known. */
  | { readonly kind: "code"; readonly parameter: LocalNode; readonly resource: Resource | null }
  /** Code that was written here. Its body is checked where it is sent or applied, which gives it a type. */
  | Closure;

/** All that an expression may give. Empty after an error, so that nothing more is said of it. */
export type Value = readonly Shape[];

export const int = (range: Range): Shape => ({ kind: "int", range });

const identities = new WeakMap<object, number>();
let identityCount = 0;

export function identityOf(thing: object): number {
  if (!identities.has(thing)) identities.set(thing, identityCount++);
  return identities.get(thing) ?? 0;
}

/** Equal for values that differ in their ranges alone. */
export function signatureOf(
  value: Value,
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
      default:
        return shape.kind;
    }
  });
  return signatures.join("|");
}

function* leavesOf(values: Iterable<Value>): Generator<Shape> {
  for (const value of values)
    for (const shape of value)
      if (shape.kind === "closure") yield* leavesOf(shape.captured.values());
      else yield shape;
}

export function resourcesOf(values: Iterable<Value>): Set<Resource> {
  const resources = new Set<Resource>();
  for (const shape of leavesOf(values))
    if ("resource" in shape && shape.resource) resources.add(shape.resource);
  return resources;
}

export function rangesOf(values: Iterable<Value>): Range[] {
  return [...leavesOf(values)].flatMap((shape) => (shape.kind === "int" ? [shape.range] : []));
}

export function sameRanges(a: readonly Range[], b: readonly Range[]): boolean {
  return a.every(({ min, max }, index) => min === b[index]?.min && max === b[index]?.max);
}

/** Merges each range of the values with its counterpart, from values of the same signatures. */
export function mergeRanges(
  values: readonly Value[],
  earlier: readonly Range[],
  merge: (earlier: Range, now: Range) => Range,
): Value[] {
  let index = 0;
  const visit = (value: Value): Value =>
    value.map((shape) => {
      if (shape.kind === "int") return int(merge(earlier[index++] ?? shape.range, shape.range));
      if (shape.kind !== "closure") return shape;
      const captured = [...shape.captured].map(([binder, inner]) => [binder, visit(inner)] as const);
      return { ...shape, captured: new Map(captured) };
    });
  return values.map(visit);
}

/** One value that covers all the shapes. */
export function join(shapes: readonly Shape[], merge: (earlier: Range, now: Range) => Range = hull): Value {
  if (shapes.length < 2) return shapes;
  const bySignature = new Map<string, Value>();
  for (const shape of shapes) {
    const signature = signatureOf([shape]);
    const earlier = bySignature.get(signature);
    bySignature.set(signature, earlier ? mergeRanges([[shape]], rangesOf([earlier]), merge).flat() : [shape]);
  }
  return [...bySignature.values()].flat();
}
