// Terms of SMT-LIB, as text. What is plainly true or false is folded, so that many questions need no solver.
import type { Json } from "../../support/index.js";
import { wholeNumber } from "../../support/index.js";
import { GaveUp } from "./z3.js";

export type Term = string;
export type Sort = "Bool" | "Int" | "Real" | "String";

export const TRUE = "true";
export const FALSE = "false";

const MAX_TERM = 2_000_000;

export function call(head: string, ...operands: readonly Term[]): Term {
  return applied(head, operands);
}

function applied(head: string, operands: readonly Term[]): Term {
  const term = `(${head} ${operands.join(" ")})`;
  if (term.length > MAX_TERM) throw new GaveUp("the guards are too large for the solver");
  return term;
}

function junction(head: string, terms: readonly Term[], neutral: Term, decisive: Term): Term {
  const kept = [...new Set(terms)].filter((term) => term !== neutral);
  if (kept.includes(decisive)) return decisive;
  return kept.length > 1 ? applied(head, kept) : (kept[0] ?? neutral);
}

export const all = (terms: readonly Term[]): Term => junction("and", terms, TRUE, FALSE);
export const some = (terms: readonly Term[]): Term => junction("or", terms, FALSE, TRUE);
export const and = (...terms: readonly Term[]): Term => all(terms);
export const or = (...terms: readonly Term[]): Term => some(terms);

export function not(term: Term): Term {
  if (term === TRUE) return FALSE;
  return term === FALSE ? TRUE : call("not", term);
}

export function ite(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  if (condition === TRUE || whenTrue === whenFalse) return whenTrue;
  return condition === FALSE ? whenFalse : call("ite", condition, whenTrue, whenFalse);
}

export function equal(left: Term, right: Term): Term {
  return left === right ? TRUE : call("=", left, right);
}

/** An `Int`, or with `isInt` false a `Real` that has the number's shortest digits. */
export function numeral(value: number | bigint, isInt: boolean): Term {
  if (value < 0) return call("-", numeral(-value, isInt));
  if (isInt) return String(BigInt(value));
  const [digits = "", exponent = "0"] = String(value).split("e");
  const decimal = digits.includes(".") ? digits : `${digits}.0`;
  const power = `1${"0".repeat(Math.abs(Number(exponent)))}.0`;
  return exponent === "0" ? decimal : call(Number(exponent) < 0 ? "/" : "*", decimal, power);
}

export function quoted(text: string): Term {
  return `"${text.replace(/[^ !#-[\]-~]/gu, (each) => `\\u{${each.codePointAt(0)?.toString(16)}}`)}"`;
}

type Tree = string | Tree[];

/** The values in an answer to `get-value`. One that is no JSON, such as a square root, is null. */
export function parseValues(text: string): Map<string, Json> {
  const open: Tree[][] = [[]];
  for (const [token] of text.matchAll(/"(?:[^"]|"")*"|[()]|[^\s()]+/g)) {
    if (token === "(") open.push([]);
    else {
      const tree = token === ")" ? (open.pop() as Tree) : token;
      open.at(-1)?.push(tree);
    }
  }
  const pairs = (open[0]?.[0] ?? []) as [string, Tree][];
  return new Map(pairs.map(([name, tree]) => [name, jsonOf(tree)]));
}

function jsonOf(tree: Tree): Json {
  if (typeof tree !== "string") {
    const [left, right] = tree.slice(1).map(jsonOf);
    if (tree[0] === "-" && (typeof left === "number" || typeof left === "bigint")) return -left;
    return tree[0] === "/" ? Number(left) / Number(right) : null;
  }
  if (tree === TRUE || tree === FALSE) return tree === TRUE;
  if (/^\d+$/.test(tree)) return wholeNumber(BigInt(tree));
  if (!tree.startsWith('"')) return /^\d+\.\d+$/.test(tree) ? Number(tree) : null;
  return tree
    .slice(1, -1)
    .replaceAll('""', '"')
    .replace(/\\u\{(\w+)\}/g, (_, code: string) => String.fromCodePoint(Number.parseInt(code, 16)));
}
