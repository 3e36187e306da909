import fc from "fast-check";
import { programs } from "./index.js";

/** Slips of the kind that people make. Many of them leave a program well typed. */
const SLIPS: [RegExp, string][] = [
  [/\bint\b/g, "nat"],
  [/\bnat\b/g, "int"],
  [/\b(float|any|token)\b/g, "int"],
  [/ \+ /g, " - "],
  [/ (<|>=|<=) /g, " > "],
  [/\b\d\b(?!\.)/g, "(0 - 1)"],
  [/\b\d\b(?!\.)/g, "0.5"],
  [/(?<=[<( ])u\b/g, "w"],
  [/\by(?=[!?]| <\|| \|>)/g, "x"],
  [/\bf\d+\(\*\)/g, "0"],
  [/\bL\d+\([^()]*\)(?!\.)/g, "0"],
  [/\b[xy]\?\(\w+\)\. /g, ""],
  [/\b[xy]!<[\w."]+>\. /g, ""],
];

/** The texts of simple programs with one slip each. Some no longer load. */
export function mutants(size: number): fc.Arbitrary<string> {
  return fc.tuple(programs(["simple"], size), fc.noBias(fc.nat())).map(([{ text }, number]) => {
    const edits = SLIPS.flatMap(([pattern, replacement]) =>
      [...text.matchAll(pattern)]
        .filter(({ index }) => index > text.indexOf("global"))
        .map(({ index, 0: found }) => text.slice(0, index) + replacement + text.slice(index + found.length)),
    );
    return edits[number % edits.length] ?? text;
  });
}
