import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { printGlobalType, printProcess, printValueType } from "../../../src/language/mpst/print.js";
import type { GlobalType, Process, ValueType } from "../../../src/language/terms.js";
import { formatDiagnostic } from "../../../src/support/report.js";
import { terms } from "./arbitrary.js";
import { globalOf, processOf, resolved, valueTypeOf, withoutSpans } from "./helpers.js";

const RUNS = { seed: 2021, numRuns: 1000 };

const process = terms.process.map(
  (body) => ({ kind: "rec", name: "Z", parameters: [], body }) as unknown as Process,
);

function roundTrips<Term>(
  all: fc.Arbitrary<unknown>,
  print: (term: Term) => string,
  parse: (text: string) => Term,
): void {
  fc.assert(
    fc.property(all, (term) => {
      expect(withoutSpans(parse(print(term as Term)))).toEqual(withoutSpans(term));
    }),
    RUNS,
  );
}

describe("what is printed parses back to the same term", () => {
  it("processes and expressions", () => roundTrips<Process>(process, printProcess, processOf));
  it("global types", () => roundTrips<GlobalType>(terms.globalType, printGlobalType, globalOf));
  it("value and local types", () => roundTrips<ValueType>(terms.valueType, printValueType, valueTypeOf));
});

describe("a limit", () => {
  it("gives the whole text if it fits, and otherwise its start", () => {
    fc.assert(
      fc.property(process, fc.integer({ min: 1, max: 80 }), (term, limit) => {
        const [whole, short] = [printProcess(term), printProcess(term, limit)];
        expect(short.length).toBeLessThanOrEqual(limit);
        if (whole.length <= limit) expect(short).toBe(whole);
        else expect(short).toBe(`${whole.slice(0, short.length - 1)}…`);
      }),
      { ...RUNS, numRuns: 300 },
    );
  });

  it("leaves the rest of the term unvisited", () => {
    const endless = { kind: "new", variable: { name: "n" } } as unknown as Process;
    Object.assign(endless, { next: endless });
    expect(printProcess(endless, 12)).toBe("new n. new …");
  });
});

describe("any text gives a result or diagnostics that can be shown", () => {
  const folder = new URL("../../../fixtures/", import.meta.url);
  const programs = readdirSync(folder)
    .filter((file) => file.endsWith(".mpst"))
    .map((file) => readFileSync(new URL(file, folder), "utf8").replace(/\/\/.*/g, ""));
  const words = `global process type const fun import request accept from rec end if then else new assert choice at proc
    A B x μX λx νn 0 1.5 2a "s" " ' /* -> <| |> < > ! ? + & | \\ = @ . , : ; ( ) { } {{ }} * \u202e \x1b \ud800`;
  const word = fc.constantFrom(...words.split(/\s+/), "\n", "");

  function survives(text: string): void {
    const { declarations, diagnostics } = resolved(text);
    expect(diagnostics.length + declarations.globals.length).toBeGreaterThan(0);
    for (const diagnostic of diagnostics) {
      expect(diagnostic.span.start).toBeLessThanOrEqual(diagnostic.span.end);
      expect(diagnostic.span.end).toBeLessThanOrEqual(text.length);
      expect(formatDiagnostic(diagnostic).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]|undefined/u);
    }
  }

  it("words at random", () => {
    fc.assert(
      fc.property(fc.array(word, { maxLength: 40, size: "max" }), (all) => survives(all.join(" "))),
      RUNS,
    );
  });

  it("damaged programs", () => {
    const deep = process.map(
      (term) =>
        `global G = end process P = accept k(x : G @ A). ${"(".repeat(18)}${printProcess(term)}${")".repeat(18)}`,
    );
    const edit = fc.record({ at: fc.noBias(fc.nat(999)), cut: fc.nat(6), insert: word });
    fc.assert(
      fc.property(
        fc.oneof(fc.constantFrom(...programs), deep),
        fc.array(edit, { maxLength: 4 }),
        (program, edits) =>
          survives(
            edits.reduce((text, { at, cut, insert }) => {
              const start = Math.floor((text.length * at) / 1000);
              return text.slice(0, start) + insert + text.slice(start + cut);
            }, program),
          ),
      ),
      RUNS,
    );
  });
});
