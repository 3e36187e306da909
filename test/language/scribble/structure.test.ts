import { describe, expect, test } from "vitest";
import { diagnosticsOf, faultsOf, load, runsOf } from "../files.js";

describe("explicit connections", () => {
  const explicit = (body: string) => ({
    "p.scr": `explicit global protocol P(role A, role B, role C) { connect A to C; ${body} }
      aux global protocol Visit(role X, role Y) { hi() connect X to Y; disconnect Y and X; }`,
  });

  test("connect is a message, and disconnect is none", () => {
    expect(runsOf(explicit("do Visit(B, C); do Visit(B, C);"))).toEqual(["A>C:connect B>C:hi B>C:hi end"]);
  });

  test.each([
    ["m() from A to B;", "A and B are not connected"],
    ["disconnect A and B;", "A and B are not connected"],
    ["do Visit(A, B); m() from B to A;", "B and A are not connected"],
    ["connect A to B; do Visit(C, A);", "C and A are already connected"],
    ["rec X { connect A to B; continue X; }", "A and B are already connected on some runs that get here"],
    [
      "choice at A { connect A to B; } or { m() from A to C; } n() from A to B;",
      "A and B are not connected on some runs that get here",
    ],
  ])("%s", (body, message) => {
    expect(diagnosticsOf(explicit(body)).map((fault) => fault.message)).toEqual([message]);
  });
});

describe("nested protocols", () => {
  const nested = (text: string) => ({ "p.nuscr": `(*# NestedProtocols #*) ${text}` });
  const calleesOf = (text: string): string[] => {
    const [main] = load(nested(text)).globals;
    const names: string[] = [];
    for (let type = main?.parts.get(main.name); type?.kind === "calls"; type = type.next)
      names.push(`${type.caller} ${type.callee.name}(${type.roles}) of ${type.callee.roles}`);
    return names;
  };

  test("`calls` takes the nearest nested one, and `do` the global one", () => {
    const text = `nested protocol P(role X; new role N) { m() from X to N; }
      nested protocol Q(role X) { }
      global protocol P(role A, role B) {
        nested protocol Q(role Y, role Z) { m() from Y to Z; }
        A calls P(B); A calls Q(A, B); do P(B, A);
      }`;
    expect(calleesOf(text)).toEqual(["A nested.P(B) of X,N", "A P.Q(A,B) of Y,Z", "B P(B,A) of A,B"]);
  });

  test.each([
    ["nested protocol N(role X; new role Y) { m() from X to Z; }", "unknown-name: Z"],
    ["nested protocol N(role X; new role X) { m() from X to X; }", "duplicate-name: X"],
    ["nested protocol N(role X) { } nested protocol N(role X) { }", "duplicate-name: N"],
    ["nested protocol N(role X; new role Y) { X calls N(X, Y); }", "arity: X calls N(X, Y)"],
    ["nested protocol N(role X, role Y) { Y calls N(X, X); }", "duplicate-role: X"],
    ["nested protocol N(role X) { Z calls N(X); }", "unknown-name: Z"],
    ["nested protocol N(role X) { do N(X); }", "unknown-name: N"],
    [
      "nested protocol N(role X) { nested protocol I(role X) { } X calls I(X); } protocol P(role A) { A calls I(A); }",
      "unknown-name: I",
    ],
    ["protocol P(role A, role B) { m() from A to B; nested protocol N(role X) { } }", "syntax-error: N"],
    ["protocol P(role A) { } nested protocol N(role X) { }", "syntax-error: N"],
  ])("%s", (text, fault) => {
    expect(faultsOf(nested(text))[0]).toBe(fault);
  });
});

test("par has its arms, and what follows them", () => {
  const text =
    "protocol P(role A, role B, role C) { par { a() from A to B; } and { b() from A to C; } c() from B to C; }";
  expect(load({ "p.scr": text }).globals[0]?.parts.get("P")).toMatchObject({
    kind: "par",
    arms: [
      { label: "a", next: { kind: "end" } },
      { label: "b", next: { kind: "end" } },
    ],
    next: { label: "c" },
  });
});
