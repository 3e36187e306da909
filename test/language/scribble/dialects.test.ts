import { describe, expect, test } from "vitest";
import { diagnosticsOf, faultsOf, load, runsOf } from "../files.js";

describe("what is read", () => {
  test.each([
    ["global P(role A, role B) { m() from A to B; }", "A>B:m end"],
    ["(* old: (*) x *) protocol P(role A, role B) { m() from A to B; }", "A>B:m end"],
    ["protocol P(role A', role B) { m'(x': int) from A' to B; }", "A'>B:m'(int) end"],
    ["protocol P(role A, role B) { m(java.lang.String, a.b.C) from A to B; }", "A>B:m(string,a.b.C=?) end"],
    [
      "module p; global protocol P(role A, role B) { m(number, boolean) from A to B; }",
      "A>B:m(float,bool) end",
    ],
    ["protocol P(reliable role A, reliable role B) { m from A to B; }", "A>B:m end"],
    ["protocol P(role A, role B, role C) { A -> B, C: m(Int); }", "A>B:m(int) A>C:m(int) end"],
    ["protocol P(role self, role reliable) { accept from self to reliable; }", "self>reliable:accept end"],
    ["protocol P(role A, role B) { wrap() from A to B; timed from B to A; }", "A>B:wrap B>A:timed end"],
    ["explicit protocol P(role A, role B) { connect A to B; wrap A to B; }", "A>B:connect A>B:wrap end"],
    ["protocol P<sig Ask as M>(role A, role Far as B) { M from A to B; }", "A>B:M end"],
  ])("%s", (text, run) => {
    expect(faultsOf({ "p.scr": text })).toEqual([]);
    expect(runsOf({ "p.scr": text })).toEqual([run]);
  });

  test("only a connection can be wrapped", () => {
    const text = "explicit protocol P(role A, role B) { wrap A to B; }";
    expect(faultsOf({ "p.scr": text })).toEqual(["not-connected: wrap A to B"]);
  });

  test("one protocol or type of a module can be imported", () => {
    const lib = `module lib; data <java> "java.lang.Integer" from "rt.jar" as Id;
      aux global protocol Ping(role X, role Y) { ping() from X to Y; }`;
    const main = (imports: string) => ({
      "p.scr": `module p; ${imports} global protocol P(role A, role B) { do Probe(B, A); id(Id) from A to B; }`,
      "lib.scr": lib,
    });
    expect(runsOf(main("from lib import Ping as Probe; from lib import Id;"))).toEqual([
      "B>A:ping A>B:id(Id=int) end",
    ]);
    expect(faultsOf(main("from lib import Probe;"))).toEqual(["unknown-name: Probe"]);
    expect(faultsOf(main("from lib import Ping as P;"))).toEqual(["duplicate-name: P"]);
  });

  test("a pragma that nuScr does not have earns a warning", () => {
    const [fault] = diagnosticsOf({ "p.nuscr": "(*# RefinementType #*) protocol P(role A) { }" });
    expect([fault?.severity, fault?.hint]).toEqual(["warning", 'did you mean "RefinementTypes"?']);
  });
});

describe("another dialect is named, and spares the file's other protocols", () => {
  test.each([
    ["timed global protocol P(role A, role B) { m() from A to B within [1;2] using c; }", "timed protocols"],
    ["global protocol P(role A, role B) { m() from A to B within [1;2] using c; }", "timed protocols"],
    ["global protocol P(role A, role B) { [@A: x < 1] m() from A to B; }", "timed protocols"],
    ["global protocol P(role A, role B) { m() from A[1] to B[1,N]; }", "indexed roles"],
    ["global protocol P(role A, role W[1..N]) { m() from A to W; }", "indexed roles"],
    ["global protocol P(role A, role W(K)) { m() from A to W; }", "indexed roles"],
    ["global protocol P(role A, role W) { foreach W[i:1,K] { m() from A to W[i]; } }", "indexed roles"],
    ["global protocol P(reliable role A, role B) { m from A to B; }", "roles that may crash"],
    ["global protocol P(role A, role B) { try { m() from A to B; } catch E { } }", "exceptions"],
    ["global protocol P(role A, role B) { A invites B; }", "roles that join by invitation"],
  ])("%s", (text, feature) => {
    const { globals } = load({ "p.nuscr": `${text} global protocol Q(role A, role B) { m() from A to B; }` });
    const faults = globals.map(({ name, diagnostics }) => [name, ...diagnostics.map(({ code }) => code)]);
    expect(faults).toEqual([["P", "not-supported"], ["Q"]]);
    expect(globals[0]?.diagnostics[0]?.message).toContain(feature);
  });

  test("a declaration that is no protocol is left out with a warning", () => {
    const text = "const N = 1..8; global protocol Q(role A, role B) { m() from A to B; }";
    expect(faultsOf({ "p.scr": text })).toEqual(["warning not-supported: const"]);
    expect(runsOf({ "p.scr": text })).toEqual(["A>B:m end"]);
  });
});
