import {
  type BinaryOperator,
  type Expression,
  type Identifier,
  printExpression,
} from "../../language/index.js";
import { type Recursion, recurse } from "../../support/index.js";
import { type Context, TooIntricate } from "./context.js";
import { Frame } from "./frame.js";
import { binaryResult, unaryResult } from "./operators.js";
import { describeValue } from "./payloads.js";
import { isEmpty, naturals, restrict } from "./ranges.js";
import { Summaries } from "./summaries.js";
import { int, join, type Value } from "./values.js";

const MAX_CLOSURE_SIZE = 32;

type Comparisons = Partial<Record<BinaryOperator, BinaryOperator>>;
const negated: Comparisons = { "<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==" };
const mirrored: Comparisons = { "<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!=" };

/** Infers what expressions may give. A function has no declared type, so each call is followed. */
export class Expressions {
  private readonly summaries = new Summaries();

  constructor(private readonly context: Context) {}

  valueOf(expression: Expression, frame: Frame): Value {
    return recurse(this.infer(expression, frame));
  }

  /** Checks a condition. The result narrows the frame to one outcome, and returns how to undo that. */
  condition(expression: Expression, frame: Frame): (holds: boolean) => () => void {
    this.requireBool(expression, this.valueOf(expression, frame));
    return (holds) => this.assume(expression, holds, frame);
  }

  /** Whether the ranges of integers rule out this outcome of a condition that has just been inferred. */
  rulesOut(term: Expression, outcome: boolean, frame: Frame): boolean {
    if (term.kind === "unary") return this.rulesOut(term.operand, !outcome, frame);
    if (term.kind !== "binary") return false;
    if (term.operator === "&&" || term.operator === "||") {
      const sides = [term.left, term.right].map((side) => this.rulesOut(side, outcome, frame));
      return (term.operator === "&&") === outcome ? sides.includes(true) : !sides.includes(false);
    }
    const operator = outcome ? term.operator : negated[term.operator];
    const [left = [], right = []] = frame.compared.get(term) ?? [];
    if (!operator || !mirrored[operator] || left.length === 0) return false;
    return narrowed(left, operator, right).every((shape) => shape.kind === "int" && isEmpty(shape.range));
  }

  private *infer(term: Expression, frame: Frame): Recursion<Value> {
    const { context } = this;
    context.spend();
    switch (term.kind) {
      case "int":
        return [int({ min: term.value, max: term.value })];
      case "float":
      case "string":
      case "bool":
        return [{ kind: term.kind }];
      case "variable": {
        const binder = context.scopes.binders.get(term);
        if (binder) return frame.get(binder);
        const constant = context.consts.get(term.name);
        return constant ? yield this.call(constant.value, [], []) : [{ kind: "name" }];
      }
      case "unary": {
        const operand = yield this.infer(term.operand, frame);
        const results = operand.map((shape) => unaryResult(term.operator, shape));
        return this.resultOf(term, results, [operand]);
      }
      case "binary":
        return yield this.binary(term, frame);
      case "call": {
        const operands: Value[] = [];
        for (const operand of term.operands) operands.push(yield this.infer(operand, frame));
        const fun = context.funs.get(term.callee.name);
        return fun ? yield this.call(fun.body, fun.parameters, operands) : [];
      }
      case "if": {
        this.requireBool(term.condition, yield this.infer(term.condition, frame));
        const whenTrue = yield this.given(term.condition, true, term.whenTrue, frame);
        return join([...whenTrue, ...(yield this.given(term.condition, false, term.whenFalse, frame))]);
      }
      case "abstraction": {
        const captured = frame.pick(context.scopes.free.get(term));
        let size = 1;
        for (const shape of [...captured.values()].flat()) if (shape.kind === "closure") size += shape.size;
        if (size > MAX_CLOSURE_SIZE) throw new TooIntricate("it keeps wrapping code in more code");
        context.spend(captured.size + size);
        return [{ kind: "closure", abstraction: term, captured, size }];
      }
    }
  }

  private *binary(term: Expression & { kind: "binary" }, frame: Frame): Recursion<Value> {
    const { operator } = term;
    const left = yield this.infer(term.left, frame);
    const right = yield this.infer(term.right, frame);
    if (negated[operator]) frame.compared.set(term, [left, right]);
    const results = left.flatMap((a) => right.map((b) => binaryResult(operator, a, b)));
    const result = this.resultOf(term, results, [left, right]);
    const [larger, smaller] = this.bindersOf(term);
    if (operator !== "-" || !larger || !smaller || !frame.isAtLeast(larger, smaller)) return result;
    return narrowed(result, ">=", [int(naturals)]);
  }

  private call(body: Expression, parameters: readonly Identifier[], operands: Value[]): Recursion<Value> {
    return this.summaries.resultOf(body, operands, (values) =>
      this.infer(body, new Frame(parameters.map((binder, index) => [binder, values[index] ?? []]))),
    );
  }

  private *given(condition: Expression, holds: boolean, term: Expression, frame: Frame): Recursion<Value> {
    const forget = this.assume(condition, holds, frame);
    const value = yield this.infer(term, frame);
    forget();
    return value;
  }

  private assume(condition: Expression, outcome: boolean, frame: Frame): () => void {
    const forget = frame.checkpoint();
    const facts: [Expression, boolean][] = [[condition, outcome]];
    for (const [term, holds] of facts) {
      if (term.kind === "unary") facts.push([term.operand, !holds]);
      if (term.kind !== "binary") continue;
      if (term.operator === (holds ? "&&" : "||")) facts.push([term.left, holds], [term.right, holds]);
      const operator = holds ? term.operator : negated[term.operator];
      const mirror = operator && mirrored[operator];
      if (!operator || !mirror) continue;
      const [leftValue = [], rightValue = []] = frame.compared.get(term) ?? [];
      const [left, right] = this.bindersOf(term);
      if (left) frame.assumeValue(left, narrowed(frame.get(left), operator, rightValue));
      if (right) frame.assumeValue(right, narrowed(frame.get(right), mirror, leftValue));
      if (left && right && operator.startsWith(">")) frame.assumeAtLeast(left, right);
      if (left && right && operator.startsWith("<")) frame.assumeAtLeast(right, left);
    }
    return forget;
  }

  private bindersOf({ left, right }: Expression & { kind: "binary" }): (Identifier | undefined)[] {
    return [left, right].map((operand) => this.context.scopes.binders.get(operand));
  }

  private resultOf(term: Expression & { operator: string }, results: (Value | null)[], of: Value[]): Value {
    if (!results.includes(null)) return join(results.flatMap((result) => result ?? []));
    const message = `"${term.operator}" does not apply to ${of.map(describeValue).join(" and ")}`;
    this.context.fail("operand-type", message, term.span);
    return [];
  }

  private requireBool(term: Expression, value: Value): void {
    if (value.every(({ kind }) => kind === "bool" || kind === "data")) return;
    const message = `a condition must be bool, but ${printExpression(term, 40)} is ${describeValue(value)}`;
    this.context.fail("condition-type", message, term.span);
  }
}

function narrowed(value: Value, operator: BinaryOperator, [bound, ...others]: Value): Value {
  if (bound?.kind !== "int" || others.length > 0) return value;
  return value.map((shape) =>
    shape.kind === "int" ? int(restrict(shape.range, operator, bound.range)) : shape,
  );
}
