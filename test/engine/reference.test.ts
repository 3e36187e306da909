import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RULES } from "../../src/engine/step.js";
import { loadProgram } from "../../src/protocol/program.js";
import { CORNERS } from "../helpers/corners.js";
import { programs } from "../helpers/generator/index.js";
import { loadText } from "../helpers/load.js";
import { walkBoth } from "../helpers/walk.js";

const walks = fc.array(fc.noBias(fc.nat(99_999)), { minLength: 70, maxLength: 70 });

test("the engine and the reference agree on random walks through generated programs", () => {
  const met = new Set<string>();
  fc.assert(
    fc.property(programs(), walks, ({ text }, numbers) => walkBoth(loadText(text), numbers, met)),
    { seed: 1, numRuns: 100 },
  );
  expect(met).toEqual(
    new Set([...RULES, "running", "done", "violation", "deadlock", "exact", "swap", "async"]),
  );
});

test("they agree where an endpoint is handed over, well or badly", () => {
  const met = new Set<string>();
  fc.assert(
    fc.property(programs(["passing", "fumbling"], 3), walks, ({ text }, numbers) =>
      walkBoth(loadText(text), numbers, met),
    ),
    { seed: 4, numRuns: 60 },
  );
  expect([...met]).toEqual(expect.arrayContaining(["done", "violation"]));
});

test("they agree on the bundled programs whose roles are all processes", () => {
  const bundled = readdirSync("fixtures")
    .filter((name) => name.endsWith(".mpst"))
    .map((name) => loadProgram(`fixtures/${name}`))
    .filter(({ main, module: { processes } }) =>
      main.roles.every(({ name }) =>
        processes.some(({ role, body }) => role.name === name && body.kind !== "module"),
      ),
    );
  const met = new Set<string>();
  for (const program of bundled)
    fc.assert(
      fc.property(walks, (numbers) => walkBoth(program, numbers, met)),
      { seed: 2, numRuns: 3 },
    );
  expect([...met]).toEqual(expect.arrayContaining(["done", "violation", "deadlock"]));
});

test.each(Object.entries(CORNERS))("they agree where %s", (_, text) => {
  const program = loadText(text);
  fc.assert(
    fc.property(walks, (numbers) => walkBoth(program, numbers, new Set())),
    { seed: 3, numRuns: 8 },
  );
});
