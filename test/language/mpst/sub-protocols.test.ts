import { describe, expect, test } from "vitest";
import { faultsOf, load, runsOf } from "../files.js";

const GREET = "global Greet(C, S) = C -> S : { hi: S -> C : hi, bye: end }";
const file = (text: string) => ({ "p.mpst": `${text}\n${GREET}` });

describe("a call", () => {
  test("gives the callee its roles, and each of its ends leads to what follows", () => {
    expect(runsOf(file("global G = do Greet(B, A). A -> B : last"))).toEqual([
      "B>A:hi A>B:hi A>B:last end",
      "B>A:bye A>B:last end",
    ]);
  });

  test("may be followed by the next round of the caller's loop, whatever the callee names its own", () => {
    const text =
      "global G = rec X. do Loop(A, B). X  global Loop(P, Q) = rec X. P -> Q : { more: X, out: end }";
    expect(runsOf(file(text), 2)).toEqual([
      "A>B:more A>B:more …",
      "A>B:more A>B:out …",
      "A>B:out A>B:more …",
      "A>B:out A>B:out …",
    ]);
  });

  test("may be recursive, with the roles swapped", () => {
    expect(runsOf(file("global Turn(P, Q) = P -> Q : m. do Turn(Q, P)"), 3)).toEqual(["P>Q:m Q>P:m P>Q:m …"]);
  });

  test("needs no roles where the callee names its own", () => {
    const text = "global G = do H. A -> B : c  global H = A -> B : a. K  global K = A -> B : b";
    expect(runsOf(file(text))).toEqual(["A>B:a A>B:b A>B:c end"]);
  });

  test("reaches into imported files of any notation", () => {
    const files = {
      "p.mpst": 'import "q.scr" import "r.mpst" global G = do Ask(B, A). do Tell(A, B). A -> B : last',
      "q.scr":
        "protocol Ask(role X, role Y) { rec L { choice at X { a() from X to Y; continue L; } or { b() from X to Y; } } }",
      "r.mpst": "global Tell(X, Y) = do Say(Y, X)  global Say(X, Y) = X -> Y : say",
    };
    expect(runsOf(files, 3)).toEqual(
      expect.arrayContaining(["B>A:a B>A:a B>A:a …", "B>A:b B>A:say A>B:last end"]),
    );
  });
});

test("a type that is only a piece of another is not a protocol of the file, unless a process plays it", () => {
  const namesIn = (text: string) => load(file(text)).globals.map(({ name }) => name);
  expect(namesIn("global G = do Greet(A, B)")).toEqual(["G"]);
  expect(namesIn("")).toEqual(["Greet"]);
  expect(namesIn("global G = do Greet(A, B)  process P = request k(x : Greet @ C). 0")).toEqual([
    "G",
    "Greet",
  ]);
});

test.each([
  ["global G = do Greet(A)", "arity: do Greet(A)"],
  ["global G = A -> B : m. Greet", "arity: Greet"],
  ["global G = do H(A, B)  global H = A -> B : m", "arity: do H(A, B)"],
  ["global G(A, B) = do H  global H = A -> B : m", "arity: do H"],
  ["global G = do Greet(A, A)", "duplicate-role: A"],
  ["global G = do Gret(A, B)", "unknown-name: do Gret(A, B)"],
  ["global G(A, A) = end", "duplicate-name: A"],
  ["global G(A, B) = A -> C : m", "unknown-role: A -> C : m"],
  ["global G(A, B) = do Greet(A, C)", "unknown-role: C"],
  ["global G(A, B) = A -> B : m. do G(A, B). A -> B : n", "non-tail-recursion: do G(A, B)"],
  ["global G(A, B) = A -> B : m. par { do G(A, B), A -> B : n }", "non-tail-recursion: do G(A, B)"],
  ["global G(A, B) = do G(B, A)", "unguarded-recursion: G"],
  ["global G = do Greet(A, B)  process P = request k(x : G @ C). 0", "unknown-role: C"],
])("%s", (text, fault) => {
  expect(faultsOf(file(text))).toEqual([fault]);
});

test("calls that multiply without bound are refused", () => {
  const levels = Array.from(
    { length: 30 },
    (_, n) => `global P${n}(A, B) = do P${n + 1}(A, B). do P${n + 1}(B, A). A -> B : m`,
  );
  expect(faultsOf(file(`${levels.join("\n")} global P30(A, B) = A -> B : m`))).toEqual(["limit: P0"]);
});

test("`do` and `optional` are still names", () => {
  const text = "global G = do -> optional : do. do  global do = optional -> do : optional";
  expect(runsOf({ "p.mpst": text })).toEqual(["do>optional:do optional>do:optional end"]);
  expect(
    load({ "p.mpst": "global G(optional, optional do) = optional -> do : m" }).globals[0]?.optional,
  ).toEqual(["do"]);
});
