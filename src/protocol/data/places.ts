// The places in a message's values, and what else each could hold.
import type { ValueType } from "../../language/index.js";
import type { Json } from "../../support/index.js";
import { isRecord } from "../../support/index.js";
import { sampleOf } from "./samples.js";
import { type Key, partOf } from "./structures.js";
import { baseOf, fitsData, isHigherOrder } from "./types.js";

export type Path = readonly Key[];

interface Place {
  readonly path: Path;
  /** Null where only an expression tells of the place. */
  readonly type: ValueType | null;
}

const MAX_PLACES = 48;
const MAX_SIZE = 10_000;

/** The `named` places, and then those that the types have, outermost first. Code has none. */
export function placesIn(
  values: readonly Json[],
  payload: readonly ValueType[],
  named: readonly Path[],
): Place[] {
  const typed = payload.flatMap((type, at) => (isHigherOrder(type) ? [] : { path: [at] as Path, type }));
  for (const { path, type } of typed) {
    if (typed.length > MAX_PLACES) break;
    const value = path.reduce<Json | undefined>(partOf, values);
    let base = baseOf(type);
    while (base.kind === "union")
      base = baseOf(base.options.find((option) => fitsData(value, option)) ?? (base.options[0] as ValueType));
    if (base.kind === "record" && isRecord(value))
      typed.push(...base.fields.map((field) => ({ path: [...path, field.name], type: field.type })));
    else if (base.kind === "list" && Array.isArray(value) && value.length > 0)
      typed.push({ path: [...path, 0], type: base.item });
  }
  const places = new Map<string, Place>(named.map((path) => [JSON.stringify(path), { path, type: null }]));
  for (const place of typed) places.set(JSON.stringify(place.path), place);
  return [...places.values()];
}

/** A copy with another value at the path, or with none. What is missing on the way is made. */
export function replaced(
  whole: Json | undefined,
  [key, ...rest]: Path,
  value: Json | undefined,
): Json | undefined {
  if (key === undefined) return value;
  const part = replaced(partOf(whole, key), rest, value);
  if (typeof key === "string") {
    const others = Object.entries(isRecord(whole) ? whole : {}).filter(
      ([name]) => part !== undefined || name !== key,
    );
    return Object.fromEntries(part === undefined ? others : [...others, [key, part]]) as Json;
  }
  const items: readonly Json[] = Array.isArray(whole) ? whole : [];
  if (part === undefined || key > MAX_SIZE) return items.slice(0, key);
  return Array.from({ length: Math.max(items.length, key + 1) }, (_, at) =>
    at === key || at >= items.length ? part : (items[at] as Json),
  );
}

/** A number itself, or the length of a string or a list. */
export function sizeOf(value: Json | undefined): number | undefined {
  if (typeof value === "number") return value;
  return typeof value === "string" || Array.isArray(value) ? value.length : undefined;
}

export function resized(value: Json, size: number): Json {
  if (typeof value === "number") return size;
  const length = Math.min(Math.max(0, Math.round(size)), MAX_SIZE);
  if (typeof value === "string") return value.slice(0, length).padEnd(length, "x");
  const items = value as readonly Json[];
  return Array.from({ length }, (_, at) => items[at] ?? items[0] ?? null);
}

/** Small changes that no comparison points to. Undefined leaves a field out. */
export function variantsOf(value: Json | undefined, type: ValueType | null): (Json | undefined)[] {
  const base = type && baseOf(type);
  const isOpen = !base || base.kind === "named" || (base.kind === "base" && base.name === "any");
  const size = sizeOf(value);
  return [
    ...(typeof value === "boolean" ? [!value] : []),
    ...(size === undefined ? [] : [size + 1, size - 1, 0].map((other) => resized(value as Json, other))),
    ...(type ? samplesOf(type) : []),
    ...(isOpen ? [1, "text", true, null, [1]] : []),
    undefined,
  ];
}

function samplesOf(type: ValueType): Json[] {
  const base = baseOf(type);
  return base.kind === "union" ? base.options.flatMap(samplesOf) : [sampleOf(type)];
}
