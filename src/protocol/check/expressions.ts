import {
  type BinaryOperator,
  type BuiltIn,
  type Expression,
  type Identifier,
  isBuiltIn,
  printExpression,
} from "../../language/index.js";
import { didYouMean, type Recursion, recurse, type Span } from "../../support/index.js";
import { type Context, TooIntricate } from "./context.js";
import { Locals } from "./locals.js";
import { binaryResult, unaryResult } from "./operators.js";
import { describeValue, misfitIn } from "./payloads.js";
import { isEmpty, naturals, rangeOf, restrict } from "./ranges.js";
import { asPart, builtInResult, isData, partResult } from "./structures.js";
import { Summaries } from "./summaries.js";
import { type Field, int, join, type StaticValue } from "./values.js";

const MAX_CLOSURE_SIZE = 32;

type Comparisons = Partial<Record<BinaryOperator, BinaryOperator>>;
const negated: Comparisons = { "<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==" };
const mirrored: Comparisons = { "<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!=" };

/** Infers what expressions may give. A function has no declared type, so each call is followed. */
export class Expressions {
  private readonly summaries = new Summaries();

  constructor(private readonly context: Context) {}

  valueOf(expression: Expression, locals: Locals): StaticValue {
    return recurse(this.infer(expression, locals));
  }

  /** Checks a condition. The result narrows the locals to one outcome, and returns how to undo that. */
  condition(expression: Expression, locals: Locals): (holds: boolean) => () => void {
    this.requireBool(expression, this.valueOf(expression, locals));
    return (holds) => this.assume(expression, holds, locals);
  }

  /** Whether the ranges of integers rule out this outcome of a condition that has just been inferred. */
  rulesOut(term: Expression, outcome: boolean, locals: Locals): boolean {
    if (term.kind === "unary") return this.rulesOut(term.operand, !outcome, locals);
    if (term.kind !== "binary") return false;
    if (term.operator === "&&" || term.operator === "||") {
      const sides = [term.left, term.right].map((side) => this.rulesOut(side, outcome, locals));
      return (term.operator === "&&") === outcome ? sides.includes(true) : !sides.includes(false);
    }
    const operator = outcome ? term.operator : negated[term.operator];
    const [left = [], right = []] = locals.compared.get(term) ?? [];
    if (!operator || !mirrored[operator] || left.length === 0) return false;
    return narrowed(left, operator, right).every((shape) => shape.kind === "int" && isEmpty(shape.range));
  }

  private *infer(term: Expression, locals: Locals): Recursion<StaticValue> {
    const { context } = this;
    context.spend();
    switch (term.kind) {
      case "int":
        return [int(rangeOf(term.value))];
      case "float":
      case "null":
        return [{ kind: term.kind }];
      case "string":
      case "bool":
        return [{ kind: term.kind, is: term.value }];
      case "record": {
        const fields = new Map<string, Field>();
        for (const { name, value } of term.fields)
          fields.set(name, { value: yield this.part(value, locals), optional: false });
        return [{ kind: "record", fields, closed: true }];
      }
      case "list": {
        const items: StaticValue[] = [];
        for (const item of term.items) items.push(yield this.part(item, locals));
        return [{ kind: "list", item: asPart(items.flat()) }];
      }
      case "access":
        return yield this.access(term, locals);
      case "variable": {
        const binder = context.binderOf(term);
        if (binder) return locals.get(binder);
        const constant = context.constOf(term);
        return constant ? yield this.call(constant.value, [], []) : [{ kind: "name" }];
      }
      case "unary": {
        const operand = yield this.infer(term.operand, locals);
        const results = operand.map((shape) => unaryResult(term.operator, shape));
        return this.resultOf(term, results, [operand]);
      }
      case "binary":
        return yield this.binary(term, locals);
      case "call": {
        const { name } = term.callee;
        const fun = context.funOf(term);
        if (!fun && isBuiltIn(name)) return yield this.builtIn(name, term, locals);
        const operands: StaticValue[] = [];
        for (const operand of term.operands) operands.push(yield this.infer(operand, locals));
        return fun ? yield this.call(fun.body, fun.parameters, operands) : [];
      }
      case "if": {
        this.requireBool(term.condition, yield this.infer(term.condition, locals));
        const whenTrue = yield this.given(term.condition, true, term.whenTrue, locals);
        return join([...whenTrue, ...(yield this.given(term.condition, false, term.whenFalse, locals))]);
      }
      case "abstraction": {
        const captured = locals.pick(context.scopes.free.get(term));
        let size = 1;
        for (const shape of [...captured.values()].flat()) if (shape.kind === "closure") size += shape.size;
        if (size > MAX_CLOSURE_SIZE) throw new TooIntricate("it keeps wrapping code in more code");
        context.spend(captured.size + size);
        return [{ kind: "closure", abstraction: term, captured, size }];
      }
    }
  }

  private *part(term: Expression, locals: Locals): Recursion<StaticValue> {
    const value = yield this.infer(term, locals);
    if (value.every(isData)) return asPart(value);
    this.context.fail(
      "operand-type",
      `a record or a list holds only data, not ${describeValue(value)}`,
      term.span,
    );
    return [];
  }

  /** Of a union, it is enough that one option has the part: a condition may have ruled the others out. */
  private *access(term: Expression & { kind: "access" }, locals: Locals): Recursion<StaticValue> {
    const target = yield this.infer(term.target, locals);
    const key = yield this.infer(term.key, locals);
    const results = target.flatMap((shape) => key.map((each) => partResult(shape, each)));
    if (results.length === 0 || results.some((result) => result))
      return optionsOf(results, target.length > 1);
    const part = `${key[0]?.kind === "string" ? "field" : "item"} ${printExpression(term.key, 40)}`;
    const names = target.flatMap((shape) => (shape.kind === "record" ? [...shape.fields.keys()] : []));
    const hint = term.key.kind === "string" ? didYouMean(term.key.value, names) : undefined;
    this.context.fail(
      "operand-type",
      `${printExpression(term.target, 40)} is ${describeValue(target)}, which has no ${part}`,
      term.span,
      hint,
    );
    return [];
  }

  private *builtIn(
    name: BuiltIn,
    { operands, span }: Expression & { kind: "call" },
    locals: Locals,
  ): Recursion<StaticValue> {
    const values: StaticValue[] = [];
    for (const operand of operands)
      values.push(
        yield this.infer(name === "has" && operand.kind === "access" ? operand.target : operand, locals),
      );
    if (name === "has") return [{ kind: "bool" }];
    const [first = []] = values;
    return this.resultOf(
      { operator: name, span },
      first.map((shape) => builtInResult(name, shape)),
      [first],
    );
  }

  private *binary(term: Expression & { kind: "binary" }, locals: Locals): Recursion<StaticValue> {
    const { operator } = term;
    const left = yield this.infer(term.left, locals);
    const right = yield this.infer(term.right, locals);
    if (negated[operator]) locals.compared.set(term, [left, right]);
    const results = left.flatMap((a) => right.map((b) => binaryResult(operator, a, b)));
    const result = this.resultOf(term, results, [left, right]);
    const [larger, smaller] = this.bindersOf(term);
    if (operator !== "-" || !larger || !smaller || !locals.isAtLeast(larger, smaller)) return result;
    return narrowed(result, ">=", [int(naturals)]);
  }

  private call(
    body: Expression,
    parameters: readonly Identifier[],
    operands: StaticValue[],
  ): Recursion<StaticValue> {
    return this.summaries.resultOf(body, operands, (values) =>
      this.infer(body, new Locals(parameters.map((binder, index) => [binder, values[index] ?? []]))),
    );
  }

  private *given(
    condition: Expression,
    holds: boolean,
    term: Expression,
    locals: Locals,
  ): Recursion<StaticValue> {
    const forget = this.assume(condition, holds, locals);
    const value = yield this.infer(term, locals);
    forget();
    return value;
  }

  private assume(condition: Expression, outcome: boolean, locals: Locals): () => void {
    const forget = locals.checkpoint();
    const facts: [Expression, boolean][] = [[condition, outcome]];
    for (const [term, holds] of facts) {
      if (term.kind === "unary") facts.push([term.operand, !holds]);
      if (term.kind !== "binary") continue;
      if (term.operator === (holds ? "&&" : "||")) facts.push([term.left, holds], [term.right, holds]);
      const operator = holds ? term.operator : negated[term.operator];
      const mirror = operator && mirrored[operator];
      if (!operator || !mirror) continue;
      const [leftValue = [], rightValue = []] = locals.compared.get(term) ?? [];
      const [left, right] = this.bindersOf(term);
      if (left) locals.assumeValue(left, narrowed(locals.get(left), operator, rightValue));
      if (right) locals.assumeValue(right, narrowed(locals.get(right), mirror, leftValue));
      if (left && right && operator.startsWith(">")) locals.assumeAtLeast(left, right);
      if (left && right && operator.startsWith("<")) locals.assumeAtLeast(right, left);
    }
    return forget;
  }

  private bindersOf({ left, right }: Expression & { kind: "binary" }): (Identifier | undefined)[] {
    return [left, right].map((operand) => this.context.binderOf(operand));
  }

  private resultOf(
    term: { operator: string; span: Span },
    results: (StaticValue | null)[],
    of: StaticValue[],
  ): StaticValue {
    // What came in a union is narrowed by conditions that this check does not follow.
    const isUnion = of.flat().some(({ isOption }) => isOption);
    if (isUnion ? results.some((result) => result) : !results.includes(null))
      return optionsOf(results, isUnion);
    const message = `"${term.operator}" does not apply to ${of.map(describeValue).join(" and ")}`;
    this.context.fail("operand-type", message, term.span);
    return [];
  }

  private requireBool(term: Expression, value: StaticValue): void {
    if (
      !misfitIn(
        value.filter(({ kind }) => kind !== "data"),
        { kind: "base", name: "bool", span: term.span },
      )
    )
      return;
    const message = `a condition must be bool, but ${printExpression(term, 40)} is ${describeValue(value)}`;
    this.context.fail("condition-type", message, term.span);
  }
}

function optionsOf(results: readonly (StaticValue | null)[], isOption: boolean): StaticValue {
  const value = join(results.flatMap((result) => result ?? []));
  return isOption ? value.map((shape) => ({ ...shape, isOption })) : value;
}

function narrowed(
  value: StaticValue,
  operator: BinaryOperator,
  [bound, ...others]: StaticValue,
): StaticValue {
  if (bound?.kind !== "int" || others.length > 0) return value;
  return value.map((shape) =>
    shape.kind === "int" ? { ...shape, range: restrict(shape.range, operator, bound.range) } : shape,
  );
}
