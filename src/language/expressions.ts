import { unreachable } from "../support/index.js";
import type { ConstDeclaration, Expression, FunDeclaration } from "./terms.js";

export type Definition = ConstDeclaration | FunDeclaration;
export type Variable = Extract<Expression, { kind: "variable" }>;

/** The functions that need no declaration, with how many values each takes. A `fun` of the same name hides one. */
export const BUILT_INS = { len: 1, has: 1, contains: 2, startsWith: 2 } as const;

export type BuiltIn = keyof typeof BUILT_INS;

export function isBuiltIn(name: string): name is BuiltIn {
  return Object.hasOwn(BUILT_INS, name);
}

const definitions = new WeakMap<Expression, Definition>();

/** The `const` or `fun` that a name means. A guard thus keeps its meaning in a file that imports it. */
export function definitionOf(use: Expression): Definition | undefined {
  return definitions.get(use);
}

export function define(use: Expression, definition: Definition): void {
  definitions.set(use, definition);
}

/** The expressions directly inside one, in the order written. Those inside code are not among them. */
export function operandsOf(term: Expression): readonly Expression[] {
  switch (term.kind) {
    case "unary":
      return [term.operand];
    case "binary":
      return [term.left, term.right];
    case "call":
      return term.operands;
    case "if":
      return [term.condition, term.whenTrue, term.whenFalse];
    case "record":
      return term.fields.map(({ value }) => value);
    case "list":
      return term.items;
    case "access":
      return [term.target, term.key];
    case "int":
    case "float":
    case "string":
    case "bool":
    case "null":
    case "variable":
    case "abstraction":
      return [];
    default:
      return unreachable(term);
  }
}

/** An expression and all those inside it, in the order written. */
export function* subexpressionsOf(root: Expression): Generator<Expression> {
  const pending = [root];
  for (let term = pending.pop(); term; term = pending.pop()) {
    yield term;
    for (const operand of operandsOf(term).toReversed()) pending.push(operand);
  }
}

/** Each use of a name outside code, be it a variable's or a constant's. */
export function freeVariables(root: Expression): Variable[] {
  return [...subexpressionsOf(root)].filter((term) => term.kind === "variable");
}

/** The parts of `a && b && c`. */
export function conjunctsOf(term: Expression): Expression[] {
  return term.kind === "binary" && term.operator === "&&"
    ? [term.left, term.right].flatMap(conjunctsOf)
    : [term];
}

/** A copy in which each variable outside code has the name that `nameOf` gives. */
export function renamed(term: Expression, nameOf: (name: string) => string): Expression {
  const copy = withOperands(term, (operand) => renamed(operand, nameOf));
  const result = copy.kind === "variable" ? { ...copy, name: nameOf(copy.name) } : copy;
  const definition = definitionOf(term);
  if (definition) define(result, definition);
  return result;
}

function withOperands(term: Expression, change: (operand: Expression) => Expression): Expression {
  switch (term.kind) {
    case "unary":
      return { ...term, operand: change(term.operand) };
    case "binary":
      return { ...term, left: change(term.left), right: change(term.right) };
    case "call":
      return { ...term, operands: term.operands.map(change) };
    case "if":
      return {
        ...term,
        condition: change(term.condition),
        whenTrue: change(term.whenTrue),
        whenFalse: change(term.whenFalse),
      };
    case "record":
      return { ...term, fields: term.fields.map((field) => ({ ...field, value: change(field.value) })) };
    case "list":
      return { ...term, items: term.items.map(change) };
    case "access":
      return { ...term, target: change(term.target), key: change(term.key) };
    case "int":
    case "float":
    case "string":
    case "bool":
    case "null":
    case "variable":
    case "abstraction":
      return term;
    default:
      return unreachable(term);
  }
}

/** A variable, or a field or item of one at any depth. */
export function isPath(term: Expression): boolean {
  return term.kind === "access" ? isPath(term.target) : term.kind === "variable";
}
