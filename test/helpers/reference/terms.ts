// Terms by substitution. It shares the parser and the projection with the product, and nothing of its engine.
import type { Module, ValueType } from "../../../src/language/terms.js";

// biome-ignore lint/suspicious/noExplicitAny: syntax trees with values substituted into them
export type Term = any;

export type Value =
  | { kind: "int" | "float"; value: number }
  | { kind: "string"; value: string }
  | { kind: "bool"; value: boolean }
  | { kind: "name"; value: string }
  /** Null, a list or a record. */
  | { kind: "data"; value: Term }
  | { kind: "endpoint"; monitor: string }
  | { kind: "code"; abstraction: Term };

export class Stuck extends Error {}

type Rewrite = (term: Term) => Term | undefined;

/** Values and the loops that `again` returns to are closed, so no rewrite enters them. */
function rewrite(term: Term, change: Rewrite): Term {
  if (Array.isArray(term)) return term.map((item) => rewrite(item, change));
  if (typeof term !== "object" || term === null || term.kind === "value") return term;
  return change(term) ?? within(term, change);
}

function within(term: Term, change: Rewrite, except: string[] = []): Term {
  const kept = ["span", "loop", ...except];
  return Object.fromEntries(
    Object.entries(term).map(([key, part]) => [key, kept.includes(key) ? part : rewrite(part, change)]),
  );
}

function boundBy(term: Term): Term[] {
  if (term.kind === "rec") return term.parameters.map((parameter: Term) => parameter.variable);
  if (term.kind === "new" || term.kind === "let") return [term.variable];
  return term.variables ?? (term.parameter ? [term.parameter] : []);
}

export function substitute(term: Term, name: string, value: Value): Term {
  const literal = { kind: "value", value };
  const change: Rewrite = (part) => {
    if (part.kind === "variable" && part.name === name) return literal;
    if (boundBy(part).some((binder) => binder.name === name)) return within(part, change, ["next", "body"]);
    const key = ["endpoint", "argument"].find((field) => part[field]?.name === name);
    return key && { ...within(part, change), [key]: literal };
  };
  return rewrite(term, change);
}

export function substituteAll(term: Term, binders: Term[], values: Value[]): Term {
  return binders.reduceRight((result, binder, index) => substitute(result, binder.name, values[index]), term);
}

/** Unfolds `rec`, `new` and `let`, which are not steps, until an action shows. */
export function unfold(term: Term, module: Module): Term {
  if (term.kind === "new")
    return unfold(substitute(term.next, term.variable.name, { kind: "name", value: "fresh" }), module);
  if (term.kind === "let")
    return unfold(substitute(term.next, term.variable.name, evaluate(term.value, module)), module);
  if (term.kind !== "rec" && term.kind !== "again") return term;
  const loop = term.loop ?? term;
  const operands = term.operands ?? term.parameters.map((parameter: Term) => parameter.initial);
  const values = operands.map((operand: Term) => evaluate(operand, module));
  const tie: Rewrite = (part) => {
    if (part.kind === "rec" && part.name === loop.name) return within(part, tie, ["body"]);
    if (part.kind === "continue" && part.name === loop.name)
      return { kind: "again", loop, operands: rewrite(part.operands, tie) };
  };
  return unfold(rewrite(substituteAll(loop.body, boundBy(loop), values), tie), module);
}

/** Whether the endpoint occurs anywhere in a term or value, code and loops included. */
export function mentions(term: Term, monitor: string): boolean {
  if (typeof term !== "object" || term === null) return false;
  if (term.kind === "endpoint") return term.monitor === monitor;
  return Object.entries(term).some(([key, part]) => {
    if (key === "loop") return mentions((part as Term).body, monitor);
    return key !== "span" && mentions(part, monitor);
  });
}

export function evaluate(term: Term, module: Module): Value {
  switch (term.kind) {
    case "value":
      return term.value;
    case "null":
      return fromData(null);
    case "list":
      return fromData(term.items.map((item: Term) => dataOf(item, module)));
    case "record":
      return fromData(
        Object.fromEntries(term.fields.map(({ name, value }: Term) => [name, dataOf(value, module)])),
      );
    case "access":
      return fromData(dataOf(term.target, module)?.[dataOf(term.key, module)] ?? null);
    case "abstraction":
      return { kind: "code", abstraction: term };
    case "variable": {
      const constant = module.consts.find(({ name }) => name === term.name);
      return constant ? evaluate(constant.value, module) : { kind: "name", value: term.name };
    }
    case "call": {
      const fun: Term = module.funs.find(({ name }) => name === term.callee.name);
      const values = term.operands.map((operand: Term) => evaluate(operand, module));
      if (!fun && values[0].value?.length === undefined) throw new Stuck();
      if (!fun) return fromData(values[0].value.length);
      return evaluate(substituteAll(fun.body, fun.parameters, values), module);
    }
    case "if":
      return evaluate(truth(term.condition, module) ? term.whenTrue : term.whenFalse, module);
    case "unary":
      if (term.operator === "!") return { kind: "bool", value: !truth(term.operand, module) };
      return operate("-", { kind: "int", value: 0 }, evaluate(term.operand, module));
    case "binary":
      if (term.operator === "&&")
        return { kind: "bool", value: truth(term.left, module) && truth(term.right, module) };
      if (term.operator === "||")
        return { kind: "bool", value: truth(term.left, module) || truth(term.right, module) };
      return operate(term.operator, evaluate(term.left, module), evaluate(term.right, module));
    default:
      return { kind: term.kind, value: term.value };
  }
}

const dataOf = (term: Term, module: Module): Term => (evaluate(term, module) as Term).value;

function fromData(value: Term): Value {
  const kinds: Term = { object: "data", boolean: "bool", string: "string" };
  return { kind: kinds[typeof value] ?? (Number.isInteger(value) ? "int" : "float"), value };
}

export function truth(term: Term, module: Module): boolean {
  const value = evaluate(term, module);
  if (value.kind !== "bool") throw new Stuck();
  return value.value;
}

function operate(operator: string, left: Term, right: Term): Value {
  const [a, b] = [left.value, right.value];
  if (operator === "==" || operator === "!=")
    return { kind: "bool", value: (a === b) === (operator === "==") };
  if (operator === "+" && Array.isArray(a) && Array.isArray(b)) return fromData([...a, ...b]);
  const strings = left.kind === "string" && right.kind === "string";
  if (!strings && (typeof a !== "number" || typeof b !== "number")) throw new Stuck();
  const order = { "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[operator];
  if (order !== undefined) return { kind: "bool", value: order };
  if (strings && operator === "+") return { kind: "string", value: a + b };
  const value = { "+": a + b, "-": a - b, "*": a * b, "/": a / b, "%": a % b }[operator];
  if (strings || !Number.isFinite(value)) throw new Stuck();
  if (left.kind === "float" || right.kind === "float") return { kind: "float", value: value + 0 };
  if (!Number.isSafeInteger(Math.trunc(value))) throw new Stuck();
  return { kind: "int", value: Math.trunc(value) + 0 };
}

export function fits(value: Value, type: ValueType): boolean {
  if (value.kind === "endpoint" || type.kind === "chan")
    return value.kind === "endpoint" && type.kind === "chan";
  if (type.kind === "named") return type.definition ? fits(value, type.definition) : value.kind !== "code";
  if (type.kind === "proc") return value.kind === "code";
  const data = (value as Term).value;
  if (type.kind === "literal") return data === type.value;
  if (type.kind === "union") return type.options.some((option) => fits(value, option));
  if (type.kind === "list")
    return Array.isArray(data) && data.every((item) => fits(fromData(item), type.item));
  if (type.kind === "record")
    return (
      data?.constructor === Object &&
      type.fields.every((field) =>
        field.name in data ? fits(fromData(data[field.name]), field.type) : field.optional,
      )
    );
  if (value.kind === "int" && (type.name === "float" || (type.name === "nat" && value.value >= 0)))
    return true;
  return type.name === "any" || type.name === value.kind;
}
