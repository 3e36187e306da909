// The one evaluator: processes, guards and the debugger's expressions all run here.
import { grouped, jumpAfter, type Link, linkAt, unreachable } from "../../support/index.js";
import { Failure } from "./failure.js";
import type * as compiled from "./formula.js";
import { binary, fail, notBoolean, overflowed, unary } from "./operators.js";
import { build, callBuiltIn, isKey, notKey, read } from "./structures.js";
import type { Value } from "./value.js";

type Code = Extract<Value, { kind: "closure" }>["abstraction"];
type Formula = compiled.Formula<Code, Value>;
type Instruction = Formula[number];
type Callee = compiled.Callee<Code, Value>;

interface Binding extends Link<Binding> {
  readonly value: unknown;
}

type Environment = Binding | null;

/** Hears of each comparison and condition, of each divisor, and of each text or list that is searched. */
export type Watcher = (site: object, left: Value, right: Value) => void;

const MAX_CALLS = 5_000_000;
const MAX_CALL_DEPTH = 200_000;

interface Caller {
  readonly formula: Formula;
  readonly next: number;
  readonly environment: Environment;
  readonly callee: Callee;
  readonly caller: Caller | null;
  readonly depth: number;
}

/** Reused by every evaluation; none is ever under way while another starts. */
const operands: Value[] = [];

const NO_SLOTS: readonly Value[] = [];

/** Evaluates what `compileExpression` gave. A fault, such as comparing `null` with a number, is a `Failure`. */
export function evaluateWith(
  formula: Formula,
  slots: readonly (Value | undefined)[],
  watch?: Watcher,
): Value | Failure {
  return runFormula(formula, null, slots, watch);
}

/** A stack machine, so that a recursive `fun` meets a stated limit rather than the end of the call stack. */
export function runFormula(
  root: Formula,
  rootEnvironment: Environment,
  slots: readonly (Value | undefined)[] = NO_SLOTS,
  watch?: Watcher,
): Value | Failure {
  let formula = root;
  let environment = rootEnvironment;
  let frame: Caller | null = null;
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
        result = linkAt(environment, instruction.depth).value as Value;
        break;
      case "slot":
        result = slots[instruction.index] as Value;
        break;
      case "constant":
        result = instruction.value;
        break;
      case "closure":
        result = { kind: "closure", abstraction: instruction.abstraction, environment } as Value;
        break;
      case "unary":
        result = unary(instruction.operator, operands[top--] as Value, instruction.span);
        break;
      case "binary": {
        const right = operands[top--] as Value;
        const left = operands[top--] as Value;
        if (watch) watchBinary(watch, instruction, left, right);
        result = binary(instruction.operator, left, right, instruction.span);
        // A guard speaks of other programs' numbers, which do not overflow where those of a process do.
        if (result instanceof Failure && slots !== NO_SLOTS)
          result = overflowed(instruction.operator, left, right, instruction.span) ?? result;
        break;
      }
      case "read":
        result = read(operands[top--] as Value, instruction.keys);
        break;
      case "index": {
        const key = operands[top--] as Value;
        result = isKey(key) ? read(operands[top--] as Value, [key]) : notKey(key, instruction.span);
        break;
      }
      case "build":
        top -= instruction.count;
        result = build(
          instruction.keys,
          operands.slice(top + 1, top + 1 + instruction.count),
          instruction.span,
        );
        break;
      case "builtIn": {
        const second = operands[top--] as Value;
        const first = operands[top--] as Value;
        if (instruction.name === "contains" || instruction.name === "startsWith")
          watch?.(instruction, first, second);
        result = callBuiltIn(instruction.name, first, second, instruction.span);
        break;
      }
      case "fail":
        return fail(instruction.message, instruction.span);
      case "unless": {
        const condition = operands[top--] as Value;
        if (typeof condition !== "boolean") return notBoolean(condition, instruction.span);
        watch?.(instruction, condition, true);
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
          environment = bindArgument(environment, operands[top + index] as Value);
        formula = callee.body;
        next = 0;
        continue;
      }
      default:
        return unreachable(instruction);
    }
    if (result instanceof Failure) return result;
    operands[++top] = result;
  }
}

function watchBinary(watch: Watcher, site: Instruction & { op: "binary" }, left: Value, right: Value): void {
  if (site.operator === "/" || site.operator === "%") watch(site, right, 0);
  else if (!"+-*".includes(site.operator)) watch(site, left, right);
}

function bindArgument(previous: Environment, value: Value): Binding {
  return { depth: previous === null ? 1 : previous.depth + 1, previous, jump: jumpAfter(previous), value };
}

function neverReturns({ name }: Callee, depth: number): string {
  const [limit, unit] = depth > MAX_CALL_DEPTH ? [MAX_CALL_DEPTH, "nested calls"] : [MAX_CALLS, "calls"];
  return `${name} has not returned after ${grouped(limit)} ${unit}, which is the limit`;
}
