// The types of the expressions in a global type, by the same inference that checks processes.
import {
  type BaseType,
  type Definition,
  definitionOf,
  type Expression,
  freeVariables,
  type LoopVariable,
  printExpression,
  printValueType,
  subexpressionsOf,
  type ValueType,
} from "../../language/index.js";
import { type Diagnostic, isError } from "../../support/index.js";
import { Context, TooIntricate } from "../check/context.js";
import { Expressions } from "../check/expressions.js";
import { Locals } from "../check/locals.js";
import { describeValue, misfitIn, valueOfType } from "../check/payloads.js";
import { integers } from "../check/ranges.js";
import { findScopes } from "../check/scopes.js";
import { int, type StaticValue } from "../check/values.js";
import { baseOf } from "../data/types.js";
import type { Facts, Inference } from "./facts.js";

const PLAIN_TYPES: readonly BaseType[] = ["int", "float", "bool", "string"];

export class Typing {
  readonly diagnostics: Diagnostic[] = [];
  private readonly inferred = new Map<LoopVariable, ValueType>();

  constructor(private readonly names: readonly string[]) {}

  /** A variable with no type has that of its first value. */
  readonly infer: Inference = ({ variable, value }, facts) => {
    let type = this.inferred.get(variable);
    if (!type) {
      const shapes = this.follow(
        value.expression,
        facts,
        (expressions, locals) => expressions.valueOf(value.expression, locals),
        [],
      );
      const name =
        PLAIN_TYPES.find((each) => shapes?.every(({ kind }) => kind === each) && shapes.length > 0) ?? "any";
      type = { kind: "base", name, span: variable.span };
      this.inferred.set(variable, type);
    }
    return type;
  };

  checkGuard(guard: Expression, facts: Facts): void {
    this.follow(guard, facts, (expressions, locals) => expressions.condition(guard, locals));
  }

  /** Whether a `nat` stays one depends on the guards, so that is left to the solver. */
  checkValue(expression: Expression, facts: Facts, name: string, type: ValueType): void {
    this.follow(expression, facts, (expressions, locals, context) => {
      const value = expressions.valueOf(expression, locals);
      const base = baseOf(type);
      const isCount = base.kind === "base" && base.name === "nat";
      const known = value.filter(({ kind }) => kind !== "data" && !(isCount && kind === "int"));
      if (!misfitIn(known, type)) return;
      const message = `${name} is ${printValueType(type, 60)}, but ${printExpression(expression, 40)} is ${describeValue(value)}`;
      context.fail("guard-type", message, expression.span);
    });
  }

  private follow<Result>(
    root: Expression,
    facts: Facts,
    run: (expressions: Expressions, locals: Locals, context: Context) => Result,
    diagnostics = this.diagnostics,
  ): Result | undefined {
    const definitions = definitionsBehind(root);
    const scopes = findScopes({
      consts: definitions.filter((each) => "value" in each),
      funs: definitions.filter((each) => "body" in each),
      processes: [],
    });
    const binders = new Map(scopes.binders);
    const locals = new Locals();
    for (const use of freeVariables(root)) {
      if (!this.names.includes(use.name) && definitionOf(use)) continue;
      const fact = facts[this.names.indexOf(use.name)];
      binders.set(use, use);
      locals.bind(use, fact ? loosely(valueOfType(fact.type, null)) : []);
    }
    const context = new Context(0, { ...scopes, binders });
    try {
      return run(new Expressions(context), locals, context);
    } catch (cause) {
      if (cause instanceof TooIntricate) return undefined;
      throw cause;
    } finally {
      for (const each of context.diagnostics())
        diagnostics.push(isError(each) ? { ...each, code: "guard-type" } : each);
    }
  }
}

function loosely(value: StaticValue): StaticValue {
  return value.map((shape) => (shape.kind === "int" ? { ...shape, ...int(integers) } : shape));
}

function definitionsBehind(root: Expression): Definition[] {
  const definitions = new Set<Definition>();
  const addFrom = (expression: Expression): void => {
    for (const term of subexpressionsOf(expression)) {
      const definition = definitionOf(term);
      if (definition) definitions.add(definition);
    }
  };
  addFrom(root);
  for (const definition of definitions) addFrom("value" in definition ? definition.value : definition.body);
  return [...definitions];
}
