import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkProgram, whyNotSimple } from "../../../src/protocol/check/program.js";
import { loadProgram } from "../../../src/protocol/program.js";
import { lineOf, textOf } from "../../../src/support/source.js";
import { loadText } from "../../helpers/load.js";

/** A program with one process per given role; each calls its endpoint `x`. */
function program(global: string, bodies: Record<string, string>, declarations = "") {
  const processes = Object.entries(bodies).map(
    ([role, body], index) => `process P${role} = ${index ? "accept" : "request"} k(x : G @ ${role}). ${body}`,
  );
  return loadText([declarations, `global G = ${global}`, ...processes].join("\n"));
}

const codes = (...parts: Parameters<typeof program>) =>
  checkProgram(program(...parts)).map(({ code }) => code);

describe("the bundled programs", () => {
  const faulty = "three-buyer-as-printed.mpst";
  const names = readdirSync("fixtures").filter((name) => name.endsWith(".mpst") && name !== faulty);

  test.each(names)("%s is well typed", (name) => {
    expect(checkProgram(loadProgram(`fixtures/${name}`))).toEqual([]);
  });

  test("Alice's receive is the one fault of the printed Three-Buyer", () => {
    const [fault, ...others] = checkProgram(loadProgram(`fixtures/${faulty}`));
    expect(others).toEqual([]);
    expect([textOf(fault.span), lineOf(fault.span)]).toEqual(["y?(s)", 28]);
    expect(fault.message).toBe("y must send <share> to B, but the process receives");
    expect(fault.hint).toBe("its type here is B!<share>. B?<OK>. end");
  });

  test("simple programs are told from the others", () => {
    expect(whyNotSimple(loadProgram("fixtures/three-buyer.mpst"))).toBeNull();
    expect(whyNotSimple(loadProgram("fixtures/late-delegation.mpst"))).toMatch(/before its own end/);
    expect(whyNotSimple(loadProgram(`fixtures/${faulty}`))).toMatch(/static check/);
    expect(whyNotSimple(program("A -> B : <int>", { A: "x!<1> | 0" }))).toMatch(/"\|"/);
  });
});

describe("order", () => {
  const global = "A -> B : <int>. B -> A : <bool>. A -> B : <string>. B -> A : <int>. A -> B : <int>";

  test.each([
    ['x!<1>. x?(b). x!<"s">. x?(n). x!<n>', []],
    ['x?(b). x!<1>. x!<"s">. x?(n). x!<n>', ["wrong-action"]],
    ['x?(b). x!<"s">. x?(n). x!<n>', ["wrong-action"]],
    ['x?(z). x!<1>. x?(b). x!<"s">. x?(n). x!<n>', ["wrong-action"]],
    ['x <| go. x?(b). x!<"s">. x?(n). x!<n>', ["wrong-action"]],
    ['x?(z). x?(b). x!<"s">. x?(n). x!<true>', ["wrong-action", "payload-type"]],
    ["x!<true>. x?(b). x!<b>. x?(n)", ["payload-type", "payload-type", "unfinished-endpoint"]],
    ['x!<1>. x?(b). x!<"s">. x?(n). x!<n>. x!<n>. x?(m)', ["past-end"]],
    ['x!<1>. x?(b). b!<"s">. x?(n). x!<n>', ["not-an-endpoint"]],
    ["x!<1>. x?(x). 0", ["unfinished-endpoint"]],
  ])("%s", (body, expected) => expect(codes(global, { A: body })).toEqual(expected));

  test("each faulty process is reported", () => {
    expect(codes("A -> B : <int>", { A: "0", B: "x!<1>" })).toEqual(["unfinished-endpoint", "wrong-action"]);
  });

  test.each([
    ["request k", "accept other", "", "no-session", "error"],
    ["accept k", "accept k", "", "no-session", "error"],
    ["request k", "request k", "", "no-session", "error"],
    ["request k", "accept k", "process R = request k(x : G @ A). x!<1>", "unanswered-request", "warning"],
  ])("%s beside %s %s gives %s", (first, second, third, code, severity) => {
    const text = `global G = A -> B : <int>
      process P = ${first}(x : G @ A). x!<1>
      process Q = ${second}(x : G @ B). x?(n) ${third}`;
    expect(checkProgram(loadText(text))).toMatchObject([{ code, severity }]);
  });

  test.each([
    ["i < 2", []],
    ["!(i >= 2) && i >= 0", []],
    ["i != 2", []],
    ["i < 1", ["wrong-action"]],
    ["i < 3", ["wrong-action"]],
  ])("a counter may keep pace with a straight type: %s", (condition, expected) => {
    const C = `rec V(i = 0). if ${condition} then x?(v). V(i + 1) else x <| done`;
    expect([...new Set(codes("A -> C : <int>. B -> C : <int>. C -> A : done", { C }))]).toEqual(expected);
  });

  test("a branch that is never taken is checked all the same", () => {
    expect(codes("A -> B : <int>", { A: "if 1 < 2 then x!<1> else x?(n)" })).toEqual(["wrong-action"]);
  });
});

describe("labels", () => {
  const global = "A -> B : { buy(int, string): B -> A : <int>, quit: end }";

  test.each([
    [{ A: "x <| quit" }, []],
    [{ A: 'x <| { buy(1, "a"): x?(n), quit: 0 }' }, []],
    [{ A: "x <| { bye: x?(n), quit: 0 }" }, ["unknown-label"]],
    [{ A: "x <| buy(1). x?(n)" }, ["payload-count"]],
    [{ A: 'x <| buy("a", 1). x?(n)' }, ["payload-type", "payload-type"]],
    [{ B: "x |> { buy(n, s): x!<n>, quit: 0, spare: x!<1> }" }, []],
    [{ B: "x |> buy(n, s). x!<n>" }, ["missing-branch"]],
    [{ B: "x |> { buy(n): x!<n>, quit: 0 }" }, ["payload-count"]],
    [{ B: "x |> { buy(n, s): x!<s>, quit: 0 }" }, ["payload-type"]],
  ])("%j", (bodies, expected) => expect(codes(global, bodies)).toEqual(expected));

  test("a label that may go to either of two receivers must suit both", () => {
    const faults = (body: string) => {
      const files = {
        "main.mpst": `import "either.scr" process P = request k(x : Either @ A). ${body}`,
        "either.scr": `global protocol Either(role A, role B, role C) {
          choice at A { go() from A to B; yes() from B to A; skip() from A to C; }
          or { go() from A to C; no() from C to A; skip() from A to B; } }`,
      };
      const read = (path: string) => ({ path, text: files[path] });
      return checkProgram(loadProgram("main.mpst", { read })).map(({ code }) => code);
    };
    expect(faults("x <| go. x |> { yes: x <| skip, no: x <| skip }")).toEqual([]);
    expect(faults("x <| go. x |> yes. x <| skip")).toEqual(["missing-branch"]);
    expect(faults("x <| go. x |> no. x <| skip")).toEqual(["missing-branch"]);
  });

  test("a misspelt branch gets a suggestion", () => {
    const [fault] = checkProgram(program(global, { B: "x |> { buy(n, s): x!<n>, qiut: 0 }" }));
    expect(fault.hint).toBe('for qiut, did you mean "quit"?');
  });
});

describe("payloads", () => {
  const declarations = `type blob
    type count = nat
    const limit = 2 * 5
    fun same(v) = v
    fun fact(n) = if n <= 0 then 1 else n * fact(n - 1)
    fun even(n) = if n == 0 then true else odd(n - 1)
    fun odd(n) = if n == 0 then false else even(n - 1)
    fun monus(a, b) = if a > b then a - b else 0
    fun sink(n) = if n == 0 then 0 else sink(n - 1) - 1
    fun drift(n) = if n == 0 then 0 else if drift(n - 1) == 0 then 0.5 else 1
    fun forever(n) = forever(n + 1)`;
  const sends = (type: string, expression: string) =>
    codes(
      `B -> A : in(int, nat, nat, any, blob). A -> B : <${type}>`,
      { A: `x |> in(i, n, m, a, b). new fresh. x!<(${expression})>` },
      declarations,
    );

  test.each([
    ["int", "n"],
    ["float", "i"],
    ["float", "i / 2.0"],
    ["count", "n * m + limit / 3 + n % 2"],
    ["nat", "limit - 10"],
    ["nat", "if i < 0 then -i else i"],
    ["nat", "if n != 0 && m > 1 then n + m - 3 else 0"],
    ["nat", "monus(n, m)"],
    ["nat", "fact(i)"],
    ["bool", "even(n)"],
    ["string", 'if same(true) then same("a") + "b" else ""'],
    ["string", "forever(0)"],
    ["name", "fresh"],
    ["name", "k"],
    ["any", 'if a then 1 else "one"'],
    ["blob", "a + 1"],
    ["any", "b"],
  ])("%s takes %s", (type, expression) => expect(sends(type, expression)).toEqual([]));

  test.each([
    ["nat", "i", "payload-type"],
    ["nat", "-1", "payload-type"],
    ["nat", "n - m", "payload-type"],
    ["nat", "monus(n, m) - 1", "payload-type"],
    ["nat", "if n > 0 || m > 0 then n - 1 else 0", "payload-type"],
    ["nat", "sink(n)", "payload-type"],
    ["int", "drift(n)", "payload-type"],
    ["int", "2.0", "payload-type"],
    ["int", "a", "payload-type"],
    ["int", 'if n > 0 then 1 else "one"', "payload-type"],
    ["blob", "{{ 0 }}", "payload-type"],
    ["thunk", "1", "payload-type"],
    ["name", "x", "payload-type"],
    ["int", '(1 + "a") * 2', "operand-type"],
    ["bool", "!n", "operand-type"],
    ["int", "if n then 1 else 2", "condition-type"],
  ])("%s refuses %s", (type, expression, code) => expect(sends(type, expression)).toEqual([code]));
});

describe("loops", () => {
  const ticks = "rec T. A -> B : { tick(nat): T, stop: end }";

  test.each([
    ["rec L(n = 0). if n < 9 then x <| tick(n). L(n + 1) else x <| stop", []],
    ["rec L(n = 9). if n == 0 then x <| stop else x <| tick(n - 1). L(n - 1)", []],
    ["rec L(n = 9). assert n >= 0. x <| tick(n). L(n - 1)", []],
    ["x <| tick(0). rec L. x <| tick(1). x <| { tick(2): L, stop: 0 }", []],
    ["rec L(n = 0). rec M(m = n). x <| { tick(m): if m > 5 then L(n + 1) else M(m + 1), stop: 0 }", []],
    ["rec L(n = 9). x <| tick(n). L(n - 1)", ["payload-type"]],
    ['rec L(a = 1, b = 2, c = "s"). x <| tick(a). L(b, c, a)', ["payload-type"]],
    ["rec L. x <| stop. L", ["past-end"]],
    ["rec L. if true then L else L", ["unfinished-endpoint"]],
  ])("%s", (body, expected) => expect(codes(ticks, { A: body })).toEqual(expected));

  test("a loop may be shorter than its type's", () => {
    expect(codes("rec T. A -> B : <int>. A -> B : <float>. T", { A: "rec L. x!<1>. L" })).toEqual([]);
    expect(codes("rec T. A -> B : <int>. A -> B : <bool>. T", { A: "rec L. x!<1>. L" })).toEqual([
      "payload-type",
    ]);
  });

  test("a loop that is out of step is one error", () => {
    expect(codes("rec T. A -> B : <int>. B -> A : <int>. T", { A: "rec L. x!<1>. L" })).toEqual([
      "wrong-action",
    ]);
  });
});

describe("code", () => {
  const handover = "A -> B : <thunk>. A -> C : <int>";
  const A = "x!<{{ x!<1> }}>";

  test.each([
    [{ A, B: "x?(f). f(*)" }, []],
    [{ A, B: "x?(f). (f(*) | 0)" }, []],
    [{ A, B: "x?(f). if true then f(*) else {{ f(*) }}(*)" }, []],
    [{ A: "x!<{{ 0 }}>. x!<1>", B: "x?(f). (f(*) | f(*))" }, []],
    [{ A: "x!<{{ 0 }}>. x!<1>", B: "x?(f)" }, []],
    [{ A: "x!<if true then {{ x!<1> }} else {{ x!<2> }}>" }, []],
    [{ B: "x?(f)", A }, ["unused-code"]],
    [{ A, B: "x?(f). if true then f(*) else 0" }, ["unused-code"]],
    [{ A, B: "x?(f). (f(*) | f(*))" }, ["code-used-twice"]],
    [{ A, B: "x?(f). rec L. (f(*) | L)" }, ["code-used-twice"]],
    [{ A: `${A}. x!<1>` }, ["endpoint-used-after-delegation"]],
    [{ A: "x!<{{ x!<true> }}>" }, ["payload-type"]],
    [{ A: "x!<if true then {{ x!<1> }} else {{ 0 }}>" }, ["unfinished-endpoint"]],
    [{ A: "x!<{{ 0 }}> | x!<1>" }, ["shared-endpoint"]],
    [{ A: "x!<{{ 0 }}>. (0 | 0)" }, ["unfinished-endpoint"]],
    [{ C: "x?(n). n(*)" }, ["not-code"]],
  ])("%j", (bodies, expected) => expect(codes(handover, bodies)).toEqual(expected));

  test("code that is sent on stays linear, whatever the order of the processes", () => {
    const global = "A -> B : <thunk>. B -> C : <thunk>. B -> D : <thunk>. A -> E : <int>";
    const B = "x?(f). x!<{{ f(*) }}>. x!<{{ 0 }}>";
    expect(codes(global, { D: "x?(f)", C: "x?(f). f(*)", B, A })).toEqual([]);
    expect(codes(global, { C: "x?(f)", B, A })).toEqual(["unused-code"]);
    expect(codes(global, { B: "x?(f). x!<f>. x!<f>", A })).toEqual(["code-used-twice"]);
  });

  test("delegation nests", () => {
    const global = "A -> B : <thunk>. A -> C : <thunk>. A -> D : <int>";
    expect(codes(global, { A: "x!<{{ x!<{{ x!<1> }}> }}>", C: "x?(f). f(*)" })).toEqual([]);
    expect(codes(global, { A: "x!<{{ x!<{{ x?(n) }}> }}>" })).toEqual(["wrong-action"]);
  });

  const script = "A -> B : <proc(rec T. C!<int>. T)>. rec T. B -> C : <int>. B -> C : <int>. T";

  test.each([
    [{ A: "x!<\\y. rec L. y!<1>. L>", B: "x?(f). f(x)" }, []],
    [{ A: "x!<count(0)>" }, []],
    [{ B: "x?(f). (count(0))(x)" }, []],
    [{ A: "x!<\\y. y!<1>>" }, ["unfinished-endpoint"]],
    [{ A: "x!<{{ 0 }}>" }, ["payload-type"]],
    [{ B: "x?(f). f(*)" }, ["argument-type"]],
  ])("%j against proc(T)", (bodies, expected) => {
    expect(codes(script, bodies, "fun count(n) = \\y. y!<n>. (count(n + 1))(y)")).toEqual(expected);
  });

  test("an abstraction needs an endpoint of its very type", () => {
    const global = "A -> B : <proc(C!<int>)>. B -> A : <int>";
    expect(codes(global, { B: "x?(f). f(x)" })).toEqual(["argument-type"]);
  });

  test("code that grows each round is reported as beyond the check", () => {
    const A = "rec L(f = {{ 0 }}). x <| { more: L({{ f(*) }}), stop: f(*) }";
    expect(codes("rec T. A -> B : { more: T, stop: end }", { A })).toEqual(["partly-checked"]);
  });
});

describe("size", () => {
  const count = 10_000;

  test("10,000 exchanges in a row, with a fault in the last", () => {
    const global = "A -> B : <nat>. B -> A : m(nat). ".repeat(count / 2);
    const A = `x!<0>. ${"x |> m(n). x!<n + 1>. ".repeat(count / 2 - 1)} x |> m(n)`;
    const B = `${"x?(n). x <| m(n). ".repeat(count / 2 - 1)} x?(n). x <| m(n - 1)`;
    expect(codes(`${global} end`, { A, B })).toEqual(["payload-type"]);
  });

  test("10,000 conditions in a row", () => {
    const A = `rec L(n = 0). ${"if n == 7 then x!<n>. L(n + 1) else assert n >= 0. ".repeat(count)} x!<n>. L(n + 2)`;
    expect(codes("rec T. A -> B : <nat>. T", { A })).toEqual([]);
  });

  test("nested loops and doubling calls do not multiply", () => {
    const levels = Array.from({ length: 60 }, (_, level) => level);
    const funs = levels.map((n) => `fun f${n + 1}(n) = f${n}(2 * n) + f${n}(2 * n + 1)`).join("\n");
    const loops = levels.map((n) => `rec L${n}(n = 0). x!<n>. if n > 9 then L${n}(n + 1) else`).join(" ");
    const A = `${loops} x!<f60(1)>. L0(0)`;
    expect(codes("rec T. A -> B : <nat>. T", { A }, `fun f0(n) = n\n${funs}`)).toEqual([]);
  });
});
