import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProgram } from "../../../src/protocol/index.js";
import { finish } from "../../../src/support/index.js";
import { checkLaws } from "../../../src/verify/index.js";
import { guardedPrograms } from "../../helpers/generator/guarded.js";
import { loadText } from "../../helpers/load.js";

test("programs with JSON values, guards and loop variables are well typed, and obey the laws", () => {
  const property = fc.property(guardedPrograms(), (text) => {
    const program = loadText(text);
    expect(checkProgram(program)).toEqual([]);
    const { laws } = finish(checkLaws(program, { maxStates: 80, depthFirst: true }));
    expect(laws.filter(({ verdict }) => verdict === "failed")).toEqual([]);
  });
  fc.assert(property, { seed: 13, numRuns: 15, endOnFailure: true });
});
