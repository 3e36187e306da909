// A JSON value as the solver sees it: a term for each thing that is asked of it, made when it is first asked.
import type { ValueType } from "../../language/index.js";
import { isObject, isWhole, type Json, unreachable } from "../../support/index.js";
import { charactersIn, type Key, partOf } from "../data/structures.js";
import { baseOf } from "../data/types.js";
import { fromJson, sameValue, toJson, type Value } from "../data/value.js";
import type { Scope } from "./script.js";
import {
  all,
  and,
  call,
  equal,
  FALSE,
  ite,
  not,
  numeral,
  or,
  quoted,
  type Sort,
  some,
  type Term,
  TRUE,
} from "./terms.js";

/** A field or an item that is not there is `absent`. */
export type Kind = "absent" | "null" | "bool" | "number" | "string" | "list" | "record";

/** `rest` is a number that stands for all of a string, a list or a record that nobody has read. */
export type Facet = "bool" | "number" | "text" | "size" | "rest";

const KINDS_WITH: Readonly<Record<Facet, readonly Kind[]>> = {
  bool: ["bool"],
  number: ["number"],
  text: ["string"],
  size: ["string", "list", "record"],
  rest: ["string", "list", "record"],
};

const BLANK: Readonly<Record<Facet, Term>> = { bool: FALSE, number: "0", text: '""', size: "0", rest: "0" };

export interface Symbolic {
  /** Those that it may have. */
  readonly kinds: readonly Kind[];
  /** Whether its number is an `Int` or a `Real`. */
  readonly isInt: boolean;
  /** Whether its string is a `text`. If not it is only a size and a `rest`, which Z3 finds far easier. */
  readonly isSpelt: boolean;
  /** Set if it is a constant. */
  readonly value?: Value;
  is(kind: Kind): Term;
  /** It means nothing where the value is of another kind. */
  facet(facet: Facet): Term;
  part(key: Key): Symbolic;
  /** Those whose parts matter so far. */
  keys(): readonly Key[];
}

export function memoised<From, To>(make: (from: From) => To, made = new Map<From, To>()): (from: From) => To {
  return (from) => {
    if (!made.has(from)) made.set(from, make(from));
    return made.get(from) as To;
  };
}

/** A value of one kind. */
export function plain(
  kind: Kind,
  facets: Partial<Record<Facet, () => Term>>,
  more: Partial<Symbolic> = {},
): Symbolic {
  return {
    kinds: [kind],
    isInt: true,
    isSpelt: false,
    is: (other) => String(other === kind),
    facet: memoised((facet) => facets[facet]?.() ?? BLANK[facet]),
    part: () => ABSENT,
    keys: () => [],
    ...more,
  };
}

export const ABSENT: Symbolic = plain("absent", {});

export const truth = (term: Term): Symbolic =>
  term === TRUE || term === FALSE ? constant(term === TRUE) : plain("bool", { bool: () => term });

export const quantity = (term: Term, isInt: boolean): Symbolic =>
  plain("number", { number: () => term }, { isInt });

export function constant(value: Value): Symbolic {
  const json = toJson(value);
  if (json === null) return plain("null", {}, { value });
  if (typeof json === "boolean") return plain("bool", { bool: () => String(json) }, { value });
  if (typeof json === "string")
    return plain(
      "string",
      {
        text: () => quoted(json),
        size: () => String(charactersIn(json)),
        rest: () => numeral(numberOfText(json), true),
      },
      { value },
    );
  if (!isObject(json)) {
    const isInt = isWhole(value);
    return plain("number", { number: () => numeral(json as number | bigint, isInt) }, { value, isInt });
  }
  const keys: Key[] = Array.isArray(json) ? [...json.keys()] : Object.keys(json);
  const part = (key: Key): Symbolic => {
    const inner: Json | undefined = partOf(json, key);
    return inner === undefined ? ABSENT : constant(fromJson(inner));
  };
  const size = (): Term => String(keys.length);
  return plain(Array.isArray(json) ? "list" : "record", { size }, { value, part, keys: () => keys });
}

/** Different for each string, and far from the numbers that Z3 picks by itself. */
function numberOfText(text: string): bigint {
  return BigInt(`0x10000${Buffer.from(text, "utf16le").toString("hex")}`);
}

/** A string of that size, different for each small number. */
export function textOfNumber(number: bigint, size: number): string {
  const hex = number.toString(16);
  const literal = hex.startsWith("10000") ? Buffer.from(hex.slice(5), "hex").toString("utf16le") : "";
  if (charactersIn(literal) === size) return literal;
  const digits = (number < 0n ? -2n * number - 1n : 2n * number).toString(26);
  const letters = digits.replace(/./g, (digit) => (Number.parseInt(digit, 26) + 10).toString(36));
  return size === 0 ? "" : letters.padStart(size, "a").slice(-size);
}

function sortOf(facet: Facet, isInt: boolean): Sort {
  if (facet === "bool") return "Bool";
  if (facet === "text") return "String";
  return facet === "number" && !isInt ? "Real" : "Int";
}

/** Its number, as an `Int` only if `isInt`. */
export function numberAs(value: Symbolic, isInt: boolean): Term {
  return value.isInt && !isInt ? call("to_real", value.facet("number")) : value.facet("number");
}

export function either(
  scope: Pick<Scope, "named">,
  condition: Term,
  first: Symbolic,
  second: Symbolic,
): Symbolic {
  if (condition === TRUE || first === second) return first;
  if (condition === FALSE) return second;
  if (first.value !== undefined && first.value === second.value) return first;
  const kinds = [...new Set([...first.kinds, ...second.kinds])];
  const isInt = first.isInt && second.isInt;
  const facetOf = (side: Symbolic, facet: Facet): Term =>
    facet === "number" ? numberAs(side, isInt) : side.facet(facet);
  const mayHave = (side: Symbolic, facet: Facet): boolean =>
    KINDS_WITH[facet].some((kind) => side.kinds.includes(kind));
  return {
    kinds,
    isInt,
    isSpelt: first.isSpelt || second.isSpelt,
    is: memoised((kind) => scope.named(ite(condition, first.is(kind), second.is(kind)), "Bool")),
    facet: memoised((facet) => {
      if (!mayHave(first, facet)) return facetOf(second, facet);
      if (!mayHave(second, facet)) return facetOf(first, facet);
      return scope.named(ite(condition, facetOf(first, facet), facetOf(second, facet)), sortOf(facet, isInt));
    }),
    part: memoised((key) => either(scope, condition, first.part(key), second.part(key))),
    keys: kinds.includes("list") || kinds.includes("record") ? keysOfBoth(first, second) : () => [],
  };
}

/** Branches share their past, so it is gathered once for each state of what has been read. */
function keysOfBoth(first: Symbolic, second: Symbolic): () => readonly Key[] {
  let gathered: { readonly at: number; readonly keys: readonly Key[] } | undefined;
  return () => {
    if (gathered?.at !== readings.count)
      gathered = { keys: [...new Set([...first.keys(), ...second.keys()])], at: readings.count };
    return gathered.keys;
  };
}

/** How many parts of unknown values have been read. */
export const readings = { count: 0 };

export function countPresent(value: Symbolic, keys: readonly Key[]): Term {
  return call("+", "0", "0", ...keys.map((key) => ite(value.part(key).is("absent"), "0", "1")));
}

export function sameAs(left: Symbolic, right: Symbolic): Term {
  if (left === right) return TRUE;
  if (left.value !== undefined && right.value !== undefined)
    return String(sameValue(left.value, right.value));
  const shared = left.kinds.filter((kind) => right.kinds.includes(kind));
  return some(shared.map((kind) => and(left.is(kind), right.is(kind), alike(kind, left, right))));
}

function alike(kind: Kind, left: Symbolic, right: Symbolic): Term {
  const same = (facet: Facet): Term => equal(left.facet(facet), right.facet(facet));
  switch (kind) {
    case "absent":
    case "null":
      return TRUE;
    case "bool":
      return same("bool");
    case "string":
      if (left.isSpelt || right.isSpelt) return same("text");
      return and(same("size"), or(same("rest"), equal(left.facet("size"), "0")));
    case "number": {
      const isInt = left.isInt && right.isInt;
      return equal(numberAs(left, isInt), numberAs(right, isInt));
    }
    case "list":
    case "record": {
      const size = same("size");
      const keys = [...new Set([...left.keys(), ...right.keys()])].filter(
        (key) => (typeof key === "number") === (kind === "list"),
      );
      const parts = keys.map((key) => sameAs(left.part(key), right.part(key)));
      return and(size, all(parts), or(same("rest"), equal(left.facet("size"), countPresent(left, keys))));
    }
    default:
      return unreachable(kind);
  }
}

/** Of a list, the first item and those that were read stand for all. */
export function fitting(value: Symbolic, type: ValueType): Term {
  const base = baseOf(type);
  switch (base.kind) {
    case "base":
      return fittingBase(value, base.name);
    case "named":
    case "proc":
    case "chan":
      return not(value.is("absent"));
    case "literal":
      return sameAs(value, constant(fromJson(base.value)));
    case "union":
      return some(base.options.map((option) => fitting(value, option)));
    case "list": {
      const items = [...new Set([0, ...value.keys()])].map((key) => value.part(key));
      return and(value.is("list"), all(items.map((item) => or(item.is("absent"), fitting(item, base.item)))));
    }
    case "record": {
      const fields = base.fields.map(({ name, type, optional }) =>
        or(optional ? value.part(name).is("absent") : FALSE, fitting(value.part(name), type)),
      );
      const names = base.fields.map(({ name }) => name);
      const isTight = base.closed ? equal(value.facet("size"), countPresent(value, names)) : TRUE;
      return and(value.is("record"), all(fields), isTight);
    }
    default:
      return unreachable(base);
  }
}

function fittingBase(value: Symbolic, name: Extract<ValueType, { kind: "base" }>["name"]): Term {
  const whole = (): Term =>
    and(value.is("number"), value.isInt ? TRUE : call("is_int", value.facet("number")));
  switch (name) {
    case "int":
      return whole();
    case "nat":
      return and(whole(), call(">=", value.facet("number"), numeral(0, value.isInt)));
    case "float":
      return value.is("number");
    case "bool":
    case "string":
      return value.is(name);
    case "name":
      return value.part("name").is("string");
    case "any":
      return not(value.is("absent"));
    default:
      return unreachable(name);
  }
}
