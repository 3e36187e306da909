import { expect, test } from "vitest";
import { initial } from "../../../src/engine/index.js";
import { loadModule } from "../../../src/language/load.js";
import { describeAct, loadProgram, type ProgramOptions } from "../../../src/protocol/index.js";
import { finish } from "../../../src/support/index.js";
import { readSource } from "../../../src/support/read.js";
import { checkProtocols } from "../../../src/verify/check/protocols.js";
import { explore } from "../../../src/verify/index.js";
import { verdictOf } from "../explore/support.js";

const check = (text: string, options?: ProgramOptions) =>
  checkProtocols(
    loadModule("test.mpst", (path) => ({ path, text })),
    options,
  );

test.each([
  "A -> B : {only: end}",
  "rec X. A -> B : hi. rec Y. X",
  "rec X. A -> B : foo. C -> A : {bar: A -> B : baz. X, qux: X}",
  "A -> B : foo. rec X. A -> C : {bar: X, qux: end}",
])("accepts %s", (type) => {
  expect(check(`global G = ${type}`)[0].outcome).toBe("accepted");
});

test("rejects a role that is not told, with the run in which it waits for ever", () => {
  const [{ outcome, rejection }] = check("global G = A -> B : {l: B -> C : m, r: end}");
  expect(outcome).toBe("rejected");
  expect(rejection?.run?.acts.map(describeAct)).toEqual(["A sends r to B", "B receives r from A"]);
  expect(rejection?.run).toMatchObject({ ending: "deadlock", role: { name: "C" }, shortest: true });
});

test("judges each protocol of a file", () => {
  const text = `global Plain = A -> B : m
    global Broken = A -> B : {l: C -> A : m, r: end}
    global Loop = rec X. A -> B : {l: X, r: A -> C : m}`;
  const summary = (options?: ProgramOptions) =>
    check(text, options).map(({ outcome, protocol }) => [outcome, protocol?.merge]);
  expect(summary()).toEqual([
    ["accepted", "plain"],
    ["rejected", "automaton"],
    ["accepted", "automaton"],
  ]);
  expect(summary({ protocol: "Loop", merge: "full" })).toEqual([["rejected", undefined]]);
});

test("does not run the processes", () => {
  const checks = checkProtocols(loadModule("fixtures/late-delegation.mpst", readSource));
  expect(checks.map(({ outcome }) => outcome)).toEqual(["accepted"]);
});

test.each([
  ["m() from C to D; n() from D to E;", "accepted", "unreachable"],
  [
    "choice at C { l() from C to D; m() from D to E; } or { r() from C to D; }",
    "rejected",
    "unsafe-unreachable",
  ],
])("judges what Scribble would run beside an endless loop: %s", (after, expected, code) => {
  const text = `global protocol P(role A, role B, role C, role D, role E) {
    rec X { hi() from A to B; continue X; } ${after} }`;
  const [{ outcome, diagnostics }] = checkProtocols(loadModule("P.scr", (path) => ({ path, text })));
  expect([outcome, diagnostics[0].code]).toEqual([expected, code]);
});

test("gives no verdict on threads that multiply for ever", () => {
  const text = "global G = A -> B : m\nprocess P = request k(x : G @ A). (x <| m | rec X. (X | X))";
  expect(verdictOf(text)).toMatchObject({ kind: "limit", limit: "threads" });
});

test("gives up by itself on calls that branch as they nest", () => {
  const text = `nested protocol Sort(role Up; new role W) {
      choice at W { short() from W to Up; } or { long() from W to Up; W calls Sort(W); W calls Sort(W); done() from W to Up; } }
    global protocol Main(role A) { A calls Sort(A); }`;
  const program = loadProgram("sort.nuscr", { read: (path) => ({ path, text }) });
  expect(finish(explore(initial(program)))).toMatchObject({ kind: "limit", limit: "states" });
});
