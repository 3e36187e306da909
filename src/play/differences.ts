// Where two JSON messages differ.
import { escapeControls, isObject, type Json, sameJson, truncate, writeJson } from "../support/index.js";
import { frameOf } from "../traffic/index.js";
import { childOf, type Path, pathOf, showPath, type Trail } from "./paths.js";

/** A side that lacks the field has undefined. */
export interface Difference {
  readonly path: Path;
  readonly before: Json | undefined;
  readonly after: Json | undefined;
}

export interface DifferenceJson {
  /** As `--ignore` takes it. */
  readonly path: string;
  readonly before?: Json;
  readonly after?: Json;
}

type Sides = readonly [Trail, Json | undefined, Json | undefined];

const SHOWN_LENGTH = 160;
const SHOWN_DIFFERENCES = 8;
/** How much of two long texts is shown before the place where they part. */
const CONTEXT = 30;

/** In the order of the fields, which itself does not count. A text that holds JSON is looked into. */
export function* differencesBetween(first: Json, second: Json): Generator<Difference> {
  const pending: Sides[] = [[null, first, second]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [trail, before, after] = next;
    if (before === after) continue;
    const parts = partsOf(trail, before, after);
    if (!parts) yield { path: pathOf(trail), before, after };
    for (const part of parts?.reverse() ?? []) pending.push(part);
  }
}

function partsOf(outer: Trail, before: Json | undefined, after: Json | undefined): Sides[] | undefined {
  if (typeof before === "string" && typeof after === "string") {
    const [one, other] = [frameOf(before), frameOf(after)];
    const isInside = one.kind === "json" && other.kind === "json" && !sameJson(one.value, other.value);
    return isInside ? [[outer, one.value, other.value]] : undefined;
  }
  if (Array.isArray(before) && Array.isArray(after)) return itemsOf(outer, before, after);
  if (!isObject(before) || !isObject(after) || Array.isArray(before) || Array.isArray(after))
    return undefined;
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  return names.map((step) => [{ step, outer }, childOf(before, step), childOf(after, step)]);
}

/** A common tail is left out, so that one item put in or taken out is one difference. */
function itemsOf(outer: Trail, before: readonly Json[], after: readonly Json[]): Sides[] {
  let tail = 0;
  const shorter = before.length === after.length ? 0 : Math.min(before.length, after.length);
  while (tail < shorter && sameJson(before.at(-1 - tail), after.at(-1 - tail))) tail++;
  const [old, fresh] = [before.slice(0, before.length - tail), after.slice(0, after.length - tail)];
  const length = Math.max(old.length, fresh.length);
  return Array.from({ length }, (_, step) => [{ step, outer }, old[step], fresh[step]]);
}

export function differenceJson({ path, before, after }: Difference): DifferenceJson {
  return { path: showPath(path), before, after };
}

/** `path: before → after` for the first few. */
export function differenceLines(differences: readonly DifferenceJson[]): string[] {
  const lines = differences.slice(0, SHOWN_DIFFERENCES).map(({ path, before, after }) => {
    const [old, fresh] = shownSides(before, after);
    return `${path === "" ? "" : `${truncate(path, SHOWN_LENGTH)}: `}${old} → ${fresh}`;
  });
  const rest = differences.length - lines.length;
  return rest > 0 ? [...lines, `… and ${rest} more`] : lines;
}

function shownSides(before: Json | undefined, after: Json | undefined): string[] {
  let sides = [before, after];
  if (typeof before === "string" && typeof after === "string") {
    let common = 0;
    while (common < before.length && before[common] === after[common]) common++;
    if (common > SHOWN_LENGTH - 2 * CONTEXT)
      sides = [before, after].map((text) => `…${text.slice(common - CONTEXT)}`);
  }
  return sides.map((side) =>
    side === undefined ? "(nothing)" : escapeControls(truncate(writeJson(side, SHOWN_LENGTH), SHOWN_LENGTH)),
  );
}
