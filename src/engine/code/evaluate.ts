import { grouped } from "../../support/index.js";
import { bindBriefly, type Environment, lookUp } from "../environment.js";
import { NO_VALUES, type Value } from "../values.js";
import type { Callee, Formula, Instruction } from "./code.js";
import { Failure } from "./failure.js";
import { binary, notBoolean, unary } from "./operators.js";

const MAX_CALLS = 5_000_000;
const MAX_CALL_DEPTH = 200_000;

interface Frame {
  readonly formula: Formula;
  readonly next: number;
  readonly environment: Environment;
  readonly callee: Callee;
  readonly caller: Frame | null;
  readonly depth: number;
}

/** Reused by every evaluation; none is ever under way while another starts. */
const operands: Value[] = [];

export function evaluate(formula: Formula, environment: Environment): Value | Failure {
  const first = formula[0] as Instruction;
  return formula.length === 1 && first.op === "variable"
    ? lookUp(environment, first.depth)
    : execute(formula, environment);
}

/** A stack machine, so that a recursive `fun` meets a stated limit rather than the end of the call stack. */
function execute(root: Formula, rootEnvironment: Environment): Value | Failure {
  let formula = root;
  let environment = rootEnvironment;
  let frame: Frame | null = null;
  let next = 0;
  let top = -1;
  let calls = 0;
  for (;;) {
    if (next === formula.length) {
      if (frame === null) return operands[top] as Value;
      if (frame.callee.arity === 0) frame.callee.value = operands[top];
      ({ formula, next, environment } = frame);
      frame = frame.caller;
      continue;
    }
    const instruction = formula[next++] as Instruction;
    let result: Value | Failure;
    switch (instruction.op) {
      case "variable":
        result = lookUp(environment, instruction.depth);
        break;
      case "constant":
        result = instruction.value;
        break;
      case "closure":
        result = { kind: "closure", abstraction: instruction.abstraction, environment };
        break;
      case "unary":
        result = unary(instruction.operator, operands[top--] as Value, instruction.span);
        break;
      case "binary":
        top -= 2;
        result = binary(
          instruction.operator,
          operands[top + 1] as Value,
          operands[top + 2] as Value,
          instruction.span,
        );
        break;
      case "unless": {
        const condition = operands[top--] as Value;
        if (typeof condition !== "boolean") return notBoolean(condition, instruction.span);
        if (!condition) next = instruction.target;
        continue;
      }
      case "jump":
        next = instruction.target;
        continue;
      case "call": {
        const { callee, span } = instruction;
        if (callee.value !== undefined) {
          result = callee.value;
          break;
        }
        const depth: number = (frame?.depth ?? 0) + 1;
        if (++calls > MAX_CALLS || depth > MAX_CALL_DEPTH)
          return new Failure("expression", neverReturns(callee, depth), span);
        frame = { formula, next, environment, callee, caller: frame, depth };
        environment = null;
        top -= callee.arity;
        for (let index = 1; index <= callee.arity; index++)
          environment = bindBriefly(environment, operands[top + index] as Value);
        formula = callee.body;
        next = 0;
        continue;
      }
    }
    if (result instanceof Failure) return result;
    operands[++top] = result;
  }
}

function neverReturns({ name }: Callee, depth: number): string {
  const [limit, unit] = depth > MAX_CALL_DEPTH ? [MAX_CALL_DEPTH, "nested calls"] : [MAX_CALLS, "calls"];
  return `${name} has not returned after ${grouped(limit)} ${unit}, which is the limit`;
}

export function evaluateAll(
  formulas: readonly Formula[],
  environment: Environment,
): readonly Value[] | Failure {
  if (formulas.length === 0) return NO_VALUES;
  if (formulas.length === 1) {
    // The usual case, and V8 makes a literal faster than a sized array.
    const only = evaluate(formulas[0] as Formula, environment);
    return only instanceof Failure ? only : [only];
  }
  // Sized up front: messages keep this array for the whole run, and a grown one holds spare room.
  const values = new Array<Value>(formulas.length);
  for (let index = 0; index < formulas.length; index++) {
    const value = evaluate(formulas[index] as Formula, environment);
    if (value instanceof Failure) return value;
    values[index] = value;
  }
  return values;
}
