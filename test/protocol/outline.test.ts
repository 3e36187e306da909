import { expect, test } from "vitest";
import {
  loadProgram,
  outlineLines,
  outlinesOf,
  printLocalState,
  printRemaining,
  type Role,
} from "../../src/protocol/index.js";
import { loadText } from "../helpers/load.js";

function linesOf(text: string, name: string): string[] {
  const { main } = loadText(text);
  const role = main.roles.find((each) => each.name === name) as Role;
  return outlinesOf(main, role).flatMap((outline) => outlineLines(outline.title ?? main.name, outline));
}

const ASK = "global Ask(P, Q) = P -> Q : { again: do Ask(P, Q), enough: end }";

test("a call keeps its name, and is defined once however often it is made", () => {
  expect(linesOf(`global G = do Ask(A, B). B -> A : <int>. do Ask(A, B) ${ASK}`, "A")).toEqual([
    "G = do Ask(A, B). B?<int>. do Ask(A, B)",
    "Ask(A, B) = B+{again: do Ask(A, B), enough: end}",
  ]);
});

test("a loop around a call, and a call that begins with one", () => {
  const text = `global G = rec X. B -> A : <int>. do Twice(A, B). X
    global Twice(P, Q) = do Ask(P, Q). do Ask(Q, P) ${ASK}`;
  expect(linesOf(text, "A")).toEqual([
    "G = rec X. B?<int>. do Twice(A, B). X",
    "Twice(A, B) = do Ask(A, B). do Ask(B, A)",
    "Ask(A, B) = B+{again: do Ask(A, B), enough: end}",
    "Ask(B, A) = B&{again: do Ask(B, A), enough: end}",
  ]);
});

test("calls before, in and after parallel arms", () => {
  const text = `global G = do Ask(A, B). par { do Ask(A, B), do Ask(A, C) }. do Ask(A, C) ${ASK}`;
  expect(["A", "B", "C"].map((role) => linesOf(text, role)[0])).toEqual([
    "G = do Ask(A, B). par {do Ask(A, B), do Ask(A, C)}. do Ask(A, C)",
    "G = do Ask(A, B). do Ask(A, B)",
    "G = do Ask(A, C). do Ask(A, C)",
  ]);
});

test("a role sees only the calls that it takes part in", () => {
  expect(linesOf(`global G = do Ask(A, B). B -> C : <int> ${ASK}`, "C")).toEqual(["G = B?<int>. end"]);
});

test("a loop in a protocol that is called twice is not numbered", () => {
  const { main } = loadText(
    "global G = do L(A, B). do L(B, A)  global L(P, Q) = rec X. P -> Q : { m: X, n: Q -> P : <> }",
  );
  expect(printLocalState((main.roles[0] as Role).start)).not.toMatch(/_2|#/);
});

test("a monitor shows the call that it is in, and folds those to come", () => {
  const { start } = loadText(`global G = do Ask(A, B). do Ask(B, A) ${ASK}`).main.roles[0] as Role;
  expect(printRemaining(start, 200)).toBe("B+{again: do Ask(A, B). do Ask(B, A), enough: do Ask(B, A)}");
});

test("a long type is broken and indented", () => {
  const steps = ["first", "second", "third", "fourth"]
    .map((label) => `A -> B : ${label}_message(string)`)
    .join(". ");
  expect(linesOf(`global G = rec X. B -> A : { go: ${steps}. X, stop: A -> B : bye }`, "A")).toEqual([
    "G =",
    "  rec X.",
    "  B&{",
    "    go: B+first_message(string).",
    "      B+second_message(string).",
    "      B+third_message(string).",
    "      B+fourth_message(string).",
    "      X,",
    "    stop: B+bye. end",
    "  }",
  ]);
});

test.each(["three-buyer.mpst", "two-phase-commit.mpst", "smtp/smtp.mpst"])(
  "the broken types of %s read back as the same types",
  (name) => {
    const { main, module } = loadProgram(`fixtures/${name}`);
    const types = module.types.map((type) => `type ${type.name}`).join("\n");
    const processes = main.roles.map((role) => {
      const [whole] = outlinesOf(main, role);
      return `process ${role.name} = accept k(x : ${whole?.broken().join("\n")}). 0`;
    });
    const printed = (roles: readonly Role[]) => roles.map(({ start }) => printLocalState(start));
    expect(printed(loadText(`${types}\n${processes.join("\n")}`).main.roles)).toEqual(printed(main.roles));
  },
);
