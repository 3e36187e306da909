import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Solver } from "../../../src/protocol/solver/z3.js";
import { checked } from "./support.js";

// The verdicts must not depend on how busy the machine is.
beforeEach(() => void vi.stubEnv("RMP_TUI_SOLVER_LIMIT", "600000"));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const RACE = (seen: string) => `S -> P : m(x: int). P -> R : m(y: int) where ${seen}. P -> Q : {
  l where x > 0: Q -> R : z. R -> P : ok. P -> R : z,
  r where x <= 0: P -> R : z. Q -> R : z }`;

describe("accepts", () => {
  test.each([
    "A -> B : ask(n: int) where n > 0. B -> A : give(g: int) where 0 < g && g <= n",
    "A -> B : v(x: float) where x > 0.0. B -> A : w(y: float) where 0.0 < y && y < x",
    "A -> B : v(x: int). B -> A : { even where x % 2 == 0, odd where x % 2 != 0 }",
    "A -> B : v(x: int) where x < 0 && x > -2. B -> A : half where x / 2 == 0 && x % 2 == -1",
    "A -> B : v(s: string). B -> A : w(t: string) where t != s && len(t) > len(s)",
    "A -> B : v(s: string). B -> A : w(t: string) where startsWith(t, s) && t != s",
    'A -> B : v(k: "a" | "b"). B -> A : { a where k == "a", b where k == "b" }',
    "A -> B : q(q: {id: any}). B -> A : r(r: {id: any, n?: int}) where r.id == q.id && !has(r.n)",
    "A -> B : q(q: {items: [{qty: nat}]}). B -> A : r(r: {items: [{qty: nat}]}) where r == q",
    "A -> B : q(xs: [string]) where len(xs) > 0. B -> A : pick(x: string) where contains(xs, x)",
    "A -> B : q(xs: [int], n: int). B -> A : { yes where contains(xs, n), no where !contains(xs, n) }",
    "A -> B : q(xs: [int]). B -> A : { none where xs == [], some where len(xs) > 0 }",
    "A -> B : q(xs: [int]) where len(xs) > 0. B -> A : r(i: nat, x: int) where i < len(xs) && x == xs[i]",
    "A -> B : q(o: {n?: int}). B -> A : { big where has(o.n) && o.n > 5, other where !has(o.n) || o.n <= 5 }",
    "const top = 9\nfun fee(n) = if n > top then 0 else 1\nglobal G = A -> B : v(n: int). B -> A : w(f: nat) where f == fee(n)",
    "rec X(n: nat = 1000). A -> B : { tick where n > 0: X(n - 1), done where n == 0 }",
    "rec X(n = 10). A -> B : { tick where n > 0: X(n - 2), done where n == 0 }",
    "rec X(n = 9). A -> B : { tick where n > 0: X(n - 3), done where n == 0 }",
    "A -> B : go(top: nat). rec X(i = 0). B -> A : { item(k: int) where k == i && i < top: X(i + 1), done where i == top }",
    "rec X(a = 0, b = 1). A -> B : next(c: int) where c == a + b && c > 0. X(b, c)",
    "rec X(left: nat = 50). A -> B : { take(n: int) where 0 < n && n <= left: X(left - n), empty where left == 0 }",
    "A -> B : v(n: nat). rec X(i = n). A -> B : { tick where i > 0: X(i - 1), done where i <= 0: A -> C : over }",
    "A -> B : v(n: int) where n > 0. par { B -> C : c(x: nat) where x < n, B -> D : d(y: nat) where y < n }. B -> A : r(s: nat) where s == x + y",
    "par { rec X(n = 0). A -> B : a(x: int) where x > n. X(x), rec Y(m = 0). A -> C : c(y: int) where y < m. Y(y) }",
    "A -> B : { m(x: int) where x > 0: B -> A : up, m(x: int) where x <= 0: B -> A : down }",
    "A -> B : { l: A -> C : n(y: int) where y > 0. C -> A : k, r: A -> C : n(y: int) where y <= 0 }",
    RACE("y == x"),
    RACE("(y > 0) == (x > 0)"),
    `global protocol G(role P, role Q, role R) {
      a(x: int) from P to Q; b(y: int{y = x + 10}) from Q to R; c(z: int{z > x}) from R to P; }`,
    `global protocol G(role C, role S) { rec X [word<S>: (word: string{len(word) >= 6}) = "secret"] {
      try(given: string) from C to S;
      choice at S { no(u: unit{given <> word}) from S to C; continue X [word]; }
      or { yes(u: unit{given = word}) from S to C; new(next: string{len(next) >= 6}) from C to S; continue X [next]; } } }`,
  ])("%s", (source) => {
    expect(checked(source)).toMatchObject({ outcome: "accepted", said: [] });
  });
});

describe("refuses, with the values,", () => {
  test.each([
    ["A -> B : v(x: int) where y > 0", /\[unbound-variable\] the variable "y" is unbound/],
    ['A -> B : v(x: int) where x > "a"', /\[guard-type\]/],
    ["A -> B : v(x: int) where x + 1", /\[guard-type\] a condition must be bool/],
    ["rec X(n: int = 0). A -> B : m. X(true)", /\[guard-type\] n is int, but true is bool/],
    ["A -> B : v(x: int). C -> B : w(y: int) where y > x", /\[unknown-value\] C cannot know "x"/],
    ["A -> B : v(x: nat) where x < 0", /\[unsatisfiable-guard\] no values satisfy the guard x < 0/],
    [
      "A -> B : v(x: int) where x > 5. B -> A : { a where x < 3, b }",
      /\[unsatisfiable-guard\].*whatever x can be/,
    ],
    [
      "A -> B : v(x: int). B -> A : { a where x > 18, b where x < 18 }",
      /\[no-move\] B has no move when x = 18.*v\(18\)/,
    ],
    ["A -> B : v(x: int). B -> A : w(y: int) where y == 12 / x", /\[no-move\] B has no move when x = 0/],
    ["A -> B : v(x: float) where x >= 0.5. B -> A : w where x > 0.5", /when x = 0.5/],
    ['A -> B : v(s: string). B -> A : w where s != "é\\""', /when s = "é\\""/],
    ['A -> B : v(s: string) where startsWith(s, "ab"). B -> A : w where len(s) > 2', /when s = "ab"/],
    ["A -> B : q(xs: [string]). B -> A : pick(x: string) where contains(xs, x)", /when xs = \[\]/],
    ["A -> B : q(o: {n?: int}). B -> A : { a where o.n > 5, b where o.n <= 5 }", /when o = \{\}/],
    [
      "rec X(n = 999). A -> B : { tick where n > 0: X(n - 2), done where n <= 0 && n != -1, stop where n == 999 }",
      /\[(no-move|unsatisfiable-guard)\]/,
    ],
    ["rec X(n = 0). A -> B : tick where n < 300. X(n + 1)", /\[no-move\] A has no move when n = 300/],
    [
      "rec X(n: nat = 2). A -> B : { tick: X(n - 1), stop }",
      /\[loop-variable\] in some run the loop's n is -1, not a nat/,
    ],
    [
      "rec X(p: int = 1 where p > 0). A -> B : bid(b: nat). X(b)",
      /\[loop-variable\].*p > 0 is false: p = 0.*bid\(0\)/,
    ],
    [
      "A -> B : v(n: int). par { B -> C : c, B -> D : d(y: nat) where y < n && n > -1 || n < 0 }",
      /\[no-move\] B has no move when n = 0/,
    ],
    [
      "par { rec X. A -> B : a. X, rec Y(m = 0). A -> C : c where m < 2. Y(m + 1) }",
      /\[no-move\] A has no move when m = 2/,
    ],
    [RACE("y > x"), /\[unprojectable\] R cannot tell two runs apart.*can arrive first/],
    [
      "A -> B : { l: C -> D : m(x: int) where x > 0, r: C -> D : m(x: int) where x > 1 }",
      /\[blind-choice\] C cannot tell two runs apart.*may send m\(1\) to D.*x > 1 refuses/,
    ],
    [
      "A -> B : { m(x: int) where x > 0: C -> D : up, m(x: int) where x <= 0: C -> D : down }",
      /\[blind-choice\] C cannot tell two runs apart/,
    ],
    [
      "rec X(n = 0). A -> B : { more: X(n + 1), stop: A -> C : go. C -> A : total(t: int) where t == n }",
      /\[blind-choice\] C cannot tell two runs apart/,
    ],
    [
      "A -> B : v(x: int). rec X. A -> B : { spin where x == 7: X, go where x != 7: A -> C : m }",
      /\[left-waiting\] C is left waiting for ever when x = 7/,
    ],
  ])("%s", (source, fault) => {
    const { outcome, said } = checked(source);
    expect(said.join("\n")).toMatch(fault);
    expect(outcome).toBe("rejected");
  });
});

test("a race that the guards rule out does not count against the protocol when it runs", () => {
  expect(checked(RACE("y == x")).protocol?.rejection).toBeNull();
});

describe("is undecided", () => {
  test.each([
    [
      "about a loop whose end nobody can foresee",
      `A -> B : v(s: int) where s > 0. rec X(n = s). A -> B : {
        half where n % 2 == 0: X(n / 2), triple where n % 2 != 0 && n > 1: X(3 * n + 1), one where n == 1: A -> C : over }`,
      /could not decide whether the guards always let this loop end/,
    ],
    [
      "where a value decides whether a role sends or waits",
      "A -> B : { m(x: int) where x > 0: B -> C : m(y: int) where y > 0. C -> B : a, n: B -> C : m(y: int) where y <= 0. B -> C : b }",
      /a local type cannot let values decide/,
    ],
  ])("%s", (_, source, doubt) => {
    const { outcome, said } = checked(source);
    expect(said.join("\n")).toMatch(doubt);
    expect(outcome).toBe("undecided");
  });

  test("when the time is up", () => {
    vi.stubEnv("RMP_TUI_SOLVER_LIMIT", "0.001");
    const { outcome, said } = checked("A -> B : v(x: int). B -> A : w(y: int) where y > x");
    expect(said.join()).toContain("the solver took more than");
    expect(outcome).toBe("undecided");
  });
});

test.each([
  "A -> B : v(x: int). B -> A : w(y: int)",
  "A -> B : v(x: int) where x > 100 && x < 200. B -> C : { a(s: string) where len(s) > 8, b }",
  "rec X(n = 0). A -> B : { more: X(n + 1), stop }",
])("needs no solver for %s", (source) => {
  const run = vi.spyOn(Solver.prototype, "run");
  expect(checked(source).outcome).toBe("accepted");
  expect(run).not.toHaveBeenCalled();
});
