// Following one field of a record or one item of a list, and not the whole of it.
import { fromJson, type System, toJson, type Value } from "../../engine/index.js";
import { type Expression, isPath, operandsOf } from "../../language/index.js";
import { isObject, type Json, quote } from "../../support/index.js";
import type { Standing } from "./origins.js";
import { partOf, readsOf, takenPart, type Written } from "./readings.js";

/** The keys that lead into a value. Only those that are written out count, so a program has few paths. */
export type Path = readonly (string | number)[];

export const WHOLE: Path = [];

const LONGEST_PATH = 8;

/** `.items[0].qty` */
export function showPath(path: Path): string {
  const shown = (key: string | number): string =>
    typeof key === "number"
      ? `[${key}]`
      : /^[\p{L}_][\p{L}\p{N}_]*$/u.test(key)
        ? `.${key}`
        : `[${quote(key)}]`;
  return path.map(shown).join("");
}

/** Undefined if the value has no such part. */
export function valueAt(value: Value, path: Path): Value | undefined {
  if (path.length === 0) return value;
  let json: Json | undefined = toJson(value);
  for (const key of path)
    if (typeof key === "number") json = Array.isArray(json) ? json[key] : undefined;
    else json = isObject(json) && Object.hasOwn(json, key) ? json[key] : undefined;
  return json === undefined ? undefined : fromJson(json);
}

const accessesByTerm = new WeakMap<Expression, Map<string | number, Expression>>();

/** The same term each time, since what is compiled and what is shown are kept by term. */
function accessOf(target: Expression, value: string | number): Expression {
  const { span } = target;
  const known = accessesByTerm.get(target) ?? new Map<string | number, Expression>();
  const key: Expression =
    typeof value === "string" ? { kind: "string", value, span } : { kind: "int", value, span };
  const access = known.get(value) ?? { kind: "access", target, key, span };
  accessesByTerm.set(target, known.set(value, access));
  return access;
}

function memberOf(term: Expression, key: string | number): Expression | undefined {
  if (term.kind === "record") return term.fields.findLast(({ name }) => name === key)?.value;
  if (term.kind === "list") return typeof key === "number" ? term.items[key] : undefined;
  return isPath(term) ? accessOf(term, key) : undefined;
}

export interface Narrowed {
  readonly taken: Written;
  readonly conditions: readonly Written[];
  /** As much of the path as `taken` stands for. What a function returns is not taken apart. */
  readonly reached: Path;
}

/** The part of an expression that made the value at a path, and the conditions that picked that part. */
export function narrowed(system: System, standing: Standing, whole: Written, path: Path): Narrowed {
  let { taken, conditions } = takenPart(system, standing, whole);
  let depth = 0;
  for (const key of readsOf(whole.formula).holdsCode ? WHOLE : path) {
    const member = memberOf(taken.term, key);
    if (!member) break;
    const inner = takenPart(system, standing, partOf(system, standing.code, member));
    [taken, conditions] = [inner.taken, [...conditions, ...inner.conditions]];
    depth++;
  }
  return { taken, conditions, reached: depth === path.length ? path : path.slice(0, depth) };
}

type Read = readonly [depth: number, path: Path];

const readsByTerm = new WeakMap<Expression, readonly Read[]>();

/** Each variable that the expression reads, with the part of it that is read. */
export function partsRead(system: System, { code }: Standing, { term, formula }: Written): readonly Read[] {
  const known = readsByTerm.get(term);
  if (known) return known;
  const { depths, holdsCode } = readsOf(formula);
  const reads = new Map<string, Read>(holdsCode ? depths.map((depth) => [`${depth}`, [depth, WHOLE]]) : []);
  const pending: (readonly [Expression, Path])[] = holdsCode ? [] : [[term, WHOLE]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [own, path] = next;
    if (own.kind === "variable")
      for (const depth of readsOf(partOf(system, code, own).formula).depths)
        reads.set(depth + showPath(path), [depth, path]);
    else if (
      own.kind === "access" &&
      (own.key.kind === "string" || own.key.kind === "int") &&
      typeof own.key.value !== "bigint"
    )
      pending.push([own.target, [own.key.value, ...path].slice(0, LONGEST_PATH)]);
    else for (const operand of operandsOf(own).toReversed()) pending.push([operand, WHOLE]);
  }
  const found = [...reads.values()];
  readsByTerm.set(term, found);
  return found;
}
