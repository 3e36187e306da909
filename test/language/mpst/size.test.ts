import { describe, expect, it } from "vitest";
import { printGlobalType, printProcess } from "../../../src/language/mpst/print.js";
import type { GlobalType, Process } from "../../../src/language/terms.js";
import { MAX_EXPRESSION_DEPTH, MAX_OPEN_PHRASES, MAX_TOKENS } from "../../../src/support/limits.js";
import { codesOf, errorsOf, HEAD, processOf, resolved } from "./helpers.js";

const LONG = 10_000;

function nest(open: string, core: string, close: string, depth = LONG): string {
  return open.repeat(depth) + core + close.repeat(depth);
}

describe("10,000 in a row parse, resolve and print back", () => {
  it.each([
    ["A -> B : <int>. B -> A : ok. ", ""],
    ["rec X. A -> B : a. ", ""],
    ["A -> B : {quit: end, more: ", "}"],
  ])("%s", (open, close) => {
    const text = nest(open, "end", close);
    const { declarations, diagnostics } = resolved(`global G = ${text}`);
    expect(diagnostics).toEqual([]);
    expect(printGlobalType(declarations.globals[0]?.body as GlobalType) === text).toBe(true);
  });

  it.each([
    ["x!<1>. x?(n). ", ""],
    ["x |> l. x <| m(1). ", ""],
    ["assert true. new n. rec X. ", ""],
    ["0 | ", ""],
    ["x!<1>. (0 | ", ")"],
    ["if true then 0 else ", ""],
    ["if true then ", " else 0"],
    ["x |> {a: 0, b: ", "}"],
  ])("%s", (open, close) => {
    const text = nest(open, "0", close);
    const { declarations, diagnostics } = resolved(HEAD + text);
    expect(diagnostics).toEqual([]);
    expect(printProcess(declarations.processes[0]?.body as Process) === text).toBe(true);
  });

  it("global types that continue as the next", () => {
    const links = Array.from({ length: LONG }, (_, n) => `global G${n} = A -> B : a. G${n + 1}\n`);
    const { declarations, diagnostics } = resolved(`${links.join("")}global G${LONG} = end`);
    expect(diagnostics).toEqual([]);
    expect(declarations.globals[0]?.parts.size).toBe(LONG);
  });
});

describe("depth", () => {
  it("sees through any number of parentheses", () => {
    expect(printProcess(processOf(nest("(", `x!<${nest("(", "1", ")")}>`, ")")))).toBe("x!<1>. 0");
  });

  it("finds an error far inside brackets", () => {
    expect(errorsOf(HEAD + nest("x |> {a: 0, b: ", "x!<+>", "}", 500))).toEqual([
      "2:7538 expected an expression but found `+`",
    ]);
  });

  it.each([
    ["1 + ", ""],
    ["1 + (", ")"],
    ["-", ""],
    ["f(", ")"],
    ["if true then 1 else ", ""],
    ["{{ x!<", "> }}"],
  ])("allows %s up to the limit and no further", (open, close) => {
    const program = (depth: number): string => `${HEAD}x!<${nest(open, "1", close, depth)}> fun f(n) = n`;
    expect(codesOf(program(MAX_EXPRESSION_DEPTH - 1))).toEqual([]);
    expect(codesOf(program(MAX_EXPRESSION_DEPTH))).toEqual(["too-deep"]);
  });

  it.each([
    ["\\y. y!<", ">"],
    ["\\y. y <| l(", ")"],
    ["if ", " then 1 else 2"],
  ])("allows %s to its limit, and refuses it far past", (open, close) => {
    expect(codesOf(`${HEAD}x!<${nest(open, "1", close, MAX_OPEN_PHRASES)}>`)).toEqual([]);
    expect(codesOf(`${HEAD}x!<${nest(open, "1", close)}>`)).toEqual(["too-deep"]);
  });

  it.each([
    HEAD + "(".repeat(LONG),
    HEAD + "x |> {a: ".repeat(LONG),
    `global G = A -> B : <${nest("proc(A!<", "int", ">)")}>`,
    `${HEAD}0 type T0 ${Array.from({ length: 150 }, (_, n) => `type T${n + 1} = T${n}`).join(" ")}`,
  ])("refuses what is too deep %#", (text) => {
    expect(codesOf(text)).toEqual(["too-deep"]);
  });
});

it("refuses a file of too many tokens", () => {
  expect(codesOf("(".repeat(MAX_TOKENS + 1))).toEqual(["file-too-large"]);
});
