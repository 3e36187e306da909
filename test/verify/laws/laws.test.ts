import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { initial } from "../../../src/engine/initial.js";
import { type Mode, RULES } from "../../../src/engine/step.js";
import { whyNotSimple } from "../../../src/protocol/check/program.js";
import { loadProgram } from "../../../src/protocol/program.js";
import { InputError } from "../../../src/support/diagnostics.js";
import { finish } from "../../../src/support/recursion.js";
import { checkLaws, formatLawReport } from "../../../src/verify/laws/check.js";
import { StateSpace } from "../../../src/verify/laws/space.js";
import { CORNERS } from "../../helpers/corners.js";
import { KINDS, programs } from "../../helpers/generator/index.js";
import { mutants } from "../../helpers/generator/mutants.js";
import { loadText } from "../../helpers/load.js";

const fixture = (name: string) => loadProgram(`fixtures/${name}`);

describe("generated programs", () => {
  const budget = { maxStates: 120, depthFirst: true };

  test("the eight laws hold, and the programs reach every rule and use every construct", () => {
    const rules = new Set<string>();
    const used = new Set<string>();
    for (const kind of KINDS) {
      const property = fc.property(programs([kind]), ({ text, features }) => {
        const report = finish(checkLaws(loadText(text), budget));
        expect(report.laws.filter(({ verdict }) => verdict === "failed")).toEqual([]);
        if (kind === "simple") expect(report.laws.filter(({ reason }) => reason !== null)).toEqual([]);
        for (const rule of report.rules) rules.add(rule);
        for (const feature of features) used.add(feature);
      });
      fc.assert(property, { seed: 2021, numRuns: 25, endOnFailure: true });
    }
    expect(rules).toEqual(new Set(RULES));
    expect(used).toEqual(
      new Set([
        ...["loop", "unrolled loop", "assert", "new", "race", "two sessions", "own endpoint"],
        ...["par", "arms in turn"],
        ...["delegation", "nested delegation", "parallel delegation"],
        ...["endpoint handed over", "endpoint handed on"],
      ]),
    );
  });

  test("no slip that the static check lets through breaks a law", () => {
    const isSimple = (text: string) => {
      try {
        return whyNotSimple(loadText(text)) === null;
      } catch (cause) {
        if (cause instanceof InputError) return false;
        throw cause;
      }
    };
    fc.assert(
      fc.property(mutants(4).filter(isSimple), (text) => {
        expect(finish(checkLaws(loadText(text), { ...budget, maxStates: 40 })).verdict).not.toBe("failed");
      }),
      { seed: 7, numRuns: 60 },
    );
  });
});

test.each(Object.entries(CORNERS))("the laws hold where %s", (_, text) => {
  expect(finish(checkLaws(loadText(text))).verdict).toBe("held");
});

describe("bundled programs", () => {
  test.each(readdirSync("fixtures").filter((name) => name.endsWith(".mpst")))(
    "no law fails in %s",
    (name) => {
      const { laws } = finish(checkLaws(fixture(name), { maxStates: 1000 }));
      expect(laws.filter(({ verdict }) => verdict === "failed")).toEqual([]);
    },
  );

  test.each([
    ["atomic", true, 13],
    ["decoupled", false, 54],
    ["decoupled", true, 239],
  ])("Three-Buyer in %s mode, backward steps %s: %i states", (mode, backward, count) => {
    const space = new StateSpace(initial(fixture("three-buyer.mpst")));
    const states = new Set([space.first]);
    for (const node of states)
      for (const { forward, target } of space.stepsFrom(node, mode as Mode))
        if (forward || backward) states.add(target);
    expect(states.size).toBe(count);
  });
});

describe("the report", () => {
  test("says that the laws held only after every state", () => {
    const report = finish(checkLaws(fixture("three-buyer.mpst")));
    expect(report.laws.map(({ verdict }) => verdict)).toEqual(Array(8).fill("held"));
    expect(formatLawReport(report).at(-1)).toBe("No law fails in any of the 239 states.");
    expect(finish(checkLaws(fixture("three-buyer.mpst"), { maxStates: 239 })).verdict).toBe("held");
    expect(finish(checkLaws(fixture("three-buyer.mpst"), { maxStates: 238 })).verdict).toBe("cut short");
  });

  test("names the limit that cut an endless program short", () => {
    const report = finish(
      checkLaws(loadText("global G = rec X. A -> B : <int>. B -> A : <int>. X"), { maxActions: 12 }),
    );
    expect(formatLawReport(report).at(-1)).toMatch(
      /^No verdict: .* runs of more than 12 actions were left out\.$/,
    );
  });

  test("says why a law does not apply", () => {
    expect(formatLawReport(finish(checkLaws(fixture("late-delegation.mpst"))))).toContain(
      "7. Progress                    not applicable (the program is not simple: a role receives an endpoint before its own end)",
    );
  });

  test("excuses a failing assert from Progress", () => {
    const text = "global G = A -> B : <int> process P = request k(x : G @ A). assert 1 > 2. x!<1>";
    expect(finish(checkLaws(loadText(text))).verdict).toBe("held");
  });
});
