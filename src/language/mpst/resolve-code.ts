import { error, type Recursion, recurse, unreachable } from "../../support/index.js";
import { BUILT_INS, type Definition, define, isBuiltIn, operandsOf } from "../expressions.js";
import { gatheredBy } from "../gathered.js";
import type {
  ConstDeclaration,
  Declarations,
  Expression,
  FunDeclaration,
  Identifier,
  Process,
} from "../terms.js";
import { describeCycle, searchGraph } from "./cycles.js";
import { checkExpressionDepth } from "./depth.js";
import { type Findings, named, Scope, unguardedRecursion } from "./scope.js";

/** Checks the names in constants, functions and processes. */
export class CodeResolver {
  private readonly consts: ReadonlyMap<string, ConstDeclaration>;
  private readonly funs: ReadonlyMap<string, FunDeclaration>;
  private readonly sharedNames: ReadonlySet<string>;
  private readonly variables = new Scope<true>();
  /** `actions` is how many had passed at the `rec`. */
  private readonly loops = new Scope<{
    readonly arity: number;
    readonly actions: number;
    readonly arms: number;
  }>();
  /** How many arms of a `par` are open. */
  private arms = 0;
  /** What evaluating the present definition needs at once. Code needs nothing until it is applied. */
  private needs = new Set<Definition>();
  private insideCode = 0;
  /** Which variables a guard can see depends on the way to it, so the protocol's own check finds the unbound ones. */
  private insideType = false;

  constructor(
    private readonly declarations: Declarations,
    private readonly findings: Findings,
  ) {
    this.consts = findings.distinct("the constant", declarations.consts);
    this.funs = findings.distinct("the function", declarations.funs);
    this.sharedNames = new Set(declarations.processes.map(({ sharedName }) => sharedName.name));
  }

  check(): void {
    const { consts, funs, processes } = this.declarations;
    const needs = new Map<Definition, Set<Definition>>();
    for (const definition of [...consts, ...funs]) {
      const [parameters, body] =
        "value" in definition ? [[], definition.value] : [definition.parameters, definition.body];
      needs.set(definition, this.needs);
      recurse(this.binding(parameters, this.value(body, 0)));
      this.needs = new Set();
    }
    for (const { endpoint, body } of processes)
      if (body.kind !== "module") recurse(this.binding(endpoint ? [endpoint] : [], this.process(body, 0)));
    this.checkCycles(needs);
    this.insideType = true;
    for (const expression of this.declarations.typeExpressions ?? []) recurse(this.value(expression, 0));
    this.insideType = false;
  }

  /** An expression that stands outside the code, where `variables` are bound. */
  checkWithin(expression: Expression, variables: readonly Identifier[]): void {
    for (const { name } of variables) this.variables.enter(name, true);
    recurse(this.value(expression, 0));
    for (const { name } of variables) this.variables.leave(name);
  }

  /** Functions may recurse, so the search goes from constant to constant, through any functions between. */
  private checkCycles(needs: ReadonlyMap<Definition, ReadonlySet<Definition>>): void {
    const constsNeededBy = (definition: Definition): Definition[] => {
      const reached = new Set(needs.get(definition));
      for (const each of reached)
        if ("body" in each) for (const next of needs.get(each) ?? []) reached.add(next);
      return [...reached].filter((each) => "value" in each);
    };
    searchGraph<Definition>(this.declarations.consts, constsNeededBy, (cycle) => {
      const [{ name, span }] = cycle as [Definition];
      const message = `the constant ${named(name)} is defined in terms of itself: ${describeCycle(cycle)}`;
      this.findings.add(error("cyclic-definition", message, span));
    });
  }

  private *binding(variables: readonly Identifier[], body: Recursion<void>): Recursion<void> {
    // `_` is for values that nobody reads.
    if (variables.length > 1)
      this.findings.distinct(
        "the variable",
        variables.filter(({ name }) => name !== "_"),
      );
    for (const { name } of variables) this.variables.enter(name, true);
    yield body;
    for (const { name } of variables) this.variables.leave(name);
  }

  private variable(use: Identifier): void {
    const { name } = use;
    if (this.variables.get(name)) return;
    const constant = this.consts.get(name);
    if (constant && this.insideCode === 0) this.needs.add(constant);
    if (constant || this.insideType || this.sharedNames.has(name)) return;
    const advice = this.funs.has(name)
      ? `${named(name)} is a function; call it with \`${name}(…)\``
      : undefined;
    const candidates = [this.variables.names(), this.consts.keys(), this.sharedNames, ["true", "false"]];
    this.findings.unknown("variable", use, candidates, advice, `for text, write ${named(name)} in quotes`);
  }

  /** An expression that is not part of another. */
  private value(expression: Expression, actions: number): Recursion<void> {
    if (this.insideCode === 0) for (const fault of checkExpressionDepth(expression)) this.findings.add(fault);
    return this.expression(expression, actions);
  }

  private *expression(expression: Expression, actions: number): Recursion<void> {
    // `null` is a name like any other wherever a program has bound it.
    if (expression.kind === "null" && this.isValue("null"))
      Object.assign(expression, { kind: "variable", name: "null" });
    if (expression.kind === "variable") {
      const constant = this.variables.get(expression.name) ? undefined : this.consts.get(expression.name);
      if (constant) define(expression, constant);
      this.variable(expression);
    } else if (expression.kind === "call") this.call(expression);
    else if (expression.kind === "record") this.findings.distinct("the field", expression.fields);
    else if (expression.kind === "abstraction") {
      const { parameter, body } = expression;
      this.insideCode++;
      yield this.binding(parameter ? [parameter] : [], this.process(body, actions + 1));
      this.insideCode--;
    }
    for (const operand of operandsOf(expression)) yield this.expression(operand, actions);
  }

  private call(call: Extract<Expression, { kind: "call" }>): void {
    const { callee, operands } = call;
    const fun = this.funs.get(callee.name);
    if (fun) {
      define(call, fun);
      this.findings.arity("the function", callee, fun.parameters.length, operands.length);
      if (this.insideCode === 0) this.needs.add(fun);
    } else if (isBuiltIn(callee.name)) {
      this.findings.arity("the function", callee, BUILT_INS[callee.name], operands.length);
      if (callee.name === "has" && operands[0] && operands[0].kind !== "access")
        this.findings.add(
          error("not-a-field", "has takes a field or an item", operands[0].span, "as in `has(order.note)`"),
        );
    } else this.findings.unknown("function", callee, [this.funs.keys(), Object.keys(BUILT_INS)]);
  }

  private *process(process: Process, actions: number): Recursion<void> {
    switch (process.kind) {
      case "send":
        this.variable(process.endpoint);
        this.findings.distinctLabels(process.offers);
        for (const { values, next } of process.offers) {
          for (const value of values) yield this.value(value, actions);
          yield this.process(next, actions + 1);
        }
        return;
      case "receive":
        this.variable(process.endpoint);
        this.findings.distinctLabels(process.cases);
        for (const { variables, next } of process.cases)
          yield this.binding(variables, this.process(next, actions + 1));
        return;
      case "parallel":
        yield this.process(process.left, actions + 1);
        return yield this.process(process.right, actions + 1);
      case "par": {
        this.arms++;
        for (const arm of process.arms) yield this.process(arm, actions + 1);
        this.arms--;
        const variables = gatheredBy(process).map(({ variable }) => variable);
        return yield this.binding(variables, this.process(process.next, actions + 1));
      }
      case "rec": {
        const { name, parameters, body } = process;
        for (const { initial } of parameters) yield this.value(initial, actions);
        this.loops.enter(name, { arity: parameters.length, actions, arms: this.arms });
        yield this.binding(
          parameters.map(({ variable }) => variable),
          this.process(body, actions),
        );
        return this.loops.leave(name);
      }
      case "continue":
        this.nextRound(process, process.operands.length, actions);
        for (const operand of process.operands) yield this.value(operand, actions);
        return;
      case "apply":
        if (process.argument) this.variable(process.argument);
        if (process.code.kind === "variable" && process.argument && !this.isValue(process.code.name))
          return this.findings.unknown("variable or loop", process.code, [
            this.loops.names(),
            this.variables.names(),
          ]);
        return yield this.value(process.code, actions);
      case "if":
        yield this.value(process.condition, actions);
        yield this.process(process.whenTrue, actions + 1);
        return yield this.process(process.whenFalse, actions + 1);
      case "assert":
        yield this.value(process.condition, actions);
        return yield this.process(process.next, actions + 1);
      case "let":
        yield this.value(process.value, actions);
        return yield this.binding([process.variable], this.process(process.next, actions));
      case "new":
        return yield this.binding([process.variable], this.process(process.next, actions));
      case "inaction":
        return;
      default:
        return unreachable(process);
    }
  }

  private isValue(name: string): boolean {
    return this.variables.get(name) ?? (this.consts.has(name) || this.sharedNames.has(name));
  }

  private nextRound(use: Identifier, operands: number, actions: number): void {
    const { name } = use;
    const loop = this.loops.get(name);
    if (loop) {
      this.findings.arity("the loop", use, loop.arity, operands);
      if (loop.actions === actions) this.findings.add(unguardedRecursion(use));
      if (loop.arms < this.arms)
        this.findings.add(
          error(
            "arm-escapes",
            "an arm cannot go back to a loop outside its par",
            use.span,
            "go round after the par",
          ),
        );
      return;
    }
    const applyIt = `code is applied to one name, or to \`*\`: \`${name}(*)\``;
    const advice = name === "end" ? "a process ends with `0`" : this.isValue(name) ? applyIt : undefined;
    this.findings.unknown("loop", use, [this.loops.names()], advice);
  }
}
