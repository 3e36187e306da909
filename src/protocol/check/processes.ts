import { type Expression, gatheredBy, type Identifier, type Process } from "../../language/index.js";
import { type Recursion, recurse, unreachable } from "../../support/index.js";
import type { Role } from "../protocol.js";
import { forkEndpoint } from "./arms.js";
import type { Checker } from "./checker.js";
import { checkApplication } from "./code.js";
import { giveUp, partition, split } from "./linearity.js";
import type { Locals } from "./locals.js";
import { type Prefix, receive, send, type Use, useEndpoint } from "./messages.js";
import { at, lost, type Owned } from "./ownership.js";
import { describeValue } from "./payloads.js";
import type { Loop } from "./scopes.js";
import { join, type Resource, resourcesOf } from "./values.js";

/** Checks that a process plays its role on `endpoint`, with all the loops and code that it leads to. */
export function checkProcess(checker: Checker, process: Process, endpoint: Identifier, role: Role): void {
  const resource: Resource = { kind: "endpoint", binder: endpoint, role: role.name };
  const bindings = new Map([[endpoint, [{ kind: "endpoint", resource }] as const]]);
  checker.agenda.add(process, bindings, new Map([[resource, at(role.start)]]));
  for (const body of checker.agenda) recurse(check(checker, body.process, body.locals, body.owned));
}

function* check(checker: Checker, term: Process, locals: Locals, owned: Owned): Recursion<void> {
  const { context, expressions } = checker;
  context.spend();
  switch (term.kind) {
    case "send":
      for (const [use, before] of usesOf(checker, term, locals, owned))
        for (const offer of term.offers)
          yield check(checker, offer.next, locals, send(checker, use, offer, locals, before));
      return;
    case "receive":
      for (const [use, before] of usesOf(checker, term, locals, owned))
        for (const arm of term.cases)
          yield check(checker, arm.next, locals, receive(checker, use, arm, locals, before));
      return;
    case "parallel": {
      const sides = context.scopes.sides.get(term) ?? [];
      const reached = sides.map((free) => resourcesOf(locals.pick(free).values()));
      const [left, right] = split(context, term, owned, reached);
      yield check(checker, term.left, locals, left);
      return yield check(checker, term.right, locals, right);
    }
    case "par": {
      const { arms, after } = forkEndpoint(context, term, owned);
      const gathered = gatheredBy(term);
      for (const { variable } of gathered) locals.bind(variable, []);
      const loopy = new Set<number>();
      for (const [index, arm] of term.arms.entries()) {
        const { asked } = checker.agenda;
        yield check(checker, arm, locals, arms[index] ?? new Map());
        if (checker.agenda.asked > asked) loopy.add(index);
      }
      // A loop is checked later, so nothing is known here of what it leaves behind.
      for (const { arm, variable } of gathered) if (loopy.has(arm)) locals.bind(variable, []);
      return yield check(checker, term.next, locals, after);
    }
    case "rec":
      return enterLoop(
        checker,
        term,
        term,
        term.parameters.map(({ initial }) => initial),
        locals,
        owned,
      );
    case "continue": {
      const loop = context.scopes.loops.get(term);
      return loop && enterLoop(checker, term, loop, term.operands, locals, owned);
    }
    case "apply":
      return checkApplication(checker, term, locals, owned);
    case "if":
    case "assert": {
      const assume = expressions.condition(term.condition, locals);
      const outcomes = term.kind === "if" ? [term.whenTrue, term.whenFalse] : [term.next];
      const ruledOut = outcomes.map((_, index) => expressions.rulesOut(term.condition, index === 0, locals));
      for (const [index, next] of outcomes.entries()) {
        const forget = assume(index === 0);
        if (
          checker.agenda.admits(
            next,
            locals,
            owned,
            ruledOut[index] === true && ruledOut[1 - index] === false,
          )
        )
          yield check(checker, next, locals, owned);
        forget();
      }
      return;
    }
    case "let":
      locals.bind(term.variable, expressions.valueOf(term.value, locals));
      return yield check(checker, term.next, locals, owned);
    case "new":
      locals.bind(term.variable, [{ kind: "name" }]);
      return yield check(checker, term.next, locals, owned);
    case "inaction":
      for (const [gathered, own] of context.scopes.endings.get(term) ?? [])
        locals.bind(gathered, join([...locals.get(gathered), ...locals.get(own)]));
      return giveUp(context, owned, term.span, "ends here");
    default:
      return unreachable(term);
  }
}

/** One use for each endpoint that the variable may hold, with what the thread owns before it. */
function usesOf({ context }: Checker, term: Prefix, locals: Locals, owned: Owned): [Use, Owned][] {
  const binder = context.scopes.binders.get(term.endpoint);
  const value = binder ? locals.get(binder) : [{ kind: "name" } as const];
  const resources = value.flatMap((shape) => (shape.kind === "endpoint" ? [shape.resource] : []));
  if (resources.length > 0 && resources.length === value.length)
    return resources
      .flatMap((resource) => useEndpoint(context, term, resource, owned))
      .map((use) => [use, owned]);
  if (value.length > 0) {
    const message = `${term.endpoint.name} is used as an endpoint, but it is ${describeValue(value)}`;
    context.fail("not-an-endpoint", message, term.endpoint.span);
  }
  // Any of the thread's endpoints may have been meant, so track of them all is lost.
  const resource: Resource = { kind: "endpoint", binder: term.endpoint, role: null };
  return [[{ term, resource, place: lost, states: [] }, new Map()]];
}

function enterLoop(
  { context, expressions, agenda }: Checker,
  from: Process,
  loop: Loop,
  operands: readonly Expression[],
  locals: Locals,
  owned: Owned,
): void {
  const bindings = new Map(locals.pick(context.scopes.free.get(loop)));
  for (const [index, { variable }] of loop.parameters.entries()) {
    const operand = operands[index];
    bindings.set(variable, operand ? expressions.valueOf(operand, locals) : []);
  }
  context.spend(bindings.size);
  const [held, left] = partition(owned, resourcesOf(bindings.values()));
  giveUp(context, left, from.span, `goes into ${loop.name}, which does not use it`);
  agenda.add(loop.body, bindings, held);
}
