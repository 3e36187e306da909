import fc from "fast-check";
import { expect, test } from "vitest";
import { guardedPrograms } from "../helpers/generator/guarded.js";
import { loadText } from "../helpers/load.js";
import { walkBoth } from "../helpers/walk.js";

test("the engine and the reference agree on programs with JSON values, guards and loop variables", () => {
  const met = new Set<string>();
  const walks = fc.array(fc.noBias(fc.nat(99_999)), { minLength: 70, maxLength: 70 });
  fc.assert(
    fc.property(guardedPrograms(), walks, (text, numbers) => walkBoth(loadText(text), numbers, met)),
    { seed: 1, numRuns: 60, endOnFailure: true },
  );
  expect([...met]).toEqual(expect.arrayContaining(["done", "violation", "Join", "RJoin", "RSel", "RBra"]));
});
