// The terms that single statements stand for.
import type { Span } from "../../support/index.js";
import type { Expression, GlobalType } from "../terms.js";
import { conjunction } from "./expressions.js";
import { type Instance, messageIn, player, variablesIn } from "./instance.js";
import type { StateVariable, Transfer } from "./tree.js";

export function transfer(statement: Transfer, next: GlobalType, instance: Instance): GlobalType {
  const { span, assertion } = statement;
  const plain = messageIn(instance, statement.message);
  const message = assertion ? { ...plain, guard: conjunction([plain.guard, assertion]) } : plain;
  const link = statement.connects && ({ connects: true } as const);
  const from = player(statement.from, instance);
  return statement.to.reduceRight<GlobalType>(
    (rest, to) => ({
      kind: "exchange",
      from,
      to: player(to, instance),
      ...message,
      ...link,
      next: rest,
      span,
    }),
    next,
  );
}

export function loop(
  name: string,
  variables: readonly StateVariable[],
  instance: Instance,
  body: GlobalType,
  span: Span,
): GlobalType {
  return {
    kind: "rec",
    name,
    ...(variables.length > 0 && { variables: variablesIn(instance, variables) }),
    body,
    span,
  };
}

export function unchanged(variables: readonly StateVariable[], span: Span): Expression[] {
  return variables.map(({ name }) => ({ kind: "variable", name, span }));
}
