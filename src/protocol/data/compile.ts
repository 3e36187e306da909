// Compiles the expressions that stand outside any process, such as guards.
import { type Definition, definitionOf, type Expression, type Variable } from "../../language/index.js";
import { type Callee, emitFormula, type Formula, type Instruction } from "./formula.js";

const callees = new WeakMap<Definition, Callee>();

/** For `evaluateWith`, whose values are those of `names`, in their order. They hide constants. */
export function compileExpression(root: Expression, names: readonly string[]): Formula {
  const unfinished: Definition[] = [];
  const calleeOf = (use: Expression): Callee | undefined => {
    const definition = definitionOf(use);
    if (definition && !callees.has(definition)) {
      const arity = "parameters" in definition ? definition.parameters.length : 0;
      callees.set(definition, { name: definition.name, arity, body: [], value: undefined });
      unfinished.push(definition);
    }
    return definition && callees.get(definition);
  };
  const compile = (
    term: Expression,
    bound: readonly string[],
    read: (at: number) => Instruction,
  ): Formula => {
    const variable = (use: Variable): Instruction => {
      const { name, span } = use;
      if (bound.includes(name)) return read(bound.lastIndexOf(name));
      const callee = calleeOf(use);
      return callee ? { op: "call", callee, span } : { op: "constant", value: { kind: "name", name } };
    };
    const emitting = emitFormula<never, never>(term, { variable, callee: calleeOf });
    let next = emitting.next();
    while (!next.done)
      next = emitting.next({ op: "fail", message: "code has no value here", span: next.value.span });
    return next.value;
  };
  const formula = compile(root, names, (index) => ({ op: "slot", index }));
  for (const definition of unfinished) {
    const [parameters, body] =
      "value" in definition ? [[], definition.value] : [definition.parameters, definition.body];
    const bound = parameters.map(({ name }) => name);
    (callees.get(definition) as Callee).body = compile(body, bound, (at) => ({
      op: "variable",
      depth: at + 1,
    }));
  }
  return formula;
}
