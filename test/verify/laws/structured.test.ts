import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { initial } from "../../../src/engine/index.js";
import { finish } from "../../../src/support/index.js";
import { checkLaws, explore } from "../../../src/verify/index.js";
import { STRUCTURES, structuredPrograms } from "../../helpers/generator/structured.js";
import { loadText } from "../../helpers/load.js";
import { walkBoth } from "../../helpers/walk.js";

const walks = fc.array(fc.noBias(fc.nat(99_999)), { minLength: 60, maxLength: 60 });

describe.each(STRUCTURES)("programs with %s", (structure) => {
  test("obey the laws, and have no bad run", () => {
    const property = fc.property(structuredPrograms(structure), (text) => {
      const program = loadText(text);
      const { laws } = finish(checkLaws(program, { maxStates: 80, depthFirst: true }));
      expect(laws.filter(({ verdict }) => verdict === "failed")).toEqual([]);
      expect(finish(explore(initial(program), { maxStates: 500 })).kind).not.toBe("bad");
    });
    fc.assert(property, { seed: 11, numRuns: 10 });
  });

  test("run as in the second implementation", () => {
    const met = new Set<string>();
    const property = fc.property(structuredPrograms(structure), walks, (text, numbers) =>
      walkBoth(loadText(text), numbers, met),
    );
    fc.assert(property, { seed: 12, numRuns: 12 });
    expect(met).toContain("done");
  });
});
