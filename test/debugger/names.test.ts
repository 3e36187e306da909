import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { childName } from "../../src/engine/thread-names.js";
import { load } from "../../src/index.js";
import { quote } from "../../src/support/index.js";
import { folderWith } from "../helpers/runtime.js";
import { fileWith, opened, written } from "./support.js";

const PIECES = [
  ..." \t\n\r\"'“”\\(),<>#.:*\0\x1b\u00a0\u2028\ud800aB1é😀",
  "e\u0301",
  "\nsave x",
  " B",
  "--",
];
const text = fc.oneof(
  fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join("")),
  fc.string({ unit: "binary", maxLength: 4 }),
);
const literal = fc.oneof(
  text.map(quote),
  fc.maxSafeInteger().map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number.toExponential()),
  fc
    .array(fc.oneof(text, fc.jsonValue({ maxDepth: 2 })), { maxLength: 3 })
    .map((json) => JSON.stringify(json)),
  fc.constantFrom("true", "null", "*", "name"),
);

test("any label and any value survives a step's name, a log, a script and reload", () => {
  const folder = folderWith();
  const [program, log, script] = ["p.mpst", "p.rmplog", "p.rmp"].map((name) => join(folder, name));
  const labels = fc.uniqueArray(text, { minLength: 2, maxLength: 3, selector: (label) => label.normalize() });
  const survives = fc.property(
    labels,
    literal,
    fc.constantFrom("atomic", "decoupled"),
    (all, value, mode) => {
      const branches = all.map((label) => `${quote(label)}(any): end`).join(", ");
      writeFileSync(program, `global G = A -> B : { ${branches} }`);
      const run = load(program, { mode });
      run.execute("do Init\nmark open");
      for (const [index, name] of run.state().forward.entries()) {
        run.execute(`goto open\nbreak label ${quote(all[index])}\ndo ${name} (${value})\nrun`);
        const state = run.state();
        expect(state.sessions[0].history[0].label).toBe(all[index]);
        run.execute(`save ${log}\nsave ${script}`);
        expect(load(log).state()).toEqual(state);
        expect(load(log).execute("break")).toEqual(run.execute("break"));
        expect(load(script).state().digest).toBe(state.digest);
        expect(run.perform("reload")).toMatchObject([{ divergence: null, shortened: 0 }]);
        expect(run.state()).toEqual(state);
      }
      run.execute("goto open");
      for (const [index, name] of (run.perform("global")[0] as { names: string[] }).names.entries()) {
        run.execute(`goto open\nglobal ${name}`);
        expect(run.state().sessions[0].pending[0].label).toBe(all[index]);
      }
    },
  );
  fc.assert(survives, { seed: 10, numRuns: 60 });
});

test("a log has version 2 only once a step needs quotes", () => {
  const log = join(folderWith(), "run.rmplog");
  const run = written(`global G = C -> S : "f(x)/y". C -> S : "MAIL FROM"`, `step 2\nsave ${log}`);
  expect(readFileSync(log, "utf8")).toMatch(/"version":1.*"AS C S f\(x\)\/y"/s);
  expect(() => run.execute("do AS C S MAIL FROM")).toThrow("a label with spaces goes in double quotes");
  run.execute(`do AS C S "MAIL FROM"\nsave ${log}`);
  expect(readFileSync(log, "utf8")).toContain('"version":2');
});

test("a step of version 1 that can be read two ways is refused", () => {
  const text = `global G = choice at A { A -> B : m. A -> C : x, A -> C : m. A -> B : x, A -> B : "m B". A -> C : x }`;
  const header = { format: "rmp-tui-log", version: 1, merge: "automaton", protocol: "G" };
  const lines = [
    { ...header, sources: [{ path: "g.mpst", text }] },
    ...["Init A B C", "Sel A m B"].map((step) => ({ type: "event", step })),
  ];
  const log = fileWith("two.rmplog", lines.map((line) => JSON.stringify(line)).join("\n"));
  expect(() => load(log)).toThrow('can be read as Sel A m B, or as Sel A "m B"');
});

test.each(["(0 | L)", "(0 | (L | 0))"])("the log of a loop that spawns %s grows linearly", (spawn) => {
  const program = `global G = rec X. A -> B : <int>. X\nprocess Q = accept k(y : G @ B). rec L. y?(v). ${spawn}`;
  const log = join(folderWith(), "run.rmplog");
  const run = written(program, `run 2000\nsave ${log}`);
  expect(statSync(log).size).toBeLessThan(2000 * 100);
  expect(opened(log).state().digest).toBe(run.state().digest);
  expect(run.perform("reverse")).toMatchObject([{ stop: { kind: "start" } }]);
});

test("a deep thread answers to its short name and to its whole path", () => {
  const program =
    "global G = rec X. A -> B : <int>. X\nprocess Q = accept k(y : G @ B). rec L. y?(v). (0 | L)";
  const run = written(program, "run 81");
  expect(run.state().forward).toEqual(["AC A Q.2x40"]);
  run.execute(`expect enabled AC A Q.2x40\ndo AC A Q${".2".repeat(40)}\nrollback Q.2x39#1`);
  expect(run.state().sessions[0].history).toHaveLength(39);
});

test("different paths have different short names", () => {
  const path = fc.array(fc.constantFrom<1 | 2>(1, 2, 2, 2), { minLength: 30, maxLength: 200 });
  const nameOf = (sides: (1 | 2)[]): string =>
    sides.reduce((parent, side, at) => childName("Q", parent, at + 1, side), "Q");
  const distinct = fc.property(path, fc.nat(), (sides, place) => {
    const at = place % sides.length;
    expect(nameOf(sides.with(at, sides[at] === 1 ? 2 : 1))).not.toBe(nameOf(sides));
    expect(nameOf(sides).length).toBeLessThan(80);
  });
  fc.assert(distinct, { seed: 10 });
});

test("a program that only spawns is stopped at a stated limit", () => {
  const program = "global G = A -> B : <int>\nprocess P = request k(x : G @ A). x!<1>. rec L. (L | L)";
  expect(() => written(program, "run")).toThrow("the limit of 2,000 threads running at once");
});
