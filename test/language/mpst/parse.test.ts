import { describe, expect, it } from "vitest";
import { parseExpression } from "../../../src/language/mpst/parse.js";
import { MpstParser } from "../../../src/language/mpst/parser.js";
import { printGlobalType, printProcess, printValueType } from "../../../src/language/mpst/print.js";
import { InputError } from "../../../src/support/diagnostics.js";
import { textOf } from "../../../src/support/source.js";
import { errorsOf, globalOf, parsed, processOf, sourceOf, valueTypeOf, withoutSpans } from "./helpers.js";

it("has a grammar that chevrotain finds no fault with", () => {
  expect(() => new MpstParser(true)).not.toThrow();
});

describe("global types", () => {
  it.each([
    ["A -> {B, C,} : <int>", "A -> B : <int>. A -> C : <int>. end"],
    ["A->B:<>.B->A:<int,string>", "A -> B : <>. B -> A : <int, string>. end"],
    ["μX. A → B : ⟨int⟩. X", "rec X. A -> B : <int>. X"],
    ["μ X.(A -> B : ok(). (X))", "rec X. A -> B : ok. X"],
    [
      "A -> B : 250. B -> A : 2a. A -> B : 250d(int).end",
      "A -> B : 250. B -> A : 2a. A -> B : 250d(int). end",
    ],
    [
      "A -> B : {accept: end, end: end, rec: end, 1e5: end,}",
      "A -> B : {accept: end, end: end, rec: end, 1e5: end}",
    ],
    [
      "A -> B : {a: B -> A : {b: end, c: end}, d: B -> A : {e: end}}",
      "A -> B : {a: B -> A : {b: end, c: end}, d: B -> A : e. end}",
    ],
    ["type -> end : global. rec -> if : process", "type -> end : global. rec -> if : process. end"],
    ["μάρτυς -> λόγιος : μήνυμα. νέος -> 東京 : ok", "μάρτυς -> λόγιος : μήνυμα. νέος -> 東京 : ok. end"],
    ['A -> B : "MAIL FROM"(string)', 'A -> B : "MAIL FROM"(string). end'],
    ["A -> {B, C} : {a: end, b: end}", "A -> B : {a: A -> C : a. end, b: A -> C : b. end}"],
    [
      "choice at A {A -> B : ok, A -> C : <int>, end}",
      "choice at A {A -> B : ok. end, A -> C : <int>. end, end}",
    ],
    ["A\u00a0->\u200b B /* c */ : // d\n <P@R, m.T>", "A -> B : <P@R, m.T>. end"],
  ])("%s", (text, printed) => {
    expect(printGlobalType(globalOf(text))).toBe(printed);
  });

  it("reads a choice of one branch as the exchange", () => {
    expect(withoutSpans(globalOf("A -> B : {l(int): end}"))).toEqual(
      withoutSpans(globalOf("A -> B : l(int)")),
    );
  });

  it("leaves the continuation out of a span", () => {
    expect(textOf(globalOf("A -> B : <int>. B -> A : ok").span)).toBe("A -> B : <int>");
  });
});

describe("value and local types", () => {
  it.each([
    ["proc(end)", "thunk"],
    ["proc({A, B}!<int>. A?<thunk>)", "proc(A!<int>. B!<int>. A?<thunk>. end)"],
    ["proc(μX. Q⊕{ping(int): Q&pong. X, stop: end})", "proc(rec X. Q+{ping(int): Q&{pong: X}, stop: end})"],
    ["proc(Q&only)", "proc(Q&{only: end})"],
    ["proc(+{B!ok(int): end, C!<int>: end})", "proc(+{B!ok(int): end, C!<int>: end})"],
    ["proc(A&{ok: end, <int>: end})", "proc(&{A?ok: end, A?<int>: end})"],
  ])("%s", (text, printed) => {
    expect(printValueType(valueTypeOf(text))).toBe(printed);
  });

  it("lets a declared type hide a built-in one", () => {
    const { globals } = parsed("global G = A -> B : <name, int> type name = string");
    expect(globals[0]?.body).toMatchObject({ payload: [{ kind: "named" }, { kind: "base" }] });
  });
});

describe("processes", () => {
  it.each([
    ["x!<1>.0", "x!<1>. 0"],
    ["x <| 250.0", "x <| 250. 0"],
    ["x!<-1, 2.50, 1e3>. x!<>. x?(). x?(a, b)", "x!<-1, 2.5, 1000.0>. x!<>. x?(). x?(a, b). 0"],
    ["x!<(a > b), a >= b, a < b>", "x!<(a > b), (a >= b), (a < b)>. 0"],
    ["x!<\\y. y <| ok. y!<1>>. 0", "x!<\\y. y <| ok. y!<1>. 0>. 0"],
    [
      "x!⟨λy. y ◁ a. y ▷ b⟩. νn. μX(i = 0). x?(v). X(i)",
      "x!<\\y. y <| a. y |> b. 0>. new n. rec X(i = 0). x?(v). X(i)",
    ],
    [
      "x!<{{ x |> {a: x |> {b: 0, c: 0}, d: x <| {e: 0}}}}>",
      "x!<{{ x |> {a: x |> {b: 0, c: 0}, d: x <| e. 0} }}>. 0",
    ],
    ["(\\y. y!<1>)(x) | {{0}}(*) | (f(*) | 0)", "(\\y. y!<1>. 0)(x) | {{ 0 }}(*) | f(*) | 0"],
    ["x!<1>. x!<2> | x!<3>. (0 | 0)", "x!<1>. x!<2>. 0 | x!<3>. (0 | 0)"],
    [
      "if a then if b then x!<1> else x!<2> else assert !c",
      "if a then if b then x!<1>. 0 else x!<2>. 0 else assert !c. 0",
    ],
    ["assert λόγος. μέτρο!<νέο>. λ!<μ>", "assert λόγος. μέτρο!<νέο>. λ!<μ>. 0"],
    [
      "x?(type). x?(from). x!<type + from>. x?(new). new(*)",
      "x?(type). x?(from). x!<type + from>. x?(new). new(*)",
    ],
    ["if type then x <| type else x <| import", "if type then x <| type. 0 else x <| import. 0"],
    ["x?(n'). x!<n', 'a'>", "x?(n'). x!<n', \"a\">. 0"],
    ["x!<if a then \\y. y!<1> else !b>", "x!<if a then \\y. y!<1>. 0 else !b>. 0"],
    ["pick(1)(x)", "(pick(1))(x)"],
  ])("%s", (text, printed) => {
    expect(printProcess(processOf(text))).toBe(printed);
  });

  it("reads X(a) as the next round only inside rec X", () => {
    expect(processOf("(rec X(n = 0). X(x)) | X(x)")).toMatchObject({
      left: { body: { kind: "continue" } },
      right: { kind: "apply" },
    });
    expect(processOf("if a then rec X(n = 0). X(x) else X(x)")).toMatchObject({
      whenFalse: { kind: "apply" },
    });
  });

  it("reads a module body, with or without an endpoint", () => {
    const { processes } = parsed(`global G = A -> B : ok
      process P = request k(G @ A) from "./a.ts"
      process Q = accept k(y : G @ B) from './b.ts'`);
    expect(processes).toMatchObject([
      { side: "request", endpoint: null, role: { name: "A" }, body: { kind: "module", path: "./a.ts" } },
      { side: "accept", endpoint: { name: "y" }, body: { kind: "module", path: "./b.ts" } },
    ]);
  });

  it("takes composed and decomposed letters as the same name", () => {
    expect(errorsOf("global G = \u00c9 -> B : <int> process P = request k(x : G @ E\u0301). 0")).toEqual([]);
  });
});

describe("expressions", () => {
  it.each([
    ["1 + 2 * 3 - 4", "(1 + (2 * 3)) - 4"],
    ["a || b && !c == d < -e % 2", "a || (b && ((!c) == (d < ((-e) % 2))))"],
    ["1 + if a then 2 else 3 + 4", "1 + (if a then 2 else (3 + 4))"],
  ])("%s", (text, explicit) => {
    expect(withoutSpans(parseExpression(sourceOf(text)))).toEqual(
      withoutSpans(parseExpression(sourceOf(explicit))),
    );
  });

  it.each([
    [String.raw`"a\n\t\"\\\u00e9\u{1F600}\x41"`, 'a\n\t"\\é😀A'],
    ["“curly”", "curly"],
    ["‘it’s’", "it’s"],
    ['"a “b” // c"', "a “b” // c"],
  ])("reads the string %s", (text, value) => {
    expect(parseExpression(sourceOf(text))).toMatchObject({ kind: "string", value });
  });

  it("spans an operation from its first parenthesis", () => {
    expect(textOf(parseExpression(sourceOf(" (1 + 2) * (3) ")).span)).toBe("(1 + 2) * (3)");
  });

  it.each(["", "1 2", "1,", "1 +", '"a', "9".repeat(101), "1e999", `1${"+1".repeat(1000)}`])(
    "refuses bad input %#",
    (text) => {
      expect(() => parseExpression(sourceOf(text))).toThrow(InputError);
    },
  );
});
