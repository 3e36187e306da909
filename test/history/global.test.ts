import { expect, test } from "vitest";
import { example, written } from "../debugger/support.js";

/** The last of the steps, taken in decoupled mode by generated roles, against the global type. */
function last(type: string, steps: string) {
  const commands = steps.split(", ").map((step) => `do ${step}`);
  const { step, ...comparison } = {
    ...written(`global G = ${type}`, `mode decoupled\nstep\n${commands.join("\n")}`).state().last,
  };
  return comparison;
}

test.each([
  ["decoupled", "Init; FVal1; FVal2; FCho1; FCho2; RollC; BCho2; BCho1; RollS; BVal2; BVal1; RInit"],
  ["atomic", "Init; FVal1 FVal2; FCho1 FCho2; BCho2 BCho1; BVal2 BVal1; RInit"],
])("in %s mode each step maps to the paper's transitions, in exact order", (mode, expected) => {
  const run = written("global G = A -> B : <int>. B -> A : m. end", `mode ${mode}`);
  const seen: string[] = [];
  for (const way of ["step", "back"])
    while (run.execute(way).length === 0) {
      const { step = "", global = [], order } = run.state().last ?? {};
      expect(order).toBe(global.length > 0 ? "exact" : null);
      seen.push(global.join(" ") || step.split(" ")[0]);
    }
  expect(seen.join("; ")).toBe(expected);
});

test.each([
  ["A -> B : <int>. C -> D : <int>. end", "Out C", ["Sw1"]],
  ["A -> B : m. C -> D : <int>. end", "Out C", ["Sw2"]],
  ["A -> B : <int>. C -> D : m. end", "Sel C, Bra D", ["Sw2"]],
  ["A -> B : m. C -> D : m. end", "Sel C", ["Sw3"]],
  ["A -> B : <int>. A -> B : m. C -> D : <int>. end", "Out C", ["Sw1", "Sw2"]],
  ["A -> B : <int>. C -> D : <int>. end", "Out A, Out C, RollOut A, ROut A", ["Sw1"]],
])("in %s, %s swaps past other roles' exchanges", (type, steps, swaps) => {
  expect(last(type, steps)).toMatchObject({ order: "swap", swaps });
});

test.each([
  ["A -> B : <int>. A -> C : <bool>. end", "Out A, Out A", "A → B : <int>"],
  ["A -> C : <int>. B -> C : <bool>. end", "Out B", "A → C : <int>"],
  ["A -> B : <int>. A -> C : <bool>. end", "Out A, Out A, In B, RollIn B, RIn B", "A → C : <bool>"],
  ["rec X. A -> B : <int>. X", "Out A, Out A", "A → B : <int>"],
])("in %s, %s is explained only by buffering", (type, steps, inTheWay) => {
  expect(last(type, steps)).toMatchObject({ order: "async", inTheWay });
});

test("the order is exact again once what was in the way is done", () => {
  expect(last("A -> B : <int>. A -> C : <int>. end", "Out A, Out A, In B, In C").order).toBe("exact");
});

const AHEAD = "A -> B : { l: C -> D : <int>. B -> A : <int>. end, r: C -> D : <int>. end }";

test("a role that runs ahead of a choice swaps past it, and leaves both branches open", () => {
  const run = written(`global G = ${AHEAD}`, "step\ndo AC C D");
  expect(run.state().last).toMatchObject({ order: "swap", swaps: ["Sw2"] });
  expect(run.execute("global").slice(1)).toEqual(["FCho1 l", "FCho1 r"]);
  run.execute("mark ahead\ndo AS A B l\nexpect order exact");
  expect(run.execute("global").slice(1)).toEqual(["FVal1", "BVal2"]);
  run.execute("do RAS A B\nexpect order swap\nexpect same ahead\ndo AS A B r\nexpect status done");
});

test("a role that runs ahead towards a party to the choice is async", () => {
  const type = "A -> B : { l: C -> B : <int>. end, r: C -> B : <int>. B -> A : <int>. end }";
  expect(last(type, "Out C")).toMatchObject({ order: "async", inTheWay: expect.stringMatching(/^A → B/) });
});

test("delegated code moves the cursor for the role whose endpoint it holds", () => {
  const run = example("three-buyer", "mode decoupled\nstep 17\nglobal FVal1");
  expect(run.state().last).toEqual({ step: "Out Carol", global: ["FVal1"], order: "exact" });
  run.execute("global BVal1\nglobal BVal2");
  expect(run.state().sessions[0].pending).toMatchObject([{ from: "B", to: "C" }]);
});
