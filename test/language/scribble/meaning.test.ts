import { describe, expect, test } from "vitest";
import { projectProtocol } from "../../../src/protocol/projection/project.js";
import { faultsOf, load, runsOf } from "../files.js";

const file = (text: string) => ({ "M.scr": `module M;\n${text}` });
const main = (body: string, more = "") =>
  file(`global protocol P(role A, role B, role C) { ${body} }\n${more}`);
const data = (name: string, external: string) => `data <java> "${external}" from "x.jar" as ${name};`;

describe("messages", () => {
  test("labels may be numeric, empty, keywords or in any script", () => {
    const body =
      "404() from A to B; () from B to A; choice() from A to C; données() from C to A; data() from A to B;";
    expect(runsOf(main(body))).toEqual(["A>B:404 B>A:_ A>C:choice C>A:données A>B:data end"]);
  });

  test("a multicast is one exchange per receiver, in order", () => {
    expect(runsOf(main("go() from A to C, B;"))).toEqual(["A>C:go A>B:go end"]);
  });

  test("payloads keep their declared names, with a base type where there plainly is one", () => {
    const types =
      data("Count", "java.lang.Long") + data("Cart", "shop.Cart") + data("int", "java.lang.Integer");
    expect(runsOf(main("put(n: Count, Cart, int, bool, P@B) from A to B;", types))).toEqual([
      "A>B:put(Count=int,Cart=?,int,bool,P@B=?) end",
    ]);
  });

  test("a sig is a label", () => {
    expect(runsOf(main("Ping from A to B;", 'sig <java> "x.Ping" from "x" as Ping;'))).toEqual([
      "A>B:Ping end",
    ]);
  });

  test("two data types differ even when both are integers", () => {
    const project = (second: string) => {
      const body = `choice at A { l() from A to B; m(Feet) from B to C; } or { r() from A to B; m(${second}) from B to C; }`;
      const { globals } = load(
        main(body, data("Feet", "java.lang.Integer") + data("Metres", "java.lang.Integer")),
      );
      return globals.map((global) => projectProtocol(global, "automaton").merge);
    };
    expect(project("Feet")).toEqual(["plain"]);
    expect(() => project("Metres")).toThrow(/\bC\b/);
  });
});

describe("control", () => {
  test("what follows a choice or a loop runs after each branch that leaves it", () => {
    const body = `rec X { choice at A { more() from A to B; continue X; } or { } or { last() from A to C; } } bye() from B to A;`;
    expect(runsOf(main(body), 2)).toEqual([
      "A>B:more A>B:more …",
      "A>B:more B>A:bye end",
      "A>B:more A>C:last …",
      "B>A:bye end",
      "A>C:last B>A:bye end",
    ]);
  });

  test("an inner loop shadows an outer one, and a protocol, of its name", () => {
    expect(runsOf(main("rec P { a() from A to B; rec P { b() from B to C; continue P; } }"), 3)).toEqual([
      "A>B:a B>C:b B>C:b …",
    ]);
  });

  test("a shared continuation may go round an outer loop", () => {
    const body =
      "rec X { choice at A { l() from A to B; } or { r() from A to B; } n() from B to C; continue X; }";
    expect(runsOf(main(body), 3)).toContain("A>B:l B>C:n A>B:r …");
  });

  test("do permutes roles through mutual recursion", () => {
    const pass = "aux global protocol Q(role X, role Y, role Z) { do P(Y, Z, X); }";
    expect(runsOf(main("t() from A to B; do Q(A, B, C);", pass), 4)).toEqual(["A>B:t B>C:t C>A:t A>B:t …"]);
  });

  test("do passes signatures and types on, and returns to its caller", () => {
    const more = `${data("Id", "java.lang.String")}
      aux global protocol Ask<type T>(role X, role Y) { do Say<ask(T)>(X, Y); }
      aux global protocol Say<sig S>(role X, role Y) { S from X to Y; }`;
    expect(runsOf(main("do Ask<Id>(A, B); do M.Ask<int>(B, C); do Say<()>(C, A);", more))).toEqual([
      "A>B:ask(Id=string) B>C:ask(int) C>A:_ end",
    ]);
  });

  test("statements after a loop of other roles are dropped, but must still project", () => {
    const afterLoop = (text: string) =>
      file(
        `global protocol P(role A, role B, role C, role D) { rec X { t() from A to B; continue X; } ${text} }`,
      );
    expect(runsOf(afterLoop("u() from C to D;"), 2)).toEqual(["A>B:t A>B:t …"]);
    const ambiguous = afterLoop("choice at C { u() from C to D; } or { u() from C to D; v() from C to D; }");
    expect(() => load(ambiguous).globals.map((global) => projectProtocol(global, "automaton"))).toThrow(
      /\bD\b/,
    );
  });
});

describe("modules", () => {
  const lib =
    'module net.Lib; data <c> "buf" from "h" as Blob; global protocol Send(role S, role R) { s(Blob) from S to R; }';

  test.each(["src/app/Main.scr", "Main.scr"])(
    "imports of %s start at the root that its name reveals",
    (path) => {
      const text = `module app.Main; import net.Lib; import net.Lib as L;
      global protocol P(role A, role B) { do net.Lib.Send(A, B); do L.Send(B, A); t(L.Blob) from A to B; }`;
      const libPath = path === "Main.scr" ? "../net/Lib.scr" : "src/net/Lib.scr";
      expect(runsOf({ [path]: text, [libPath]: lib })).toEqual([
        "A>B:s(Blob=?) B>A:s(Blob=?) A>B:t(Blob=?) end",
      ]);
    },
  );

  test("two modules may call each other, and keep their types apart", () => {
    const side = (own: string, other: string) =>
      `module ${own}; import ${other}; ${data("T", own)} global protocol P(role A, role B) { m(T) from A to B; do ${other}.P(B, A); }`;
    expect(runsOf({ "X.scr": side("X", "Y"), "Y.scr": side("Y", "X") }, 3)).toEqual([
      "A>B:m(T=?) B>A:m(Y_T=?) A>B:m(T=?) …",
    ]);
  });

  test("a module needs no protocol, and offers no aux one", () => {
    expect(load(file("aux global protocol Q(role A, role B) { m() from A to B; }")).globals).toEqual([]);
  });
});

test("nuScr needs no module and no declarations, and has its own comments", () => {
  const text = `(*# CheckDirectedChoice #*) (* one (* nested *) comment *)
    (*) to the end of the line
    protocol P(role A, role B) @"note" { m(x: int, Str, unit, Order) from A to B @"x > 0"; Bare from B to A; }`;
  expect(faultsOf({ "p.nuscr": text })).toEqual(['warning unknown-annotation: @"note"']);
  expect(runsOf({ "p.scr": text })).toEqual(["A>B:m(int,string,unit=?,Order=?) B>A:Bare end"]);
});

describe("size", () => {
  const times = (count: number, text: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => text(index)).join("\n");
  const sizeOf = (files: Record<string, string>) =>
    load(files).globals.map((global) => {
      const states = new Set([projectProtocol(global, "automaton").start]);
      for (const state of states) for (const { next } of state.exchanges) states.add(next);
      return states.size;
    });

  test("10,000 statements in a row", () => {
    expect(sizeOf(main(times(10_000, (index) => `m${index}() from A to B;`)))).toEqual([10_001]);
  });

  test("a chain of 10,000 calls", () => {
    const link = (index: number) =>
      `aux global protocol Q${index}(role A, role B) { m() from A to B; ${index < 9_999 ? `do Q${index + 1}(B, A);` : ""} }`;
    expect(sizeOf(main("do Q0(A, B);", times(10_000, link)))).toEqual([10_001]);
  });

  test("choices in a row share what follows them", () => {
    const choices = times(500, () => "choice at A { l() from A to B; } or { r() from A to B; }");
    expect(sizeOf(main(`${choices} bye() from B to A;`))).toEqual([502]);
  });

  test("calls that double at every level are refused, and spare the other protocols", () => {
    const level = (index: number) =>
      `aux global protocol Q${index}(role A, role B) { ${index < 40 ? `do Q${index + 1}(A, B);`.repeat(2) : "m() from A to B;"} }`;
    const text = `global protocol Big(role A, role B) { do Q0(A, B); } global protocol Small(role A, role B) { do Q39(A, B); }`;
    expect(faultsOf(file(text + times(41, level)))).toEqual(["limit: Big"]);
  });

  test("blocks nest up to the limit", () => {
    const nested = (depth: number) =>
      main(`${"choice at A { m() from A to B, C;".repeat(depth)}${"}".repeat(depth)}`);
    expect(faultsOf(nested(199))).toEqual([]);
    expect(faultsOf(nested(5_000))).toEqual(["limit: {"]);
  });
});

test("accents may be decomposed, and quotes curly", () => {
  const text = `type <java> “java.lang.Integer” from “rt.jar” as Int;
    global protocol P(role Zo\u00eb, role B) { m(Int) from Zoe\u0308 to B; }`;
  expect(runsOf({ "P.scr": text })).toEqual(["Zoë>B:m(Int=int) end"]);
});
