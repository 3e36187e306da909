import fc from "fast-check";
import { expect, test } from "vitest";
import { forwardSteps, initial } from "../../src/engine/index.js";
import { advance, firstMoment } from "../../src/history/index.js";
import { check, load } from "../../src/index.js";
import { loadProgram, type Program } from "../../src/protocol/index.js";
import { recoveryTable } from "../../src/reversal/index.js";
import { fileWith, written } from "../debugger/support.js";
import { markedPrograms } from "../helpers/generator/marks.js";
import { loadText } from "../helpers/load.js";
import { expectWithinTable } from "./support.js";

const CALLS = `(*# NestedProtocols #*)
  nested protocol Sub(role X, role Y; new role N) { a() from X to N; b() from N to Y; }
  global protocol Main(role A, role B, role C, role D) { go() from A to B; A calls Sub(B, C); fin() from C to D; }`;

const walks = fc.array(fc.noBias(fc.nat(9999)), { minLength: 50, maxLength: 50 });

function crashAllAlong(program: Program, numbers: readonly number[]): void {
  const table = recoveryTable(program.main);
  let moment = firstMoment(initial(program));
  for (const number of numbers) {
    const steps = forwardSteps(moment.configuration, "decoupled");
    if (steps.length === 0) return;
    moment = advance(moment, steps[number % steps.length]);
    for (const session of moment.configuration.sessions.filter(({ invitations }) => !invitations))
      for (const site of session.sites) expectWithinTable(moment, session, site, table);
  }
}

test("in random programs with arms and several senders, a crash lies within the table", () => {
  const within = fc.property(markedPrograms(["concurrent"]), walks, (text, numbers) =>
    crashAllAlong(loadText(text), numbers),
  );
  fc.assert(within, { seed: 16, numRuns: 120, endOnFailure: true });
});

test.each([
  ["a call", "calls.nuscr", CALLS],
  ["an endless arm", "g.mpst", "global G = par { rec X. A -> B : m. X, B -> C : n [undo 0]. C -> D : o }"],
  [
    "arms that one thread takes the other way round",
    "g.mpst",
    `global G = par { A -> B : m. B -> D : p [undo 0], C -> A : n }
     process P = request k(x : G @ A). x |> n. x <| m`,
  ],
])("with %s, a crash lies within the table", (_, name, text) => {
  const program = loadProgram(fileWith(name, text));
  fc.assert(
    fc.property(walks, (numbers) => crashAllAlong(program, numbers)),
    { seed: 16, numRuns: 30, endOnFailure: true },
  );
});

test("the table spares those whom a crash cannot reach", () => {
  const text = "global G = A -> B : <int>. C -> D : <int>. B -> E : <int>";
  const [{ places }] = check("g.mpst", { text, recovery: true }).recovery;
  expect(places.at(-1).crashes).toMatchObject({ B: { redo: ["B", "E"] }, D: { redo: ["D"] } });
  const [gateway] = check("fixtures/gateway.mpst", { recovery: true }).recovery;
  expect(gateway.places[0].crashes.Stock).toMatchObject({ redo: ["Stock"], redoAhead: [] });
});

test("a role loses its part in a call, and a new role can crash too", () => {
  const run = load(fileWith("calls.nuscr", CALLS));
  const crash = (role: string) => {
    const { redo, restart } = run.perform(`run\ncrash ${role}`).at(-1);
    return [redo.map(({ role }) => role).sort(), restart.roles];
  };
  expect(crash("N")).toEqual([["C", "D", "N"], 5]);
  expect(crash("B")).toEqual([["B", "C", "D", "N"], 5]);
  expect(crash("X")).toEqual(crash("B"));
  run.execute("run\nmark end\ntidy\nexpect same end");
});

test("a blocked recovery is found where a harmless branch leads to the same present", () => {
  const branch = (mark: string) => `A -> B : m. A -> C : m. C -> B : n ${mark}. B -> C : o. end`;
  const text = `global G = D -> {A, B, C} : { a: ${branch("")}, b: ${branch("[undo 0]")} }`;
  expect(written(text).execute("explore --crashes 1")[0]).toMatch(/^blocked recovery/);
});

test.each([
  ["rec X. A -> B : { a [unless B: true]: X, b [undo 0]: X }", /^ok/],
  ["rec X. A -> B : { a [unless B: true]: X, b [undo 5]: X }", /^no verdict/],
  ["A -> B : { a [unless B: true]: B -> C : x [undo 0], b: B -> C : y }", /^blocked recovery/],
  ["A -> B : { a [unless A: true]: B -> C : x [undo 0], b: B -> C : y }", /^ok/],
])("with a condition and a crash, %s is %s", (type, verdict) => {
  const run = load("g.mpst", { text: `global G = ${type}`, maxStates: 500 });
  expect(run.execute("explore --crashes 1")[0]).toMatch(verdict);
});

test("crashes are tried on the paths that only a boundary value takes", () => {
  const run = written(`global G = A -> B : <int>. B -> C : { pay [undo 0], skip }
    process Q = accept k(y : G @ B). y?(v). if v > 100 then y <| pay else y <| skip`);
  expect(run.execute("explore --crashes 1")[0]).toMatch(/^blocked recovery/);
  expect(() => run.execute("crash A")).toThrow("recovery is blocked");
});
