// A message whose written values break its guard, whatever has gone before.
import {
  conjunctsOf,
  definitionOf,
  type Expression,
  freeVariables,
  type Offer,
  printExpression,
  subexpressionsOf,
  type Variable,
} from "../../language/index.js";
import { compileExpression } from "../data/compile.js";
import { evaluateWith } from "../data/evaluate.js";
import { Failure } from "../data/failure.js";
import { showValue, type Value } from "../data/value.js";
import type { LocalEdge } from "../equality.js";
import type { ExchangeTerm, Transition } from "../protocol.js";
import type { Context } from "./context.js";
import { inProtocol } from "./wording.js";

/** The send may be any of the transitions, so it is at fault only if all their guards refuse it. */
export function checkConstants(context: Context, offer: Offer, transitions: readonly LocalEdge[]): void {
  if (!transitions.every((each): each is Transition => "exchanges" in each)) return;
  const terms = transitions.flatMap(({ exchanges }) => exchanges.flatMap(({ terms }) => terms));
  if (terms.length === 0 || !terms.every(({ guard }) => guard)) return;
  const values = offer.values.map((value) => constantOf(context, value));
  const given = transitions[0]?.peer.knowledge?.view.flow.names.map((name) => name.split(".").at(-1)) ?? [];
  const [refusal, ...others] = terms.map((term) => refusalOf(term, values, given));
  if (!refusal || others.includes(null)) return;
  const related = inProtocol(transitions[0]);
  context.report({ severity: "error", code: "broken-guard", message: refusal, span: offer.span, related });
}

function constantOf(context: Context, expression: Expression): Value | undefined {
  const isFixed = [...subexpressionsOf(expression)].every(
    (term) =>
      term.kind !== "abstraction" &&
      (term.kind === "variable" ? !context.binderOf(term) && definitionOf(term) : true),
  );
  const value = isFixed ? evaluateWith(compileExpression(expression, []), []) : undefined;
  return value instanceof Failure ? undefined : value;
}

/** Of the parts of the guard, only those that read nothing but constants count. The `given` names hide a `const`. */
function refusalOf(
  { guard, names = [] }: ExchangeTerm,
  values: readonly (Value | undefined)[],
  given: readonly (string | undefined)[],
): string | null {
  const own = names.map((each) => each?.name ?? "");
  const isSettled = (use: Variable): boolean =>
    own.includes(use.name)
      ? values[own.lastIndexOf(use.name)] !== undefined
      : !given.includes(use.name) && definitionOf(use) !== undefined;
  const broken = (guard ? conjunctsOf(guard) : []).find(
    (part) =>
      freeVariables(part).every(isSettled) && evaluateWith(compileExpression(part, own), values) !== true,
  );
  if (!broken) return null;
  const read = new Set(freeVariables(broken).map(({ name }) => name));
  const shown = own.flatMap((name, at) =>
    read.has(name) ? `${name} = ${showValue(values[at] as Value, 60)}` : [],
  );
  return shown.length > 0
    ? `this message always breaks the guard ${printExpression(broken, 120)}: ${shown.join(", ")}`
    : null;
}
