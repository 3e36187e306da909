import { describe, expect, test } from "vitest";
import { loadProgram, printLocalState } from "../../../src/protocol/index.js";
import { checkFile, formatFileCheck, outcomeOfFile } from "../../../src/verify/index.js";
import { example } from "../../debugger/support.js";
import { readerOf } from "../../language/files.js";

/** The outcome, and the code of each diagnostic. */
function verdictOn(path: string, text: string): string {
  const check = checkFile(path, { read: readerOf({ [path]: text }) });
  return [outcomeOfFile(check), ...check.diagnostics.map(({ code }) => code)].join(" ");
}

function typesOf(path: string, text: string): string[] {
  const { main } = loadProgram(path, { read: readerOf({ [path]: text }) });
  return main.roles.map(({ name, start }) => `${name}: ${printLocalState(start)}`);
}

describe("mpstk's contexts", () => {
  test.each([
    ["s[a]: b⊕x(Int) . b&y, s[b]: a(+)y . a&x(Int)", "ok"],
    ["s[a]: μ(t) b⊕{x.t, y}, s[b]: rec(t)(a&{x.t, y, z}),", "ok"],
    ["s[a]: b⊕x, s[b]: a&x, r[a]: b&y, r[b]: a⊕y", "ok"],
    ["s[a]: b&x . b⊕y, s[b]: a&y . a⊕x", "failed deadlock"],
    ["s[a]: b⊕x", "failed unreceived"],
    ["s[a]: b⊕{x, y}, s[b]: a&x", "failed violation"],
    ["s[a]: b⊕x(Str), s[b]: a&x(Int)", "failed violation"],
    ["s[a]: μ(t) b⊕x.t, s[b]: μ(t) a&x.t, s[c]: a&y", "failed starvation"],
    ["s[a]: b⊕x(c&m), s[b]: a&x(c&{m, n})", "ok"],
    ["s[a]: b⊕x(c&{m, n}), s[b]: a&x(c&m)", "failed violation"],
    ["s[a]: b⊕x(c⊕{m, n}), s[b]: a&x(c⊕m)", "ok"],
    ["s[a]: b⊕x(c⊕m(d&{u, v})), s[b]: a&x(c⊕m(d&u))", "ok"],
    ["s[a]: b⊕x(c⊕m(d&u)), s[b]: a&x(c⊕m(d&{u, v}))", "failed violation"],
    ["s[a]: b⊕x(c&m) . b⊕x(end), s[b]: a&x(c&m) . a&x(end)", "ok"],
    ["s[a]: μ(t) b⊕x(t), s[b]: a&x(b⊕x(μ(u) b⊕x(u)))", "ok"],
    ["s[a]: μ(t) b⊕x(t), s[b]: μ(t) a&x(t)", "failed violation"],
    ["s[a]: b⊕x(Int), s[b]: a&x(end)", "failed violation"],
    ["s[a]: end, s[a]: end", "failed duplicate-name"],
    ["s[a]: a⊕x", "failed self-message"],
    ["s[a]: a -> b : x", "failed syntax-error"],
    ["", "failed syntax-error"],
  ])("%s", (text, verdict) => {
    expect(verdictOn("p.ctx", text)).toBe(verdict);
  });

  test("a rejection shows its run", () => {
    const check = checkFile("p.ctx", { read: readerOf({ "p.ctx": "s[a]: b⊕x . b&y, s[b]: a&x" }) });
    expect(formatFileCheck(check).join("\n")).toMatch(/no global type.*deadlock.*Sel a x.*Bra b/s);
  });
});

describe("Scribble's local protocols", () => {
  const client =
    "local protocol P_C(self C, role S) { choice at self { get(int) to S; do P_C(C, S); } or { bye() to S; } }";
  const server = (last: string) =>
    `local protocol P at S(role C, role S) { rec X { choice at C { get(int) from C; continue X; } or { ${last} } } }`;

  test("those of one name are one protocol", () => {
    expect(verdictOn("p.scr", client + server("bye() from C;"))).toBe("ok");
    expect(verdictOn("p.scr", client + server("bye() from C; more() from C;"))).toBe("failed deadlock");
  });

  test("a peer with no type mirrors the one that speaks to it", () => {
    const text = "local protocol P at K(role D, role K) { coin(int) from D; stub() to D; }";
    expect(typesOf("p.scr", text)).toEqual([
      "D: K+{coin(int): K&{stub: end}}",
      "K: D&{coin(int): D+{stub: end}}",
    ]);
    expect(verdictOn("p.scr", text)).toBe("ok missing-local-type");
  });

  test("several that are not a full set get no verdict", () => {
    const text = `local protocol P(self A, role B, role C) { m() to B, C; }
      local protocol P(role A, self B, role C) { n() from A; }`;
    expect(verdictOn("p.scr", text)).toBe("no verdict missing-local-type");
  });

  test("one that begins by accepting need not be contacted", () => {
    const text = `local protocol P(self A, role B, role C) {
        choice at A { go() to B; connect to C; disconnect C; } or { stay() to B; } }
      local protocol P(role A, self B, role C) { choice at A { go() from A; } or { stay() from A; } }
      local protocol P(role A, role B, self C) { accept A; disconnect A; }`;
    expect(verdictOn("p.scr", text)).toBe("ok");
  });

  test.each([
    [client + server("bye() to C;"), "failed mixed-choice"],
    ["local protocol P(self A, role B) { par { m() to B; } and { n() from B; } }", "failed not-supported"],
    ["local protocol P(self A, role B) { par { m() to B; } and { } }", "ok missing-local-type"],
    [client + client, "failed duplicate-name"],
    ["local protocol P(self A, role B, role C) { m() from B to C; }", "failed not-local"],
    ["local protocol P(role A, role B) { m() from A to B; }", "failed not-local"],
    ["local protocol P(self A, role B) { do Q(A, B); }", "failed unknown-name"],
  ])("%s", (text, verdict) => {
    expect(verdictOn("p.scr", text)).toBe(verdict);
  });
});

describe("local types in .mpst", () => {
  const pair = (first: string, second: string) =>
    `process Ann = request k(x : ${first}). x!<1>  process Ben = accept k(y : ${second}). y?(n)`;

  test.each([
    ["Ben!<int>", "Ann?<int>. end", ["Ann", "Ben"]],
    ["B!<int>. end @ A", "A?<int> @ B", ["A", "B"]],
    ["B!<int>", "A?<int>", ["A", "B"]],
  ])("%s and %s name their roles", (first, second, roles) => {
    expect(typesOf("p.mpst", pair(first, second)).map((line) => line.split(":")[0])).toEqual(roles);
    expect(verdictOn("p.mpst", pair(first, second))).toBe("ok");
  });

  test("beside a global type, one must be its projection", () => {
    const text = (type: string) => `global G = A -> B : <int>  ${pair("G @ A", type)}`;
    expect(verdictOn("p.mpst", text("A?<int> @ B"))).toBe("ok");
    expect(verdictOn("p.mpst", text("A?<bool> @ B"))).toBe("failed wrong-local-type");
  });

  test("a process is checked against its own", () => {
    expect(verdictOn("p.mpst", pair("Ben!<bool>", "Ann?<bool>"))).toMatch(/^failed/);
    expect(verdictOn("p.mpst", pair("Ben!<itn>. Y", "Ann?<int>"))).toBe("failed unknown-name unknown-name");
  });

  test("they run and rewind", () => {
    const start = example("local-types").state().digest;
    const run = example("local-types", "mode decoupled\nrun");
    expect(run.state().status).toBe("done");
    run.execute("reverse");
    expect(run.state().digest).toBe(start);
  });
});
