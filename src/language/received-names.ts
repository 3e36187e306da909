import { unreachable } from "../support/index.js";
import { subexpressionsOf } from "./expressions.js";
import type { Expression, Process } from "./terms.js";

/** The variables that a process receives into. `inCode` tells those inside a code value, which may act for any role. */
export function* receivedNames(root: Process): Generator<{ name: string; inCode: boolean }> {
  const pending = [{ term: root, inCode: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { term, inCode } = next;
    if (term.kind === "receive")
      for (const { name } of term.cases.flatMap(({ variables }) => variables)) yield { name, inCode };
    const [processes, expressions] = partsOf(term);
    for (const part of processes) pending.push({ term: part, inCode });
    for (const part of expressions.flatMap((expression) => [...subexpressionsOf(expression)]))
      if (part.kind === "abstraction") pending.push({ term: part.body, inCode: true });
  }
}

function partsOf(term: Process): [readonly Process[], readonly Expression[]] {
  switch (term.kind) {
    case "send":
      return [term.offers.map(({ next }) => next), term.offers.flatMap(({ values }) => values)];
    case "receive":
      return [term.cases.map(({ next }) => next), []];
    case "parallel":
      return [[term.left, term.right], []];
    case "par":
      return [[...term.arms, term.next], []];
    case "rec":
      return [[term.body], term.parameters.map(({ initial }) => initial)];
    case "continue":
      return [[], term.operands];
    case "apply":
      return [[], [term.code]];
    case "if":
      return [[term.whenTrue, term.whenFalse], []];
    case "let":
      return [[term.next], [term.value]];
    case "assert":
    case "new":
      return [[term.next], []];
    case "inaction":
      return [[], []];
    default:
      return unreachable(term);
  }
}
