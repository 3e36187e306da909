import {
  type Case,
  type Offer,
  type Process,
  printExpression,
  printMessageType,
  printValueType,
} from "../../language/index.js";
import { didYouMean, type Span } from "../../support/index.js";
import { isHigherOrder, takesEndpoint } from "../data/types.js";
import { endpointTypeOf } from "../endpoints.js";
import type { LocalEdge, LocalNode } from "../equality.js";
import { meantArms } from "./arms.js";
import type { Checker } from "./checker.js";
import { sendCode } from "./code.js";
import { checkConstants } from "./constants.js";
import type { Context } from "./context.js";
import { byReceiver, labelled } from "./labels.js";
import { handOver, standingFor } from "./linearity.js";
import type { Locals } from "./locals.js";
import {
  afterAction,
  afterSlip,
  at,
  blamedState,
  isOpen,
  lost,
  type Owned,
  type Place,
  withStanding,
} from "./ownership.js";
import { describeValue, hintForMisfit, misfitIn, parameterOf, valueOfType } from "./payloads.js";
import { type Resource, resourcesOf, type StaticValue } from "./values.js";
import { dutyAt, inProtocol, listOf, showType } from "./wording.js";

export type Prefix = Process & { kind: "send" | "receive" };

/** One send or receive on one endpoint. */
export interface Use {
  readonly term: Prefix;
  readonly resource: Resource;
  /** Where the endpoint is; if the action does not fit, where it may be afterwards. */
  readonly place: Place;
  /** The states that allow this kind of action. None after an error. */
  readonly states: readonly LocalNode[];
}

const arms = (term: Prefix): readonly (Offer | Case)[] => (term.kind === "send" ? term.offers : term.cases);

/** Checks the direction of an action, and that a branch covers its type. */
export function useEndpoint(context: Context, term: Prefix, resource: Resource, owned: Owned): Use[] {
  const standing = standingFor(context, owned, resource, term.span);
  const labels = new Set(arms(term).map(({ label }) => label));
  const stood = standing.kind === "at" ? standing : lost;
  context.armsInTurn ||= stood.states.some(({ fork }) => fork);
  const place = { ...stood, states: stood.states.map((state) => meantArms(state, term.kind, labels)) };
  const states = place.states.filter(
    ({ kind, transitions }) =>
      kind === term.kind && transitions.some(({ label }) => (label === null) === labels.has(null)),
  );
  const blamed = blamedState(place);
  const { name } = term.endpoint;
  if (states.length === 0) {
    if (blamed) {
      const verbs = term.kind === "send" ? ["selects", "sends"] : ["branches", "receives"];
      const does = `the process ${verbs[Number(labels.has(null))]}`;
      if (blamed.kind === "end")
        context.fail("past-end", `the type of ${name} has reached end, but ${does}`, term.span);
      else {
        const message = `${name} must ${dutyAt(blamed)}, but ${does}`;
        mismatch(context, "wrong-action", message, term.span, blamed, `its type here is ${showType(blamed)}`);
      }
    }
    return [{ term, resource, place: blamed?.kind === "end" ? lost : afterSlip(place), states }];
  }
  const uncovered = ({ transitions }: LocalNode) => transitions.filter(({ label }) => !labels.has(label));
  const [state] = states;
  if (term.kind === "receive" && blamed && state && states.every((it) => uncovered(it).length > 0)) {
    const missing = uncovered(state);
    const message = `${name} must ${dutyAt(state)}, but the process has no branch for ${listOf(missing)}`;
    const [stranger = ""] = strangers(labels, state);
    const hint = didYouMean(
      stranger,
      missing.map(({ label }) => label ?? ""),
    );
    mismatch(context, "missing-branch", message, term.span, state, hint && `for ${stranger}, ${hint}`);
  }
  if (state && states.length === 1)
    return byReceiver(state).map((it) => ({ term, resource, place, states: [it] }));
  return [{ term, resource, place, states }];
}

/** Checks one offer of a send, and gives what the thread owns after it. */
export function send(checker: Checker, use: Use, offer: Offer, locals: Locals, owned: Owned): Owned {
  const { context, delegations } = checker;
  const values = offer.values.map((value) => checker.expressions.valueOf(value, locals));
  const matching = transitionsFor(context, use, offer, values.length);
  const fitting = matching.filter(({ payload }) =>
    payload.every((type, index) => !misfitIn(values[index] ?? [], type)),
  );
  const transition = fitting[0] ?? matching[0];
  if (blamedState(use.place)) checkConstants(context, offer, fitting);
  let after = advance(use, offer, fitting.length > 0 ? fitting : matching, owned);
  for (const [index, expression] of offer.values.entries()) {
    const value = values[index] ?? [];
    const type = transition?.payload[index];
    const misfit = type && misfitIn(value, type);
    if (transition && type && misfit && blamedState(use.place)) {
      const message = `${transition.peer.name} expects ${printValueType(type)}, but ${printExpression(expression, 40)} is ${describeValue(value)}`;
      context.report({
        severity: "error",
        code: "payload-type",
        message,
        span: expression.span,
        hint: hintForMisfit(misfit, type),
        related: inProtocol(transition),
      });
    }
    const parameter = type && !misfit ? parameterOf(type) : null;
    const held = [...resourcesOf([value])];
    const handed = type && !misfit && held.length > 0 ? endpointTypeOf(type) : null;
    if (transition && (handed || (parameter && held.some((resource) => isOpen(after.get(resource) ?? lost)))))
      delegations.record({ from: use.resource.role, to: transition.peer.name, label: offer.label, index });
    if (parameter) after = sendCode(checker, value, parameter, after, expression.span);
    else if (handed) after = handOver(context, held, handed, after, expression.span);
    else after = forgetting(after, value);
  }
  return after;
}

/** Binds the variables of one case of a receive, and gives what the thread owns after it. */
export function receive(
  { context, delegations }: Checker,
  use: Use,
  arm: Case,
  locals: Locals,
  owned: Owned,
): Owned {
  const matching = transitionsFor(context, use, arm, arm.variables.length);
  const transition = matching.length === 1 && blamedState(use.place) ? matching[0] : undefined;
  // A branch that the type does not have never runs, so nothing is owed in it.
  let after = advance(use, arm, matching, use.states.length > 0 && matching.length === 0 ? new Map() : owned);
  for (const [index, binder] of arm.variables.entries()) {
    const type = transition?.payload[index];
    const slot = { from: transition?.peer.name ?? null, to: use.resource.role, label: arm.label, index };
    const isHandedOver =
      type && takesEndpoint(type) && (isHigherOrder(type) || delegations.holdsEndpoint(slot));
    const handed = isHandedOver ? endpointTypeOf(type) : null;
    const linear = handed || (type && parameterOf(type) && delegations.holdsEndpoint(slot));
    const resource: Resource | null = linear
      ? { kind: handed ? "endpoint" : "code", binder, role: null }
      : null;
    locals.bind(binder, type ? valueOfType(type, resource) : []);
    if (!resource) continue;
    after = withStanding(after, resource, handed ? at(handed) : { kind: "unused" });
    if (transition?.next.kind !== "end") context.lateDelegation = true;
  }
  return after;
}

/** After an error about a value, nothing more is said of the resources in it. */
function forgetting(owned: Owned, value: StaticValue): Owned {
  return [...resourcesOf([value])].reduce((after, resource) => withStanding(after, resource, lost), owned);
}

function advance(use: Use, { label }: Offer | Case, taken: readonly LocalEdge[], owned: Owned): Owned {
  const { resource, place, states } = use;
  if (states.length === 0) return withStanding(owned, resource, place);
  const transitions = taken.length > 0 ? taken : states.flatMap((state) => labelled(state, label));
  const next = transitions.map((transition) => transition.next);
  return withStanding(owned, resource, next.length > 0 ? afterAction(place, next) : lost);
}

/** The transitions with the arm's label and number of values. */
function transitionsFor(context: Context, use: Use, arm: Offer | Case, count: number): LocalEdge[] {
  const named = use.states.flatMap((state) => labelled(state, arm.label));
  const matching = named.filter(({ payload }) => payload.length === count);
  const state = use.states[0];
  if (matching.length > 0 || !state || !blamedState(use.place)) return matching;
  const duty = `${use.term.endpoint.name} must ${dutyAt(state)}`;
  if (named[0]) {
    const does = `${use.term.kind === "send" ? "gives" : "binds"} ${count} ${count === 1 ? "value" : "values"}`;
    const message = `the message is ${printMessageType(named[0])}, but the process ${does}`;
    mismatch(context, "payload-count", message, arm.span, state);
  } else if (use.term.kind === "send") {
    const hint = didYouMean(
      arm.label ?? "",
      state.transitions.map(({ label }) => label ?? ""),
    );
    mismatch(
      context,
      "unknown-label",
      `${duty}, but the process selects ${arm.label}`,
      arm.span,
      state,
      hint,
    );
  }
  return matching;
}

function strangers(labels: ReadonlySet<string | null>, state: LocalNode): string[] {
  return [...labels].flatMap((label) => (label === null || labelled(state, label).length > 0 ? [] : [label]));
}

function mismatch(
  context: Context,
  code: string,
  message: string,
  span: Span,
  state: LocalNode,
  hint?: string,
): void {
  context.report({ severity: "error", code, message, span, hint, related: inProtocol(state.transitions[0]) });
}
