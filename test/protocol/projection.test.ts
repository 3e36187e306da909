import { describe, expect, test } from "vitest";
import { printLocalState } from "../../src/protocol/print.js";
import { textOf } from "../../src/support/source.js";
import { errorsOf, faultsOf, locals, project, reachable, repeat } from "./support.js";

const scribble = (body: string) => `module test; global protocol G(role A, role B, role C) { ${body} }`;

describe("the weakest merge", () => {
  test.each([
    ["plain", "A -> B : {l: B -> C : m, r: B -> C : m}"],
    ["plain", "A -> B : {only: end}"],
    ["plain", "A -> B : foo. rec X. A -> C : {bar: X, qux: end}"],
    ["plain", "rec X. A -> B : foo. C -> A : {bar: A -> B : foo. X, qux: X}"],
    ["plain", "A -> B : {l: rec X. B -> C : m. X, r: B -> C : m. rec Y. B -> C : m. Y}"],
    ["full", "A -> B : {l: B -> C : m, r: B -> C : n}"],
    ["full", "A -> B : {l: C -> A : hi. B -> C : m, r: C -> A : hi. B -> C : n}"],
    ["full", "rec X. A -> B : {l: B -> C : m. X, r: B -> C : n}"],
    ["automaton", "rec X. A -> B : foo. C -> A : {bar: A -> B : baz. X, qux: X}"],
    ["automaton", "rec X. A -> B : {l: X, r: A -> C : m}"],
    ["automaton", "rec X. A -> C : m. A -> B : {l: A -> C : k. X, r: A -> C : k. A -> C : n}"],
    ["automaton", "A -> B : {l: B -> C : m, r: A -> C : m}"],
    ["automaton", "A -> B : {l: B -> C : m, r: B -> C : <int>}"],
  ] as const)("is %s for %s", (merge, type) => {
    expect(project(type).merge).toBe(merge);
    expect(project(type, merge).merge).toBe(merge);
    const weaker = { plain: null, full: "plain", automaton: "full" } as const;
    const refused = weaker[merge];
    if (refused) expect(errorsOf(() => project(type, refused))[0].hint).toContain(`--merge ${merge}`);
  });
});

describe("local types", () => {
  test("keep the user's names", () => {
    expect(
      locals("type n = int\nglobal G = rec Round. P -> Q : {ping(n): Q -> P : <int>. Round, stop: end}"),
    ).toEqual({
      P: "rec Round. Q+{ping(n): Q?<int>. Round, stop: end}",
      Q: "rec Round. P&{ping(n): P!<int>. Round, stop: end}",
    });
  });

  test("an empty inner loop goes round the outer one", () => {
    expect(locals("rec X. A -> B : hi. rec Y. X").A).toBe("rec X. B+{hi: X}");
  });

  test("a role outside a loop does not loop", () => {
    expect(locals("A -> B : foo. rec X. A -> C : {bar: X, qux: end}").B).toBe("A&{foo: end}");
    expect(locals("A -> B : foo. rec X. A -> C : bar. X").B).toBe("A&{foo: end}");
  });

  test("are minimal", () => {
    expect(locals("rec X. A -> B : m. A -> B : m. X").A).toBe("rec X. B+{m: X}");
    const [sender] = project("A -> B : {l: B -> A : m, r: B -> A : m}").roles;
    expect(reachable(sender.start)).toHaveLength(3);
  });

  test("a declared role that never acts is at its end", () => {
    expect(locals(scribble("m() from A to B;")).C).toBe("end");
  });

  test("a branch may open with a loop, a jump, a choice or another receiver", () => {
    const loop = "choice at A { rec X { l() from A to B; continue X; } } or { r() from A to B; }";
    expect(locals(scribble(loop)).A).toBe("B+{l: rec X. B+{l: X}, r: end}");
    const jump =
      "rec X { m() from A to B; choice at A { continue X; } or { choice at A { n() from A to B; } } }";
    expect(locals(scribble(jump)).B).toBe("A&{m: rec X. A&{m: X, n: end}}");
    const receivers =
      "choice at A { l() from A to B; l() from A to C; } or { r() from A to C; r() from A to B; }";
    expect(locals(scribble(receivers)).A).toBe("+{B!l: C+{l: end}, C!r: B+{r: end}}");
  });

  test("a branch may be empty", () => {
    expect(locals(scribble("choice at A { l() from A to B; } or { } m() from A to B;")).B).toBe(
      "A&{l: A&{m: end}, m: end}",
    );
    expect(locals(scribble("choice at A { } or { } m() from B to A;")).A).toBe("B&{m: end}");
  });

  test("branches that begin alike are one exchange of the global graph", () => {
    const { start } = project(
      scribble("choice at A { m() from A to B; l() from A to C; } or { m() from A to B; l() from A to C; }"),
    );
    expect(start.exchanges.map(({ label, next }) => [label, next.exchanges.length])).toEqual([["m", 1]]);
  });
});

describe("a projection error", () => {
  test.each([
    ["A -> B : {l: C -> B : m, r: end}", "it sends m to B in one and ends in the other"],
    ["A -> B : {l: C -> B : m, r: B -> C : m}", "it sends m to B in one and waits for m from B in the other"],
    [
      "A -> B : {l: A -> C : m. B -> C : m, r: B -> C : m. A -> C : m}",
      "it waits for m from A in one and waits for m from B in the other",
    ],
    [
      "A -> B : {l: B -> C : m(int), r: B -> C : m(bool)}",
      "it waits for m(int) from B in one and waits for m(bool) from B in the other",
    ],
    [
      "A -> B : {l: B -> C : k. C -> B : m, r: B -> C : k. C -> B : n}",
      "it sends m to B in one and sends n to B in the other",
    ],
  ])("names the role and the branches of %s", (type, cause) => {
    const [{ message, related = [] }, ...others] = faultsOf(type);
    expect(others).toEqual([]);
    expect(message).toMatch(/^C cannot tell the branches "l" and "r" of A's choice apart: /);
    expect(message).toContain(cause);
    expect(related.map(({ span }) => textOf(span)[0])).toEqual(["l", "r"]);
  });

  test("blames the choice where the branches part", () => {
    const [{ message }] = faultsOf("A -> C : {x: end, y: A -> B : {l: C -> A : m, r: end}}");
    expect(message).toContain('C cannot tell the branches "l" and "r"');
  });

  test("is given for every role", () => {
    const errors = faultsOf("A -> B : {l: C -> B : m. D -> B : m, r: end}");
    expect(errors.map(({ message }) => message[0])).toEqual(["C", "D"]);
  });

  test("says that the receiver of a repeated label cannot know whether to wait", () => {
    const twice = "choice at A { m() from A to B; } or { m() from A to B; n() from A to B; }";
    expect(errorsOf(() => project(scribble(twice), "full"))[0].hint).toContain("B cannot know");
  });

  test.each([
    "choice at A { l() from A to B; } or { r() from B to A; }",
    "choice at A { rec X { l() from B to A; continue X; } }",
  ])("is given when a branch begins with another role: %s", (body) => {
    expect(errorsOf(() => project(scribble(body))).map(({ code }) => code)).toEqual(["wrong-chooser"]);
  });

  test("is given when branches begin with one label and two payloads", () => {
    const [{ message }] = errorsOf(() => project("A -> B : {a: end, a(int): end}"));
    expect(message).toMatch(/^B cannot tell apart .* so one label has two payloads$/);
  });

  test("is not given for aliases of one type", () => {
    expect(project("type n = int\nglobal G = A -> B : {l: B -> C : <n>, r: B -> C : <int>}").merge).toBe(
      "plain",
    );
  });
});

test("a role that must guess the branch is an error", () => {
  const faults = faultsOf("A -> B : {l: C -> D : x, r: C -> D : y}");
  expect(faults.map(({ severity, code, message }) => [severity, code, message[0]])).toEqual([
    ["error", "blind-choice", "C"],
  ]);
  expect(faultsOf("rec X. A -> B : {l: X, r: C -> D : {x: end, y: end}}")).toEqual([]);
});

describe("size", () => {
  test("10,000 exchanges in a row", () => {
    const [sender] = project(`${repeat(10_000, () => "A -> B : <int>.")} end`).roles;
    expect(printLocalState(sender.start)).toBe(`${"B!<int>. ".repeat(10_000)}end`);
  });

  test("a loop of 5,000 branches", () => {
    const { roles } = project(`rec X. A -> B : {${repeat(5000, (n) => `l${n}: B -> C : l${n}. X`, ", ")}}`);
    expect(roles.map(({ start }) => reachable(start).length)).toEqual([1, 5001, 1]);
  });

  test("a ring of 300 roles", () => {
    const { roles } = project(`rec X. ${repeat(300, (n) => `R${n} -> R${(n + 1) % 300} : <int>.`)} X`);
    expect(printLocalState(roles[7].start)).toBe("rec X. R6?<int>. R8!<int>. X");
  });

  test("too many roles are refused", () => {
    const [{ message }] = errorsOf(() => project(`${repeat(1000, (n) => `A -> R${n} : m.`)} end`));
    expect(message).toBe("G has more than 1,000 roles, which is the limit");
  });

  test("an exponential automaton is refused", () => {
    // C must remember which of the last 24 messages were `a`.
    const later = () =>
      `choice at A { l() from A to B; a() from B to C; } or { r() from A to B; b() from B to C; }`;
    const loop = `choice at A { l() from A to B; a() from B to C; continue X; } or { r() from A to B; b() from B to C; continue X; }
      or { s() from A to B; a() from B to C; }`;
    const errors = errorsOf(() =>
      project(scribble(`rec X { ${loop} } ${repeat(24, later)} z() from B to C;`)),
    );
    expect(errors.map(({ code }) => code)).toEqual(["too-large"]);
  });
});
