// Places inside a JSON message, and how a user spells them.
import { excerpt, isObject, type Json, quote, UsageError } from "../support/index.js";

export type Path = readonly (string | number)[];

type Holder = Record<string | number, Json | undefined>;

const STEP = /\.?(?:\[\s*("(?:[^"\\]|\\.)*"|[^\]]*?)\s*\]|("(?:[^"\\]|\\.)*")|([^.["]+))/y;

/** `result.items[0].name`, `result.items.0.name`, `$.params["a.b"]` or `/result/items/0` */
export function parsePath(text: string): string[] {
  if (text.startsWith("/"))
    return text
      .slice(1)
      .split("/")
      .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const steps: string[] = [];
  const plain = text.replace(/^\$(?=[.[])/, "").replace(/^\.\./, "");
  for (STEP.lastIndex = 0; STEP.lastIndex < plain.length || steps.length === 0; ) {
    const [, bracketed, quoted, bare] = STEP.exec(plain) ?? [];
    const step = unquoted(bracketed === "" ? "*" : (bracketed ?? quoted ?? bare));
    if (step === undefined)
      throw new UsageError(`"${excerpt(text)}" is not a path, such as result.items[0].time`);
    steps.push(step);
  }
  return steps;
}

function unquoted(step: string | undefined): string | undefined {
  try {
    return step?.startsWith('"') ? JSON.parse(step) : step;
  } catch {
    return undefined;
  }
}

export function showPath(path: Path): string {
  const shown = (step: string | number): string =>
    typeof step === "number" ? `[${step}]` : `.${/^[\p{L}\p{N}_$-]+$/u.test(step) ? step : quote(step)}`;
  return path.map(shown).join("").replace(/^\./, "");
}

/** A test for the fields that these name. A path may start at any depth, and may leave out a list's index. */
export function pathTest(texts: readonly string[]): (path: Path) => boolean {
  // In a recording's own line, the message is under `message`.
  const patterns = texts
    .map((text) => parsePath(text).filter((step) => step !== "**"))
    .flatMap((steps) => (steps[0] === "message" && steps.length > 1 ? [steps, steps.slice(1)] : [steps]));
  return (path) => patterns.some((pattern) => path.some((_, start) => fitsFrom(pattern, path, start)));
}

function fitsFrom(pattern: readonly string[], path: Path, start: number): boolean {
  let at = start;
  for (const step of pattern) {
    while (typeof path[at] === "number" && step !== "*" && !/^\d+$/.test(step)) at++;
    if (at >= path.length || (step !== "*" && step !== String(path[at]))) return false;
    at++;
  }
  return true;
}

export function childOf(holder: Json | undefined, step: string | number): Json | undefined {
  return isObject(holder) && Object.hasOwn(holder, step) ? (holder as Holder)[step] : undefined;
}

export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  return path.reduce(childOf, root);
}

/** A copy with that value at the path. Undefined removes what is there. */
export function withValue(root: Json, path: Path, value: Json | undefined): Json {
  const holders: (Json | undefined)[] = [root];
  for (const step of path) holders.push(childOf(holders.at(-1), step));
  if (value === undefined && holders.at(-1) === undefined) return root;
  return path.reduceRight((inner, step, at) => withChild(holders[at], step, inner), value) ?? null;
}

function withChild(holder: Json | undefined, step: string | number, child: Json | undefined): Json {
  if (Array.isArray(holder))
    return holder.toSpliced(Number(step), 1, ...(child === undefined ? [] : [child]));
  const fields = Object.entries({ ...(isObject(holder) ? holder : {}), [step]: child });
  return Object.fromEntries(fields.filter(([, field]) => field !== undefined)) as Json;
}

/** A path that shares its start with its neighbours', so that a deep message costs no more than its size. */
export type Trail = { readonly step: string | number; readonly outer: Trail } | null;

export function pathOf(trail: Trail): Path {
  const steps: (string | number)[] = [];
  for (let at = trail; at; at = at.outer) steps.push(at.step);
  return steps.reverse();
}

/** The texts and numbers in a message. */
export function* leavesOf(root: Json): Generator<readonly [Trail, string | number | bigint]> {
  const pending: [Trail, Json][] = [[null, root]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [outer, value] = next;
    if (Array.isArray(value))
      for (const [step, item] of value.entries()) pending.push([{ step, outer }, item]);
    else if (isObject(value))
      for (const [step, item] of Object.entries(value)) pending.push([{ step, outer }, item as Json]);
    else if (value !== null && typeof value !== "boolean") yield [outer, value as string | number | bigint];
  }
}
