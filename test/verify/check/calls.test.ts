import { describe, expect, test } from "vitest";
import { initial } from "../../../src/engine/index.js";
import { loadProgram } from "../../../src/protocol/index.js";
import { finish } from "../../../src/support/index.js";
import { checkFile, explore, replayCounterexample } from "../../../src/verify/index.js";
import { readerOf } from "../../language/files.js";

const filesOf = (protocols: string, processes = "") => ({
  "p.nuscr": `(*# NestedProtocols #*) ${protocols}`,
  "p.mpst": `import "p.nuscr"\n${processes}`,
});

function verdicts(protocols: string, protocol?: string) {
  const { protocols: checks, diagnostics } = checkFile("p.nuscr", {
    read: readerOf(filesOf(protocols)),
    protocol,
  });
  const codes = diagnostics.map(({ code }) => code).filter((code) => code !== "idle-role");
  return [checks.map(({ outcome }) => outcome), codes];
}

const start = (protocols: string, processes = "") =>
  initial(loadProgram("p.mpst", { read: readerOf(filesOf(protocols, processes)) }));

describe("a caller", () => {
  const BLIND = `nested protocol N(role X, role Y; new role C, role D) {
      choice at X { l() from X to Y; x() from C to D; } or { r() from X to Y; y() from C to D; } }
    global protocol G(role A, role B) { A calls N(A, B); }`;

  test("is rejected with its callee, even when it alone is asked for", () => {
    expect(verdicts(BLIND, "G")).toEqual([["rejected"], ["rejected-callee"]]);
    expect(finish(explore(start(BLIND)))).toMatchObject({ run: { kind: "departure" } });
  });

  const forever = (rest: string) => `nested protocol N(role X, role Y) { m() from X to Y; X calls N(X, Y); }
    global protocol G(role A, role B, role C) { go() from C to A; A calls N(A, B); ${rest} }`;

  test.each([
    ["", "accepted", []],
    ["n() from A to B;", "accepted", ["endless-call"]],
    ["n() from A to C;", "rejected", ["endless-call"]],
  ])("of a protocol that never ends, followed by `%s`, is %s", (rest, outcome, codes) => {
    expect(verdicts(forever(rest), "G")).toEqual([[outcome], codes]);
  });

  test("has its bad run taken through the call", () => {
    const protocols = `nested protocol N(role X; new role Y) { rec L { choice at X { a() from X to Y; continue L; } or { b() from X to Y; } } }
      global protocol G(role A, role B, role C) { A calls N(A);
        choice at A { l() from A to B; m() from B to C; } or { r() from A to B; } }`;
    expect(replayCounterexample(start(protocols))?.steps.map(({ rule }) => rule)).toContain("Join");
  });

  test("is undecided where only the callee's messages may rule a race out", () => {
    const protocols = (body: string) => `nested protocol N(role X, role Y) { ${body} }
      global protocol G(role P, role Q, role R, role S) {
        choice at P { l() from P to Q; m() from Q to R; ok() from R to S; P calls N(P, S); m() from P to R; }
        or { r() from P to Q; m() from P to R; no() from R to S; } }`;
    expect(verdicts(protocols("back() from Y to X;"), "G")).toEqual([["undecided"], ["undecided-call"]]);
    expect(verdicts(protocols("on() from X to Y;"), "G")).toEqual([["rejected"], ["unprojectable"]]);
  });
});

describe("a process of a nested protocol", () => {
  const PROTOCOLS = `nested protocol N(role X; new role Y) { ask(int) from X to Y; tell(int) from Y to X; }
    global protocol G(role A, role B) { A calls N(A); B calls N(B); }`;
  const asker = "process Asker = accept k(x : N @ X). x <| ask(2). x |> tell(n). assert n == 4";
  const teller = (answer: string) =>
    `process Teller = accept k(y : N @ Y). y |> ask(n). y <| tell(${answer})`;
  const codesOf = (processes: string) =>
    checkFile("p.mpst", { read: readerOf(filesOf(PROTOCOLS, processes)) }).diagnostics.map(
      ({ code }) => code,
    );

  test("plays its role in each call", () => {
    expect(finish(explore(start(PROTOCOLS, `${asker}\n${teller("2 * n")}`)))).toMatchObject({
      kind: "ok",
      notCovered: [],
    });
    expect(finish(explore(start(PROTOCOLS, `${asker}\n${teller("n")}`)))).toMatchObject({
      run: { kind: "assert" },
    });
    expect(finish(explore(start(PROTOCOLS, teller("n"))))).toMatchObject({
      notCovered: [expect.stringContaining("N's X")],
    });
  });

  test("is sent the boundary values of its comparisons", () => {
    const verdict = finish(explore(start(PROTOCOLS, `${teller("n")}. assert n != 77`)));
    expect(verdict).toMatchObject({ run: { kind: "assert" } });
  });

  test("is checked against its type", () => {
    expect(codesOf(teller("n"))).toEqual([]);
    expect(codesOf(teller('"two"'))).toEqual(["payload-type"]);
    expect(codesOf(`${asker}\n${asker.replace("Asker", "Rival")}`)).toEqual(["duplicate-role"]);
  });
});
