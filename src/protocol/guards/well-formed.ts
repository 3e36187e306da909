// The faults of guards that need no solver: an unbound name, a type error, and a value that a role cannot know.

import {
  definitionOf,
  type Expression,
  freeVariables,
  type GlobalDeclaration,
} from "../../language/index.js";
import { type Diagnostic, didYouMean, error, InputError, MAX_ERRORS, quote } from "../../support/index.js";
import { type Facts, factsOf, knows, withMessage, withUpdates } from "./facts.js";
import { flowOf } from "./flow.js";
import type { AssignPoint, Flow, MessagePoint } from "./points.js";
import { Typing } from "./typing.js";

/** Null if the type has no guard and no loop variable. Throws an `InputError` if they have faults. */
export function wellFormedFlow(declaration: GlobalDeclaration): Flow | null {
  const flow = flowOf(declaration);
  const faults = flow ? guardFaults(flow) : [];
  if (faults.length > 0) throw new InputError(faults.slice(0, MAX_ERRORS));
  return flow;
}

function guardFaults(flow: Flow): Diagnostic[] {
  const check = new GuardCheck(flow);
  const seen = factsOf(flow, check.typing.infer);
  // A role that is declared to keep a variable must have seen its values, and not only be able to work them out.
  for (const [point, facts] of flow.declaration.deducesValues
    ? factsOf(flow, check.typing.infer, true)
    : seen)
    if (point.kind === "message") check.message(point, facts);
    else if (point.kind === "assign") check.loop(point, seen.get(point) as Facts);
  const all = [...check.faults, ...check.typing.diagnostics];
  const distinct = new Map(all.map((fault) => [`${fault.span.start} ${fault.message}`, fault]));
  return [...distinct.values()].sort((a, b) => a.span.start - b.span.start);
}

class GuardCheck {
  readonly faults: Diagnostic[] = [];
  readonly typing: Typing;

  constructor(private readonly flow: Flow) {
    this.typing = new Typing(flow.names);
  }

  message(point: MessagePoint, before: Facts): void {
    const { guard, from, to } = point.term;
    if (!guard) return;
    const facts = withMessage(point, before);
    const checkers = this.flow.declaration.receiversCheckGuards ? [from, to] : [from];
    this.uses(guard, facts, checkers, (role) =>
      role === from
        ? "which the guard on its message needs"
        : "which it needs to check the guard as the receiver",
    );
    this.typing.checkGuard(guard, facts);
  }

  loop(point: AssignPoint, before: Facts): void {
    const facts = withUpdates(point, before, this.typing.infer);
    for (const { variable, slot, value } of point.updates) {
      const { name, guard, roles = [] } = variable;
      this.uses(value.expression, before, roles, () => `which it needs to keep ${quote(name)}`);
      const type = facts[slot]?.type;
      if (type) this.typing.checkValue(value.expression, before, name, type);
      if (!guard) continue;
      this.uses(guard, facts, [], String);
      this.typing.checkGuard(guard, facts);
    }
  }

  private uses(
    expression: Expression,
    facts: Facts,
    roles: readonly string[],
    need: (role: string) => string,
  ): void {
    const { names } = this.flow;
    for (const use of freeVariables(expression)) {
      const { name, span } = use;
      const isNamed = names.includes(name);
      if (!isNamed && definitionOf(use)) continue;
      const fact = facts[names.indexOf(name)];
      const stranger = roles.find((role) => !knows(role, fact));
      if (!fact) {
        const hint = isNamed
          ? "some way to here passes no message or loop that gives it a value"
          : (didYouMean(name, this.valueNames()) ??
            `name a value of this or an earlier message, as in \`offer(${name}: int)\``);
        this.faults.push(
          error("unbound-variable", `the variable ${quote(name)} is unbound here`, span, hint),
        );
      } else if (stranger !== undefined) {
        const seers = fact.knownTo?.length
          ? `only ${fact.knownTo.join(" and ")} can be sure to have seen it; `
          : "";
        const message = `${stranger} cannot know ${quote(name)}, ${need(stranger)}`;
        this.faults.push(error("unknown-value", message, span, `${seers}send it to ${stranger} first`));
      }
    }
  }

  private valueNames(): string[] {
    const given = this.flow.points.flatMap((point) =>
      point.kind === "message" ? (point.term.names ?? []) : [],
    );
    return [...this.flow.names, ...given.flatMap((each) => each?.name ?? [])];
  }
}
