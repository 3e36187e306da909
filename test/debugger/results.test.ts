import { expect, test } from "vitest";
import { example } from "./support.js";

test("operations give their results as plain data", () => {
  const run = example("three-buyer");
  expect(run.perform("break role V\nrun\ndelete 1")).toEqual([
    { kind: "breakpoint-set", number: 1, text: "role V" },
    { kind: "moved", way: "forward", steps: 2, stop: { kind: "breakpoint", number: 1, text: "role V" } },
    { kind: "breakpoint-deleted", number: 1 },
  ]);
  const results = run.perform(
    "run\nmark m\nrollback Alice#3\ndiff m\nredo\nbranches\nmark\nglobal\nexplore\nstate",
  );
  expect(JSON.parse(JSON.stringify(results))).toEqual(results);
  expect(results[0]).toMatchObject({ stop: { kind: "end", status: "done" } });
  const of = (kind: string): unknown => results.find((result) => result.kind === kind);
  const { actions } = of("rolled-back") as { actions: { count: number } };
  expect(actions.count).toBeGreaterThan(0);
  expect(of("difference")).toMatchObject({ removed: actions, added: { count: 0 } });
  expect(of("redone")).toMatchObject({ actions: { count: actions.count } });
  expect(of("explored")).toMatchObject({ verdict: { verdict: "ok" } });
});
