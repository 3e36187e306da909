import { describe, expect, test } from "vitest";
import { type GlobalDeclaration, printExpression } from "../../../src/language/index.js";
import { subtypesOf } from "../../../src/language/subterms.js";
import { faultsOf, load } from "../files.js";

/** Every guard, loop variable and list of next values. */
function dataIn(text: string): string[] {
  const { body, parts, diagnostics } = load({ "p.scr": text }).globals[0] as GlobalDeclaration;
  expect(diagnostics).toEqual([]);
  const types = new Set([body, ...parts.values()]);
  const found: string[] = [];
  for (const type of types) {
    for (const inner of subtypesOf(type)) types.add(inner);
    if (type.kind === "exchange" && type.guard)
      found.push(
        `${type.label}(${type.names?.map((each) => each?.name ?? "_") ?? ""}) ${printExpression(type.guard)}`,
      );
    if (type.kind === "variable" && type.operands)
      found.push(`${type.name}[${type.operands.map((each) => printExpression(each))}]`);
    if (type.kind === "rec")
      for (const { name, roles = [], initial, guard } of type.variables ?? [])
        found.push(
          `${name}<${roles}> = ${printExpression(initial)}${guard ? ` if ${printExpression(guard)}` : ""}`,
        );
  }
  return found.sort();
}

const protocol = (body: string): string => `global protocol P(role A, role B) { ${body} }`;

describe("a refinement and an assertion mean the same", () => {
  test.each([
    ["x = 1 || x <> 2 && not true", "x == 1 || x != 2 && !true"],
    ["0 <= x < 10", "0 <= x && x < 10"],
    ["0 ≤ x ∧ ¬(x ≠ 3)", "0 <= x && !(x != 3)"],
    ["x-1 > -2*(x+3)", "x - 1 > -2 * (x + 3)"],
    ['len("a}") = x', 'len("a}") == x'],
  ])("%s", (written, meant) => {
    expect(dataIn(protocol(`m(x: int{${written}}) from A to B;`))).toEqual([`m(x) ${meant}`]);
    expect(dataIn(protocol(`m(x: int) from A to B; @'${written}'`))).toEqual([`m(x) ${meant}`]);
  });

  test("all those of a message must hold", () => {
    const text = protocol('m(x: int{x > 0}, bool, y: int{y > x}) from A to B @"y < 9";');
    expect(dataIn(text)).toEqual(["m(x,_,y) x > 0 && y > x && y < 9"]);
  });
});

describe("the variables of a loop", () => {
  test("nuScr's, where the refinement may use another name", () => {
    const text = protocol("rec X [n<A, B>: (v: int{v > 0}) = 3] { m() from A to B; continue X [n - 1]; }");
    expect(dataIn(text)).toEqual(["X[n - 1]", "n<A,B> = 3 if n > 0"]);
  });

  test("keep their values if none are given", () => {
    expect(dataIn(protocol('rec X @"<n := 3>" { m() from A to B; continue X; }'))).toEqual([
      "X[n]",
      "n<> = 3",
    ]);
  });

  test("nuScr's older parameters", () => {
    const text =
      'protocol P(role A, role B) (n: int, s: string) @"(1)" { m() from A to B; do P(A, B); @"(n + 1, s)" }';
    expect(dataIn(text)).toEqual(["P[n + 1,s]", "n<> = 1", 's<> = ""']);
  });

  test("a protocol's belong to the role that plays their keeper", () => {
    const text = `${protocol("m(k: int) from A to B; do Count(B, A); @'X[k]'")}
      aux global protocol Count(role X, role Y) @'X[n: int = 0] n >= 0' { m() from X to Y; do Count(X, Y); @'X[n + 1]' }`;
    expect(dataIn(text)).toEqual(["Count[k]", "Count[n + 1]", "n<B> = 0 if n >= 0"]);
  });
});

test.each(["deadline: 5s", "urgent", "even(x)", "", "42"])("the annotation @%j earns a warning", (text) => {
  const files = { "p.scr": protocol(`m(x: int) from A to B; @"${text}"`) };
  expect(faultsOf(files)).toEqual([`warning unknown-annotation: @"${text}"`]);
});

test("a refinement nested without end is an error", () => {
  const [fault] = faultsOf({ "p.scr": protocol(`m(x: int{${"(-".repeat(9000)}}) from A to B;`) });
  expect(fault).toMatch(/^too-deep/);
});
