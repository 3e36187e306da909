import { type Diagnostic, error, MAX_EXPRESSION_DEPTH } from "../../support/index.js";
import { operandsOf } from "../expressions.js";
import type { Expression, Process } from "../terms.js";

type Term = Expression | Process;

/** Refuses an expression too deep for a recursive walk. Code inside an expression counts on from it. */
export function checkExpressionDepth(root: Expression): Diagnostic[] {
  const stack: { term: Term; isExpression: boolean; depth: number }[] = [
    { term: root, isExpression: true, depth: 1 },
  ];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { term, isExpression, depth } = top;
    if (depth > MAX_EXPRESSION_DEPTH) {
      const message = `this expression is nested more than ${MAX_EXPRESSION_DEPTH} levels deep`;
      const hint = "each operator of a chain is a level; name a part with `const` or `fun`";
      return [error("too-deep", message, root.span, hint)];
    }
    const [expressions, processes] = isExpression
      ? inExpression(term as Expression)
      : inProcess(term as Process);
    for (const each of expressions) stack.push({ term: each, isExpression: true, depth: depth + 1 });
    for (const each of processes) stack.push({ term: each, isExpression: false, depth });
  }
  return [];
}

type Children = readonly [readonly Expression[], readonly Process[]];

function inExpression(expression: Expression): Children {
  return [operandsOf(expression), expression.kind === "abstraction" ? [expression.body] : []];
}

function inProcess(process: Process): Children {
  switch (process.kind) {
    case "send":
      return [process.offers.flatMap(({ values }) => values), process.offers.map(({ next }) => next)];
    case "receive":
      return [[], process.cases.map(({ next }) => next)];
    case "parallel":
      return [[], [process.left, process.right]];
    case "par":
      return [[], [...process.arms, process.next]];
    case "rec":
      return [process.parameters.map(({ initial }) => initial), [process.body]];
    case "continue":
      return [process.operands, []];
    case "apply":
      return [[process.code], []];
    case "if":
      return [[process.condition], [process.whenTrue, process.whenFalse]];
    case "assert":
      return [[process.condition], [process.next]];
    case "let":
      return [[process.value], [process.next]];
    case "new":
      return [[], [process.next]];
    case "inaction":
      return [[], []];
  }
}
