import { type Process, printProcess } from "../../language/index.js";
import type { Span } from "../../support/index.js";
import { type LocalNode, sameLocalType } from "../equality.js";
import type { Context } from "./context.js";
import { blamedState, isOpen, lost, type Owned, type Standing, withStanding } from "./ownership.js";
import type { Resource } from "./values.js";
import { inProtocol, showType } from "./wording.js";

/** Reports each resource that is given up at `span` with something still owed on it. */
export function giveUp(context: Context, owned: Owned, span: Span, doing: string): void {
  for (const [resource, standing] of owned) {
    if (!isOpen(standing)) continue;
    const { name, span: bound } = resource.binder;
    const state = standing.kind === "at" ? standing.states[0] : undefined;
    if (state) {
      const message = `the type of ${name} goes on with ${showType(state)}, but the process ${doing}`;
      const related = inProtocol(state.transitions[0]);
      context.report({ severity: "error", code: "unfinished-endpoint", message, span, related });
    } else {
      const message = `the code in ${name} holds an endpoint and must be used exactly once, but it is dropped`;
      const related = [{ message: `here the process ${doing}`, span }];
      context.report({ severity: "error", code: "unused-code", message, span: bound, related });
    }
  }
}

/** The standing of a resource that is used at `span`. Using one that has gone is an error. */
export function standingFor(context: Context, owned: Owned, resource: Resource, span: Span): Standing {
  const standing = owned.get(resource) ?? lost;
  if (standing.kind !== "sent") return standing;
  const { name } = resource.binder;
  context.report({
    severity: "error",
    code: resource.kind === "code" ? "code-used-twice" : "endpoint-used-after-delegation",
    message:
      resource.kind === "code"
        ? `the code in ${name} holds an endpoint and must be used exactly once, but it was already sent`
        : standing.bare
          ? `${name} was sent away, so it may not be used again`
          : `${name} belongs to the code that captured it, and that code was already sent`,
    span,
    related: [{ message: "it was sent here", span: standing.span }],
  });
  return lost;
}

/** Sends an endpoint, which is one of `resources`, as a `chan(T)`. */
export function handOver(
  context: Context,
  resources: readonly Resource[],
  wanted: LocalNode,
  owned: Owned,
  span: Span,
): Owned {
  let after = owned;
  for (const resource of resources) {
    const standing = standingFor(context, after, resource, span);
    const blamed = standing.kind === "at" ? blamedState(standing) : undefined;
    if (blamed && standing.kind === "at" && !standing.states.some((state) => sameLocalType(state, wanted))) {
      const message = `the endpoint that is sent must go on with ${showType(wanted)}, but ${resource.binder.name} goes on with ${showType(blamed)}`;
      context.fail("endpoint-type", message, span);
    }
    after = withStanding(after, resource, { kind: "sent", span, bare: true });
  }
  return after;
}

export function partition(owned: Owned, chosen: ReadonlySet<Resource>): [Owned, Owned] {
  const entries = [...owned];
  return [
    new Map(entries.filter(([resource]) => chosen.has(resource))),
    new Map(entries.filter(([resource]) => !chosen.has(resource))),
  ];
}

/** Shares the resources out between the two sides of a `|`. */
export function split(
  context: Context,
  term: Process,
  owned: Owned,
  [left, right]: readonly ReadonlySet<Resource>[],
): [Owned, Owned] {
  const toLeft = new Map<Resource, Standing>();
  const toRight = new Map<Resource, Standing>();
  const toNeither = new Map<Resource, Standing>();
  for (const [resource, standing] of owned) {
    const sides = [...(left?.has(resource) ? [toLeft] : []), ...(right?.has(resource) ? [toRight] : [])];
    const contested = sides.length === 2 && isOpen(standing);
    if (contested) {
      const state = standing.kind === "at" ? standing.states[0] : undefined;
      const { name } = resource.binder;
      const what = state
        ? `${name}, of type ${showType(state)},`
        : `the code in ${name}, which holds an endpoint,`;
      const message = `${what} must stay on one side of "|", but ${printProcess(term, 60)} uses it on both`;
      context.fail(state ? "shared-endpoint" : "code-used-twice", message, term.span);
    }
    for (const side of sides.length > 0 ? sides : [toNeither])
      side.set(resource, contested ? lost : standing);
  }
  giveUp(context, toNeither, term.span, 'uses it on neither side of "|"');
  return [toLeft, toRight];
}
