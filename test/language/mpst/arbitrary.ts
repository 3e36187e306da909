import fc from "fast-check";
import { PRECEDENCE } from "../../../src/language/mpst/operators.js";

const { constant, constantFrom, record } = fc;

const name = constantFrom(
  "a",
  "n'",
  "type",
  "from",
  "string",
  "end",
  "proc",
  "at",
  "λόγος",
  "μήνυμα",
  "値",
  "X",
);
const role = constantFrom("A", "B", "rec", "end", "choice", "global", "μάρτυς");
const loop = constantFrom("X", "Y");
const label = fc.oneof(
  constantFrom("ok", "250", "2a", "1e5", "accept", "end", "else", "type", "λx"),
  fc.string(),
);
const maybeLabel = fc.option(label, { freq: 3 });
const identifier = record({ name });

const few = <Item>(item: fc.Arbitrary<Item>, minLength = 0): fc.Arbitrary<Item[]> =>
  fc.array(item, { minLength, maxLength: 3 });
const node = (kind: string, fields: Record<string, fc.Arbitrary<unknown>> = {}): fc.Arbitrary<unknown> =>
  record({ kind: constant(kind), ...fields });
const oneOf = (...options: fc.Arbitrary<unknown>[]): fc.Arbitrary<unknown> =>
  fc.oneof({ maxDepth: 4, depthIdentifier: "term", depthSize: "large" }, ...options);

/** Terms without spans. The next round of a loop is `Z(…)`, so a process must be put inside `rec Z`. */
export const terms = fc.letrec((tie) => {
  const expression = tie("expression");
  const process = tie("process");
  const message = { label: maybeLabel, payload: few(tie("valueType")) };
  const branches = few(record({ peer: role, ...message, next: tie("localType") }), 1);
  const exchange = (ends: Record<string, fc.Arbitrary<string>>): fc.Arbitrary<unknown> =>
    node("exchange", { ...ends, ...message, next: tie("globalType") });
  return {
    valueType: oneOf(
      node("base", { name: constantFrom("int", "name", "any") }),
      node("named", { name: constantFrom("date", "type", "proc", "P@R"), definition: constant(null) }),
      node("proc", { parameter: tie("localType") }),
    ),
    localType: oneOf(
      node("end"),
      node("variable", { name: loop }),
      node("rec", { name: loop, body: tie("localType") }),
      node("send", { branches }),
      node("receive", { branches }),
    ),
    globalType: oneOf(
      node("end"),
      node("variable", { name: loop }),
      node("rec", { name: loop, body: tie("globalType") }),
      exchange({ from: role, to: role }),
      node("choice", { chooser: role, branches: few(tie("globalType"), 1) }),
      node("choice", {
        chooser: constant("A"),
        branches: few(exchange({ from: constant("A"), to: constant("B") }), 1),
      }),
    ),
    expression: oneOf(
      fc.oneof(
        node("variable", { name }),
        node("int", { value: fc.maxSafeNat() }),
        node("float", { value: fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }) }),
        node("string", {
          value: fc.string({ unit: fc.oneof(fc.string({ unit: "binary" }), constantFrom("\\", '"', "\0")) }),
        }),
        node("bool", { value: fc.boolean() }),
      ),
      node("unary", { operator: constantFrom("!", "-"), operand: expression }),
      node("binary", {
        operator: constantFrom(...Object.keys(PRECEDENCE)),
        left: expression,
        right: expression,
      }),
      node("call", { callee: identifier, operands: few(expression) }),
      node("if", { condition: expression, whenTrue: expression, whenFalse: expression }),
      node("abstraction", { parameter: fc.option(identifier, { freq: 2 }), body: process }),
    ),
    process: oneOf(
      node("inaction"),
      node("send", {
        endpoint: identifier,
        offers: few(record({ label: maybeLabel, values: few(expression), next: process }), 1),
      }),
      node("receive", {
        endpoint: identifier,
        cases: few(record({ label: maybeLabel, variables: few(identifier), next: process }), 1),
      }),
      node("parallel", { left: process, right: process }),
      node("rec", {
        name: loop,
        parameters: few(record({ variable: identifier, initial: expression })),
        body: process,
      }),
      node("continue", { name: constant("Z"), operands: few(expression) }),
      node("apply", { code: expression, argument: fc.option(identifier, { freq: 2 }) }),
      node("if", { condition: expression, whenTrue: process, whenFalse: process }),
      node("assert", { condition: expression, next: process }),
      node("new", { variable: identifier, next: process }),
    ),
  };
});
