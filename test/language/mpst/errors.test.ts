import { describe, expect, it } from "vitest";
import { codesOf, errorsOf, HEAD, resolved } from "./helpers.js";

describe("one slip gives one error", () => {
  it.each([
    ["global G = A -> B : <int>\n  B -> A : <int>", "2:3 expected `.` but found `B`"],
    ["global G = A -> B <int>. B -> A : <int>", "1:19 expected `:` but found `<`"],
    ["global G = A B : <int>", "1:14 expected `->` but found `B`"],
    ["global G = A -> B : {a: end b: end}", "1:29 expected `,` but found `b`"],
    ["global G = A -> B : {a: A -> B : c", "1:35 expected `.`, `,` or `}` but found the end of the input"],
    ["global G = A -> B : {}", "1:22 expected `<` or a label but found `}`"],
    ["global G = A -> B : ok. end.", "1:28 expected a declaration but found `.` (nothing follows `end`)"],
    [
      "global G = A -> B : ok\nproces P = 0",
      '2:1 expected `.` or a declaration but found `proces` (did you mean "process"?)',
    ],
    ["globl G = A -> B : ok\nprocess P = accept k(x : G @ A). 0", "1:1 expected a declaration"],
    ["global G = A -> B : ok /* open\ntype T", "1:24 this comment is never closed"],
    ["global G = A -> B : <int> $$$ . end", '1:27 unexpected character "$"'],
    [`${HEAD}x!<"a>. x?(y).\n x!<y>\nconst c = "b"`, "2:38 this string is never closed"],
    [`${HEAD}x!<"a\\q">`, "2:40 unknown escape `\\q`"],
    [`${HEAD}x!<1 > 2>`, "a comparison with `>` needs parentheses"],
    [`${HEAD}x?(a. x!<a>. 0`, "2:39 expected `,` or `)` but found `.`"],
    [`${HEAD}if 1 = 1 then x!<1>. 0 else 0`, "2:40 expected `then` but found `=` (compare with `==`)"],
    [`${HEAD}if true x!<1>. x!<2> else 0`, "2:43 expected `then` but found `x`"],
    [`${HEAD}if true then x!<1>`, "expected `.` or `else` but found the end of the input"],
    [`${HEAD}x!<\\y. y?>. 0`, "expected `(` but found `>`"],
    [`${HEAD}x!<1>.\nconst c = 1`, "2:41 expected a process but found the next declaration, `const`"],
    [`${HEAD}x!<f(1)>\nfun f(a b) = a`, "3:9 expected `,` or `)` but found `b`"],
    [`${HEAD}((x!<1> | 0)`, "expected `)` but found the end of the input"],
    ["", "1:1 the file is empty"],
    ["// nothing\n", "1:1 the file holds only comments"],
    ["const a = 1", "1:1 the file declares no global type"],
  ])("%j", (text, error) => {
    expect(errorsOf(text)).toEqual([expect.stringContaining(error)]);
  });
});

it("finds every slip, within a declaration and across them", () => {
  const errors = errorsOf(`global G =
    A -> B : <int.
    B -> A <int>.
    A -> B : { a: B -> : x, b: B -> A : (int) }
  global H = A -> B : <nothing>
  process P = request k(x : G @ A). x!<1 +>. x?(2)`);
  expect(errors.map((error) => error.split(":")[0])).toEqual(["2", "3", "4", "4", "6", "6", "5"]);
});

it("moves on when both branches of a conditional are broken", () => {
  expect(errorsOf(`${HEAD}if true then - else !1`)).toEqual([
    "2:48 expected a process but found `-`",
    "2:55 expected a process but found `!`",
  ]);
});

describe("names", () => {
  it.each([
    ["type price = int global G = A -> B : <prize>", 'unknown type "prize" (did you mean "price"?)'],
    ["global G = A -> B : <boolean>", 'did you mean "bool"?'],
    ["global G = rec Loop. A -> B : a. Lop", 'did you mean "Loop"?'],
    ["global G = A -> B : <proc(A!<int>. X)>", 'unknown recursion variable "X"'],
    [`${HEAD}x?(total). x!<totl>`, 'unknown variable "totl" (did you mean "total"?)'],
    [`${HEAD}x |> {a(n): 0, b: x!<n>}`, 'unknown variable "n"'],
    [`${HEAD}y!<1>`, 'unknown variable "y"'],
    [`${HEAD}x!<doubel(1)> fun double(n) = n * 2`, 'unknown function "doubel" (did you mean "double"?)'],
    [`${HEAD}x!<f(1, 2)> fun f(n) = n`, 'the function "f" takes 1 value but is given 2'],
    [`${HEAD}rec X(n = 0). x!<n>. X`, 'the loop "X" takes 1 value but is given 0'],
    [`${HEAD}rec Loop(n = 0). x!<n>. Lop(n)`, 'did you mean "Loop"?'],
    [`${HEAD}rec X(n = n). 0`, 'unknown variable "n"'],
    [`${HEAD}x?(code). code`, "`code(*)`"],
    [`${HEAD}0 process Q = accept k(y : H @ B). 0`, 'unknown global type "H"'],
    [`${HEAD}0 process Q = accept k(y : G @ C). 0`, 'has no role "C" (its roles are A, B)'],
    [`${HEAD}0 process P = accept k(y : G @ B). 0`, 'the process "P" is declared twice'],
    [`${HEAD}0 global G = A -> B : a`, 'the global type "G" is declared twice'],
    [`${HEAD}0 fun f(a, a) = 1`, 'the variable "a" is declared twice'],
    [`${HEAD}x |> {a: 0, a: 0}`, 'the label "a" is repeated'],
    ["global G = A -> {B, A} : <int>", 'the role "A" sends to itself'],
    ["global G = A -> A : {a: end, b: end}", '1:12 the role "A" sends to itself'],
    ["global G = rec X. rec Y. X", "unguarded recursion"],
    ["global G = H global H = rec X. G", "(G -> H -> G)"],
    ["global G = A -> B : <proc(rec X. X)>", "unguarded recursion"],
    [`${HEAD}rec X. new n. rec Y. X`, "unguarded recursion"],
    [`${HEAD}0 const a = f(1) fun f(n) = b const b = a`, "in terms of itself: a -> b -> a"],
    [`${HEAD}0 type T = U type U = proc(A!<T>)`, "in terms of itself: T -> U -> T"],
    ['import "types.scr"', "neither this file nor its imports declare a global type"],
  ])("%s", (text, error) => {
    expect(errorsOf(text)).toEqual([expect.stringContaining(error)]);
  });

  it.each([
    "global G = rec X. A -> B : hi. rec Y. X",
    "global G = A -> B : a. H global H = B -> C : {b: G, c: end} process P = accept k(x : G @ C). 0",
    `${HEAD}x?(wrong). x?(_, _). x <| way`,
    `${HEAD}x!<k>. new n. x!<n>`,
    `${HEAD}rec X. if true then X else (X | 0)`,
    `${HEAD}x!<even(2)> fun even(n) = n == 0 || odd(n - 1) fun odd(n) = n != 0 && even(n - 1)`,
    `${HEAD}again(*) const again = {{ again(*) }}`,
  ])("accepts %s", (text) => {
    expect(errorsOf(text)).toEqual([]);
  });

  it("ties aliases to their definitions", () => {
    const { globals } = resolved("global G = A -> B : <a, c> type a = b type b = int type c").declarations;
    expect(globals[0]?.body).toMatchObject({
      payload: [
        { definition: { name: "b", definition: { kind: "base", name: "int" } } },
        { definition: null },
      ],
    });
  });

  it("keeps the parts of an imported global type apart from the file's own", () => {
    const library = resolved("global Lib = A -> B : a. Rest global Rest = A -> B : theirs").declarations;
    const { declarations, diagnostics } = resolved(
      "global G = A -> B : {l: Lib, r: Rest} global Rest = A -> B : ours",
      {
        globals: library.globals.slice(0, 1),
        types: [],
      },
    );
    expect(diagnostics).toEqual([]);
    expect(Object.fromEntries(declarations.globals[0]?.parts ?? [])).toMatchObject({
      Lib: { next: { name: "Lib·Rest" } },
      Lib·Rest: { label: "theirs" },
      Rest: { label: "ours" },
    });
  });
});

it.each(["const a = +\n", "const a = b\n", "$ "])("stops after a hundred errors of %j", (line) => {
  const codes = codesOf(`global G = end\n${line.repeat(5000)}`);
  expect(codes).toHaveLength(101);
  expect(codes.at(-1)).toBe("too-many-errors");
});
