import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProgram, whyNotSimple } from "../../../src/protocol/check/program.js";
import { programs } from "../../helpers/generator/index.js";
import { loadText } from "../../helpers/load.js";

test("programs that are well typed by construction pass", () => {
  fc.assert(
    fc.property(programs(["simple", "threaded", "passing"], 7), ({ text }) => {
      expect(checkProgram(loadText(text))).toEqual([]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("those without threads are simple", () => {
  fc.assert(
    fc.property(programs(["simple"]), ({ text }) => {
      expect(whyNotSimple(loadText(text))).toBeNull();
    }),
    { seed: 2, numRuns: 100 },
  );
});

test("two threads on one endpoint never pass", () => {
  fc.assert(
    fc.property(programs(["racing"]), ({ text, wellTyped }) => {
      const faults = checkProgram(loadText(text));
      expect(faults.length === 0).toBe(wellTyped);
    }),
    { seed: 3, numRuns: 100 },
  );
});
