// Looks for values at the edges of the comparisons that they meet, by trying values and watching what is compared.
import type { ValueType } from "../../language/index.js";
import { type Json, sameJson, stringifyJson } from "../../support/index.js";
import type { Watcher } from "./evaluate.js";
import { type Path, placesIn, replaced, resized, sizeOf, variantsOf } from "./places.js";
import { partOf } from "./structures.js";
import { fitsData } from "./types.js";
import { toJson } from "./value.js";

export interface Trial {
  readonly payload: readonly ValueType[];
  /** Places that the types do not tell of, such as the fields of an `any`. Each begins with the index of a value. */
  readonly paths: readonly Path[];
  /** Runs whatever the values meet, and says whether they pass. */
  run(values: readonly Json[], watch: Watcher): boolean;
}

interface Attempt {
  readonly values: readonly Json[];
  readonly passes: boolean;
  /** How each comparison that it met came out: below, at, just beside or above its edge. */
  readonly sides: readonly { readonly site: object; readonly side: string }[];
}

interface Comparison {
  readonly site: object;
  readonly left: Json;
  readonly right: Json;
}

interface Tried extends Attempt {
  readonly comparisons: readonly Comparison[];
}

const MAX_COMPARISONS = 64;

/** Up to `limit` attempts, from `start` on. Those that get further through their conditions are varied first. */
export function* attempts(trial: Trial, start: readonly Json[], limit: number): Generator<Attempt> {
  const first = attempt(trial, start);
  yield first;
  const seen = new Set([stringifyJson(start)]);
  const pending = [first];
  for (let from = pending.shift(); from; from = pending.shift())
    for (const values of neighboursOf(trial, from)) {
      const key = stringifyJson(values);
      if (
        seen.has(key) ||
        !trial.payload.every((type, at) => values[at] === start[at] || fitsData(values[at], type))
      )
        continue;
      if (seen.add(key).size > limit) return;
      const tried = attempt(trial, values);
      yield tried;
      const behind = pending.findIndex(({ comparisons }) => comparisons.length < tried.comparisons.length);
      // Half of the effort goes in order, or an endless walk along one value could starve the others.
      pending.splice(behind < 0 || seen.size > limit / 2 ? pending.length : behind, 0, tried);
    }
}

function attempt(trial: Trial, values: readonly Json[]): Tried {
  const comparisons: Comparison[] = [];
  const passes = trial.run(values, (site, left, right) => {
    if (comparisons.length < MAX_COMPARISONS)
      comparisons.push({ site, left: toJson(left), right: toJson(right) });
  });
  return {
    values,
    passes,
    comparisons,
    sides: comparisons.map((each) => ({ site: each.site, side: sideOf(each) })),
  };
}

function gapOf({ left, right }: Comparison): number | undefined {
  return typeof left === "number" && typeof right === "number" ? left - right : undefined;
}

function sideOf(comparison: Comparison): string {
  const gap = gapOf(comparison);
  if (gap !== undefined) return String(Math.sign(gap) * (Math.abs(gap) <= 1 ? 1 : 2));
  const { left, right } = comparison;
  if (sameJson(left, right)) return "same";
  if (Array.isArray(left)) return String(left.some((item) => sameJson(item, right)));
  return typeof left === "string" && typeof right === "string"
    ? `${left < right} ${left.includes(right)}`
    : typeof left;
}

function* neighboursOf(trial: Trial, from: Tried): Generator<readonly Json[]> {
  const places = placesIn(from.values, trial.payload, trial.paths);
  const at = (path: Path): Json | undefined => path.reduce<Json | undefined>(partOf, from.values);
  const put = (path: Path, value: Json | undefined) => replaced(from.values, path, value) as Json[];
  for (const { path } of places) {
    const value = at(path);
    const size = sizeOf(value);
    if (size !== undefined) {
      const nudged = attempt(trial, put(path, resized(value as Json, size + 1)));
      for (const edge of edgesBetween(from, nudged, size)) yield put(path, resized(value as Json, edge));
    }
    for (const other of counterpartsOf(value ?? null, from.comparisons)) yield put(path, other);
  }
  for (const { path, type } of places)
    for (const variant of variantsOf(at(path), type)) yield put(path, variant);
}

/** Takes each comparison for linear in the number, and gives the numbers at and around the place where it turns. */
function edgesBetween(from: Tried, nudged: Tried, size: number): number[] {
  return from.comparisons.flatMap((comparison, at) => {
    const other = nudged.comparisons[at];
    const [gap, next] = [gapOf(comparison), other?.site === comparison.site ? gapOf(other) : undefined];
    if (gap === undefined || next === undefined || gap === next) return [];
    const root = size - gap / (next - gap) + 0;
    const beside = Number.isInteger(root) ? [root + 1, root - 1] : [Math.ceil(root), Math.floor(root)];
    const tidy = Number(root.toPrecision(12));
    return Math.abs(root) < Number.MAX_SAFE_INTEGER ? [tidy, ...beside, (tidy + size) / 2] : [];
  });
}

/** What the value is compared with, and what would make a search in it, or for it, succeed. */
function counterpartsOf(value: Json, comparisons: readonly Comparison[]): Json[] {
  return comparisons.flatMap(({ left, right }) => {
    if (typeof left === "number" && typeof right === "number") return [];
    const found: Json[] = [];
    if (sameJson(value, left)) found.push(right, ...(Array.isArray(value) ? [[...value, right]] : []));
    if (sameJson(value, right)) found.push(left, ...(Array.isArray(left) ? left.slice(0, 8) : []));
    if (typeof value === "string")
      found.push(...found.flatMap((each) => (typeof each !== "string" ? [] : `${each}a`)));
    return found;
  });
}
