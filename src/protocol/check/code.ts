import { type Process, printExpression } from "../../language/index.js";
import type { Span } from "../../support/index.js";
import { type LocalNode, sameLocalType } from "../equality.js";
import type { Checker } from "./checker.js";
import { giveUp, partition, standingFor } from "./linearity.js";
import type { Locals } from "./locals.js";
import { at, blamedState, isOpen, lost, type Owned, withStanding } from "./ownership.js";
import { describeValue } from "./payloads.js";
import { type Closure, type Resource, resourcesOf, type Shape, type StaticValue } from "./values.js";
import { showType } from "./wording.js";

type Application = Process & { kind: "apply" };

/** Checks code that is sent as a `proc(parameter)`. It takes along the resources that it reaches. */
export function sendCode(
  checker: Checker,
  value: StaticValue,
  parameter: LocalNode,
  owned: Owned,
  span: Span,
): Owned {
  const { context } = checker;
  const reached = resourcesOf([value]);
  const [taken] = partition(owned, reached);
  for (const shape of value) {
    const [held, left] = partition(taken, resourcesOf([[shape]]));
    giveUp(context, left, span, "may send code that does not use it");
    if (shape.kind === "code" && shape.resource) standingFor(context, owned, shape.resource, span);
    if (shape.kind !== "closure") continue;
    const usable = new Map([...held.keys()].map((it) => [it, standingFor(context, owned, it, span)]));
    const binder = shape.abstraction.parameter;
    if (binder) {
      const resource: Resource = { kind: "endpoint", binder, role: null };
      run(
        checker,
        shape,
        [{ kind: "endpoint", resource }],
        withStanding(usable, resource, at(parameter)),
        span,
      );
    } else if (parameter.kind === "end") run(checker, shape, [], usable, span);
    else {
      const message = `the protocol expects proc(${showType(parameter)}), but this is a thunk`;
      context.fail("payload-type", message, span, "give it a parameter: \\y. …");
    }
  }
  const after = new Map(owned);
  for (const [resource, standing] of taken) if (isOpen(standing)) after.set(resource, { kind: "sent", span });
  return after;
}

export function checkApplication(checker: Checker, term: Application, locals: Locals, owned: Owned): void {
  const { context } = checker;
  const code = checker.expressions.valueOf(term.code, locals);
  const binder = term.argument && context.scopes.binders.get(term.argument);
  const argument: StaticValue = binder ? locals.get(binder) : [{ kind: "name" }];
  for (const shape of code) {
    if (shape.kind === "closure") run(checker, shape, argument, owned, term.span);
    else if (shape.kind === "code")
      for (const given of argument) applyReceived(checker, term, shape, given, owned);
    else {
      const message = `only code can be applied, but ${printExpression(term.code, 40)} is ${describeValue(code)}`;
      context.fail("not-code", message, term.code.span);
    }
  }
}

function run(
  { context, agenda }: Checker,
  closure: Closure,
  argument: StaticValue,
  owned: Owned,
  span: Span,
): void {
  const { parameter, body } = closure.abstraction;
  const bindings = new Map(closure.captured);
  if (parameter) bindings.set(parameter, argument);
  const [held, left] = partition(owned, resourcesOf(bindings.values()));
  giveUp(context, left, span, "runs code that does not use it");
  agenda.add(body, bindings, held);
}

function applyReceived(
  { context }: Checker,
  term: Application,
  code: Shape & { kind: "code" },
  argument: Shape,
  owned: Owned,
): void {
  if (code.resource) standingFor(context, owned, code.resource, term.span);
  const expects = `${printExpression(term.code, 40)} expects an endpoint of type ${showType(code.parameter)}`;
  const name = term.argument?.name ?? "*";
  let [, left] = partition(owned, resourcesOf([[code]]));
  if (argument.kind === "endpoint") {
    const standing = standingFor(context, owned, argument.resource, term.span);
    const place = standing.kind === "at" ? standing : lost;
    const blamed = blamedState(place);
    if (blamed && !place.states.some((state) => sameLocalType(state, code.parameter)))
      context.fail("argument-type", `${expects}, but ${name} has type ${showType(blamed)}`, term.span);
    left = withStanding(left, argument.resource, lost);
  } else if (code.parameter.kind !== "end") {
    context.fail("argument-type", `${expects}, but ${name} is no endpoint`, term.span);
    // The endpoint that was meant is left over, which is the same fault.
    return;
  }
  giveUp(context, left, term.span, "runs code that does not use it");
}
