import { describe, expect, test } from "vitest";
import { diagnosticsOf, faultsOf, load } from "../files.js";

const PRELUDE = `module M;
  data <java> "x.Item" from "x" as Item;
  sig <java> "x.Ping" from "x" as Ping;
  aux global protocol Say<sig S, type T>(role X, role Y) { S from X to Y; t(T) from Y to X; }
  aux global protocol Spin(role X, role Y, role Z) { s() from X to Z; rec L { s() from X to Y; continue L; } }`;

const main = (body: string) => ({
  "M.scr": `${PRELUDE}\nglobal protocol P(role A, role B, role C, role D) { hi() from A to B, C, D; ${body} }`,
});

describe("faults of one protocol", () => {
  test.each([
    ["m() from A to E;", "unknown-name: E"],
    ["choice at E { }", "unknown-name: E"],
    ["m() from A to A;", "self-message: A"],
    ["m() from A to B, B;", "duplicate-role: B"],
    ["m(Itm) from A to B;", "unknown-name: Itm"],
    ["Pong from A to B;", "unknown-name: Pong"],
    ["Item from A to B;", "wrong-kind: Item"],
    ["m(Ping) from A to B;", "wrong-kind: Ping"],
    ["m(N.Item) from A to B;", "unknown-name: N.Item"],
    ["m(Nope@X) from A to B;", "unknown-name: Nope"],
    ["m(Spin@W) from A to B;", "unknown-name: W"],
    ["rec X { m() from A to B; } continue X;", "unknown-name: X"],
    ["do Nope(A, B);", "unknown-name: Nope"],
    ["do Spin(A, B);", "arity: do Spin(A, B)"],
    ["do Spin(A, B, A);", "duplicate-role: A"],
    ["do Say<Ping>(A, B);", "arity: do Say<Ping>(A, B)"],
    ["do Say<Item, Item>(A, B);", "wrong-kind: Item"],
    ["do Say<Ping, m()>(A, B);", "wrong-kind: m()"],
    ["do Say<m(Lost), Item>(A, B);", "unknown-name: Lost"],
    ["rec X { m() from A to B; continue X; n() from C to D; }", "non-tail-recursion: continue X"],
    ["rec X { choice at A { continue X; } or { } n() from A to B; }", "non-tail-recursion: continue X"],
    ["choice at A { do P(B, A, C, D); } or { } n() from A to B;", "non-tail-recursion: do P(B, A, C, D)"],
    ["do Spin(A, B, C); n() from D to B;", "unreachable: n() from D to B"],
    ["do Spin(A, B, C); n() from C to D;", "warning unreachable: n() from C to D"],
    ["do Spin(A, B, C); do Spin(C, D, A);", "unreachable: do Spin(C, D, A)"],
    ["connect A to B;", "already-connected: connect A to B"],
    ["m() connect A to B;", "already-connected: m() connect A to B"],
    ["disconnect A and B; m() from B to A;", "not-connected: m() from B to A"],
    ["disconnect A and A;", "self-message: A"],
    ["foreach A to B;", "not-supported: foreach"],
    ["rec X { par { m() from A to B; continue X; } and { } }", "non-tail-recursion: continue X"],
    ["par { do P(A, B, C, D); } and { }", "non-tail-recursion: do P(A, B, C, D)"],
    ["par { disconnect A and B; } and { m() from B to A; }", "not-connected: disconnect A and B"],
    ["interruptible { m() from A to B; } with { stop() by A; }", "not-supported: interruptible"],
    ["A calls Inner(A, B);", "unknown-name: Inner"],
    ["A calls Spin(A, B, C);", "unknown-name: Spin"],
    ["m(x: int{x > && x < 9}) from A to B;", "syntax-error: &&"],
    ["rec X [n<E>: int = 0] { }", "unknown-name: E"],
    ["rec X [n<A>: int] { }", "syntax-error: ]"],
    ["rec X [n<A>: int = 0] { m() from A to B; continue X [1, 2]; }", "arity: continue X"],
  ])("%s", (body, fault) => {
    expect(() => load(main(body))).not.toThrow();
    expect(faultsOf(main(body))).toEqual([fault]);
  });

  test.each([
    ["(role A, role B, role A) { m() from A to B; }", "duplicate-name: A"],
    ["<sig S, type S>(role A, role B) { m() from A to B; }", "duplicate-name: S"],
    ["(role A, role B) { }", "idle-role: P"],
    ["(role A, role B, role C) { m() from A to B; }", "warning idle-role: C"],
  ])("global protocol P%s", (rest, fault) => {
    expect(faultsOf({ "M.scr": `module M; global protocol P${rest}` })).toEqual([fault]);
  });

  test("a fault reaches the callers of its protocol, and no others", () => {
    const { globals, warnings } = load({
      "M.scr": `module M;
        global protocol Caller(role A, role B) { do Dial(A, B); }
        aux global protocol Dial(role A, role B) { try { } }
        aux timed global protocol Unused(role A) { }
        global protocol Sound(role A, role B) { m() from A to B; }`,
    });
    expect(globals.map(({ name, diagnostics }) => [name, diagnostics.map(({ message }) => message)])).toEqual(
      [
        ["Caller", ['exceptions ("try") are not supported']],
        ["Sound", []],
      ],
    );
    expect(warnings.map(({ message }) => message)).toEqual(['timed protocols ("timed") are not supported']);
  });

  test("a flood of errors is cut short", () => {
    const faults = faultsOf(main("m() from A to E;".repeat(500)));
    expect([faults.length, faults.at(-1)]).toEqual([101, "too-many-errors: E"]);
  });

  test("a near name is suggested", () => {
    expect(diagnosticsOf(main("m(Itm) from A to B;"))[0]?.hint).toBe('did you mean "Item"?');
  });
});

describe("faults of the file", () => {
  const lib = { "a/Lib.scr": "module a.Lib; global protocol L(role X, role Y) { m() from X to Y; }" };

  test.each([
    ["import a.Gone;", "missing-import: a.Gone"],
    ["import a.M;", "duplicate-name: a.M"],
    ["import a.Lib as M;", "duplicate-name: M"],
    ["import a.Lib; import a.Lib;", "duplicate-name: a.Lib"],
    ["import Lib;", "module-name: Lib"],
    ['data <c> "t" from "h" as T; sig <c> "t" from "h" as T;', "duplicate-name: T"],
    ["protocol P(role A) { } protocol P(role A) { }", "duplicate-name: P"],
    ["import a.Lib; aux protocol P(role A, role B) { do Lib.L(A, B); }", "unknown-name: Lib.L"],
    ["import a.Lib as K; aux protocol P(role A, role B) { do a.Lib.L(A, B); }", "unknown-name: a.Lib.L"],
    ["/* never closed", "syntax: /*"],
    ["(* never (* closed *)", "syntax: (*"],
  ])("%s", (text, fault) => {
    const files = { "a/M.scr": `module a.M; ${text}`, ...lib };
    expect(() => load(files)).toThrow();
    expect(faultsOf(files)).toEqual([fault]);
  });

  test("a file named otherwise than its module only gets a warning", () => {
    expect(faultsOf({ "copy.scr": "module a.M;" })).toEqual(["warning module-name: a.M"]);
  });

  test("an empty file is an error", () => {
    expect(faultsOf({ "M.scr": "// nothing" })).toEqual(["empty-file: "]);
  });

  test("each declaration gets its own syntax error", () => {
    const text = [
      "globl protocol O(role A, role B) { }",
      "global protocol P(role A, role B) { m() form A to B; }",
      "global protocol Q(role A, role B) { m() from A to B }",
      "global protocol R(role A, B) { }",
      "global protocol S(role A, role B) { m() from A to B;",
    ].join("\n");
    expect(diagnosticsOf({ "M.scr": text }).map(({ message, hint }) => [message, hint])).toEqual([
      ['expected a declaration such as "global protocol", but found "globl"', 'did you mean "global"?'],
      ['expected "from", but found "form"', 'did you mean "from"?'],
      ['expected ";", but found "}"', undefined],
      ['expected "role", but found "B"', undefined],
      ['expected a statement or "}", but found the end of the file', undefined],
    ]);
  });
});
