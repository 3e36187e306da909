// Expressions, compiled for the stack machine of `evaluate.ts`.
import {
  type BinaryOperator,
  type BuiltIn,
  type Expression,
  isBuiltIn,
  type Variable,
} from "../../language/index.js";
import { type Span, unreachable } from "../../support/index.js";
import type { Key } from "./structures.js";
import { type Datum, float, NULL } from "./value.js";

/** `Code` is what the engine compiles an abstraction to. `Own` are the values that only it has. */
export type Formula<Code = never, Own = never> = readonly Instruction<Code, Own>[];

export type Instruction<Code = never, Own = never> =
  | { readonly op: "constant"; readonly value: Datum | Own }
  /** A binding of the environment. */
  | { readonly op: "variable"; readonly depth: number }
  /** One of the values that a guard is evaluated with. */
  | { readonly op: "slot"; readonly index: number }
  | { readonly op: "closure"; readonly abstraction: Code }
  | { readonly op: "unary"; readonly operator: "!" | "-"; readonly span: Span }
  | { readonly op: "binary"; readonly operator: BinaryOperator; readonly span: Span }
  | { readonly op: "call"; readonly callee: Callee<Code, Own>; readonly span: Span }
  | { readonly op: "builtIn"; readonly name: BuiltIn; readonly span: Span }
  | {
      readonly op: "build";
      readonly keys: readonly string[] | null;
      readonly count: number;
      readonly span: Span;
    }
  /** A whole path of constant keys at once. */
  | { readonly op: "read"; readonly keys: readonly Key[] }
  | { readonly op: "index"; readonly span: Span }
  /** Pops a boolean, and goes to `target` if it is false. */
  | { readonly op: "unless"; target: number; readonly span: Span }
  | { readonly op: "jump"; target: number }
  | { readonly op: "fail"; readonly message: string; readonly span: Span };

/** A `fun`, or a `const`: a function of no arguments whose value is kept. */
export interface Callee<Code = never, Own = never> {
  readonly name: string;
  readonly arity: number;
  body: Formula<Code, Own>;
  value: Datum | Own | undefined;
}

type Call = Extract<Expression, { kind: "call" }>;
type Abstraction = Extract<Expression, { kind: "abstraction" }>;

interface Names<Code, Own> {
  variable(use: Variable): Instruction<Code, Own>;
  /** Undefined for a built-in function. */
  callee(use: Call): Callee<Code, Own> | undefined;
}

/** Works through a list of what is left to do, so deep expressions need no deep calls. It yields for each piece of code. */
export function* emitFormula<Code, Own>(
  root: Expression,
  names: Names<Code, Own>,
): Generator<Abstraction, Formula<Code, Own>, Instruction<Code, Own>> {
  const out: Instruction<Code, Own>[] = [];
  const work: (Expression | Instruction<Code, Own> | (() => void))[] = [root];
  const landing = (from: { target: number }) => () => {
    from.target = out.length;
  };
  const stepsOf = (term: Exclude<Expression, Abstraction>): typeof work => {
    const { span } = term;
    switch (term.kind) {
      case "int":
      case "string":
      case "bool":
        return [{ op: "constant", value: term.value }];
      case "float":
        return [{ op: "constant", value: float(term.value) }];
      case "null":
        return [{ op: "constant", value: NULL }];
      case "variable":
        return [names.variable(term)];
      case "unary":
        return [term.operand, { op: "unary", operator: term.operator, span }];
      case "binary":
        if (term.operator === "&&" || term.operator === "||")
          return [shortCircuit(term.operator, term.left, term.right)];
        return [term.left, term.right, { op: "binary", operator: term.operator, span }];
      case "call": {
        const callee = names.callee(term);
        return callee ? [...term.operands, { op: "call", callee, span }] : builtIn(term);
      }
      case "if": {
        const unless = { op: "unless" as const, target: 0, span: term.condition.span };
        const jump = { op: "jump" as const, target: 0 };
        return [term.condition, unless, term.whenTrue, jump, landing(unless), term.whenFalse, landing(jump)];
      }
      case "record": {
        const keys = term.fields.map(({ name }) => name);
        return [...term.fields.map(({ value }) => value), { op: "build", keys, count: keys.length, span }];
      }
      case "list":
        return [...term.items, { op: "build", keys: null, count: term.items.length, span }];
      case "access": {
        const { target, keys } = constantPath(term);
        return keys.length > 0
          ? [target, { op: "read", keys }]
          : [term.target, term.key, { op: "index", span }];
      }
      default:
        return unreachable(term);
    }
  };
  for (let item = work.pop(); item; item = work.pop()) {
    if (typeof item === "function") item();
    else if ("op" in item) out.push(item);
    else if (item.kind === "abstraction") out.push(yield item);
    else for (const step of stepsOf(item).reverse()) work.push(step);
  }
  return out;
}

function builtIn({ callee: { name }, operands, span }: Call): (Expression | Instruction)[] {
  const [first, second] = operands;
  if (!isBuiltIn(name) || !first) return [{ op: "fail", message: `there is no function ${name}`, span }];
  const call: Instruction = { op: "builtIn", name, span };
  if (name !== "has") return [first, second ?? { op: "constant", value: NULL }, call];
  if (first.kind === "access") return [first.target, first.key, call];
  return [{ op: "fail", message: "has takes a field or an item", span }];
}

/** `a.b[0]` as `a` with the keys `"b"` and `0`. */
export function constantPath(term: Expression): { target: Expression; keys: Key[] } {
  const keys: Key[] = [];
  let target = term;
  for (; target.kind === "access"; target = target.target) {
    if (target.key.kind !== "string" && target.key.kind !== "int") break;
    if (typeof target.key.value === "bigint") break;
    keys.unshift(target.key.value);
  }
  return { target, keys };
}

/** `&&` and `||` as conditionals, which also makes sure that both operands are booleans. */
function shortCircuit(operator: "&&" | "||", left: Expression, right: Expression): Expression {
  const { span } = right;
  const yes: Expression = { kind: "bool", value: true, span };
  const no: Expression = { kind: "bool", value: false, span };
  const isBoolean = right.kind === "binary" && !"+-*/%".includes(right.operator);
  const second: Expression = isBoolean
    ? right
    : { kind: "if", condition: right, whenTrue: yes, whenFalse: no, span };
  const [whenTrue, whenFalse] = operator === "&&" ? [second, no] : [yes, second];
  return { kind: "if", condition: left, whenTrue, whenFalse, span };
}
