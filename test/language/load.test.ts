import { describe, expect, test } from "vitest";
import { loadModule } from "../../src/language/load.js";
import { loadText } from "../helpers/load.js";
import { faultsOf, load, readerOf } from "./files.js";

const MPST = "global G = A -> B : hi";
const SCRIBBLE = "global protocol G(role A, role B) { hi() from A to B; }";
const MPSTK = "# a greeting\nA -> B : hi . end";

describe("notations", () => {
  test.each([
    ["G.mpst", MPST],
    ["G.SCR", SCRIBBLE],
    ["G.NuScr", SCRIBBLE],
    ["G.Global", MPSTK],
    ["G.txt", MPST],
    ["G.txt", `module G;\n${SCRIBBLE}`],
    ["G", SCRIBBLE],
    ["G.txt", MPSTK],
  ])("reads %s holding %j", (path, text) => {
    expect(load({ [path]: text }).globals.map(({ name }) => name)).toEqual(["G"]);
  });
});

describe("imports of a .mpst file", () => {
  const importedNames = (files: Record<string, string>) =>
    load(files).importedGlobals.map(({ name }) => name);

  test("bring in every notation, relative to the importing file", () => {
    const files = {
      "app/main.mpst": 'import "../lib/all.mpst"\nglobal Own = A -> B : <Weight>',
      "lib/all.mpst": 'import "G.scr"\nimport "hand-shake.global"',
      "lib/G.scr": `module G; data <java> "java.lang.Double" from "rt.jar" as Weight; ${SCRIBBLE}`,
      "lib/hand-shake.global": MPSTK,
    };
    expect(importedNames(files)).toEqual(["G", "hand_shake"]);
    expect(load(files).sources.map(({ path }) => path)).toEqual(Object.keys(files));
  });

  test("count a file once in a diamond or a cycle", () => {
    expect(
      importedNames({
        "main.mpst": 'import "left.mpst"\nimport "./right.mpst"\ntype Id = int',
        "left.mpst": 'import "base.mpst"',
        "right.mpst": 'import "base.mpst"',
        "base.mpst": 'import "main.mpst"\nglobal G = A -> B : <Id>',
      }),
    ).toEqual(["G"]);
  });

  test("count a file once when a cycle reaches it by another path", () => {
    const main = 'import "../here/main.mpst"\nglobal G = A -> B : hi';
    expect(importedNames({ "main.mpst": main, "../here/main.mpst": main })).toEqual([]);
  });

  test("report a missing file at the import, and not each name it might have held", () => {
    const faults = faultsOf({ "main.mpst": 'import "gone.mpst"\nglobal G = A -> B : <Lost>' });
    expect(faults).toEqual([expect.stringMatching(/^missing-import: .*gone\.mpst/)]);
  });

  test("report the faults of all files together", () => {
    const faults = faultsOf({
      "main.mpst": 'import "a.global"\nimport "b.mpst"',
      "a.global": "A -> B : hi . again",
      "b.mpst": "global G = A -> B : <Lost>",
    });
    expect(faults.map((fault) => fault.split(": ")[1])).toEqual(["again", "Lost"]);
  });

  test("replay from the recorded sources alone", () => {
    const files = {
      "main.mpst": 'import "src/shop/Main.scr"',
      "src/shop/Main.scr":
        "module shop.Main; import Lib; global protocol M(role X, role Y) { do Lib.G(X, Y); }",
      "src/shop/Lib.scr": `module Lib; ${SCRIBBLE}`,
      "src/Unused.scr": "",
    };
    const module = load(files);
    const recorded = Object.fromEntries(module.sources.map(({ path, text }) => [path, text]));
    expect(Object.keys(recorded)).toHaveLength(3);
    expect(loadModule("main.mpst", readerOf(recorded))).toEqual(module);
  });
});

test.each(["A -> B : { a, b }", "choice at A { A -> B : a, A -> B : b }"])(
  "says how to go on after %s",
  (choice) => {
    expect(() => loadText(`global G = ${choice}. B -> A : c`)).toThrow(
      /nothing can follow the brace of a choice/,
    );
  },
);
