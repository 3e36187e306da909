import { describe, expect, test } from "vitest";
import { fitsData } from "../../src/protocol/data/types.js";
import { sameLocalType } from "../../src/protocol/equality.js";
import { printLocalState, printTransition } from "../../src/protocol/print.js";
import { loadProgram } from "../../src/protocol/program.js";
import { UsageError } from "../../src/support/diagnostics.js";
import { errorsOf, parseLocal, project, repeat } from "./support.js";

const load = (text: string, protocol?: string) =>
  loadProgram("test.mpst", { protocol, read: (path) => ({ path, text }) });

describe("a program", () => {
  const text =
    "global Good = A -> B : m\nglobal Bad = A -> B : {l: C -> A : m, r: A -> C : m}\nglobal Other = C -> D : m\n";

  test("with no process projects only its main protocol", () => {
    expect([...load(text).protocols.keys()]).toEqual(["Good"]);
    expect(load(text, "Other").main.name).toBe("Other");
    expect(errorsOf(() => load(text, "Bad"))).toHaveLength(1);
  });

  test("with processes projects those that they play", () => {
    expect([...load(`${text}process P = request k(x : Other @ C). x <| m`).protocols.keys()]).toEqual([
      "Other",
    ]);
  });

  test("suggests a protocol for a misspelt one", () => {
    expect(() => load(text, "Othr")).toThrow(UsageError);
    expect(() => load(text, "Othr")).toThrow('did you mean "Other"?');
  });

  test("needs a protocol", () => {
    expect(errorsOf(() => load("const n = 1"))).toHaveLength(1);
  });
});

describe("data fits", () => {
  const samples = [1, -1, 1.5, 2 ** 53, true, "a", null, [1], { name: "k" }];
  test.each([
    ["int", [1, -1, 2 ** 53]],
    ["nat", [1, 2 ** 53]],
    ["amount", [1, 2 ** 53]],
    ["float", [1, -1, 1.5, 2 ** 53]],
    ["bool", [true]],
    ["string", ["a"]],
    ["name", [{ name: "k" }]],
    ["thunk", []],
    ["any", samples],
    ["opaque", samples],
  ])("%s", (name, expected) => {
    const [type] = project(`type opaque\ntype amount = nat\nglobal G = A -> B : <${name}>`).start.exchanges[0]
      .payload;
    expect(samples.filter((value) => fitsData(value, type))).toEqual(expected);
  });
});

test.each([
  ["rec X. A!<int>. X", "A!<n>. rec Y. A!<int>. A!<int>. Y", true],
  ["A&{l: end, r: A!<int>}", "A&{r: A!<int>, l: end}", true],
  ["A!<proc(rec X. B?<int>. X)>", "A!<proc(B?<int>. rec X. B?<int>. X)>", true],
  ["A!<proc(B?<int>)>", "A!<proc(B?<nat>)>", false],
  ["A&{l: end}", "A&{l: end, r: end}", false],
  ["A!<int>", "B!<int>", false],
  ["A!<int>", "A?<int>", false],
  ["rec X. A!<int>. X", "A!<int>. A!<int>", false],
])("%s equals %s: %s", (a, b, equal) => {
  expect(sameLocalType(parseLocal(a), parseLocal(b, "type n = int"))).toBe(equal);
});

describe("printing", () => {
  test("a transition", () => {
    const [p, q] = project("P -> Q : {ping(int): Q -> P : <int>, stop: end}").roles;
    const transitions = [
      ...p.start.transitions,
      q.start.transitions[1],
      ...p.start.transitions[0].next.transitions,
    ];
    expect(transitions.map(printTransition)).toEqual(["Q+ping(int)", "Q+stop", "P&stop", "Q?<int>"]);
  });

  test("from the middle of a loop", () => {
    const [p] = project("rec Round. P -> Q : <int>. Q -> P : <bool>. Round").roles;
    expect(printLocalState(p.start.transitions[0].next)).toBe(
      "Q?<bool>. rec Round. Q!<int>. Q?<bool>. Round",
    );
  });

  test("a choice among several peers", () => {
    const type = "+{B!ok(int): end, C!<int>: &{A?ok: end, A?<int>: end}}";
    expect(printLocalState(parseLocal(type))).toBe(type);
  });

  test("cuts a type whose text is exponential", () => {
    const choices = repeat(60, () => "choice at A { l() from A to B; } or { r() from A to B; }");
    const [{ start }] = project(`module test; global protocol G(role A, role B) { ${choices} }`).roles;
    expect(printLocalState(start, 12)).toBe("B+{l: B+{l:…");
    expect(printLocalState(start).slice(-34)).toBe("… (cut after 4,000,000 characters)");
  });
});
