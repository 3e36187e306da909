import { Failure, NARROW_CHOICE, notBoolean } from "../protocol/index.js";
import { linkAt, textOf, unreachable } from "../support/index.js";
import { answerCode } from "./code/answers.js";
import type { Code, OfferCode, ReceiveCode, SendCode } from "./code/code.js";
import { evaluate, evaluateAll } from "./code/evaluate.js";
import type { Action, Intent, SendIntent, Thread } from "./configuration.js";
import { bind } from "./environment.js";
import type { Location, Site } from "./site.js";
import { type Environment, isEndpoint, showValue, UNRECORDED, type Value } from "./values.js";

/** The thread that runs `start`, with every `rec` and `new` in front unfolded: those are not steps. */
export function settle(location: Location, start: Code, variables: Environment, last: Action | null): Thread {
  let code = start;
  let environment = variables;
  let names = 0;
  for (;;) {
    if (code.kind === "rec" || code.kind === "continue") {
      let round = code.kind === "rec" ? bind(environment, code) : linkAt(environment, code.depth);
      for (const operand of code.operands) {
        const value = evaluate(operand, environment);
        if (value instanceof Failure)
          return { location, code, environment, last, intent: { kind: "failed", failure: value } };
        round = bind(round, value);
      }
      environment = round;
      code = code.kind === "rec" ? code.body : code.loop.body;
    } else if (code.kind === "new") {
      const name = `${code.name}@${location.name}#${last?.ordinal ?? 0}${names++ > 0 ? `.${names}` : ""}`;
      environment = bind(environment, { kind: "name", name });
      code = code.next;
    } else if (code.kind === "recording") {
      const { kind, origin, span, scope, answers, used = 0 } = code;
      code = answerCode(answers[used] ?? { op: "silent" }, {
        kind,
        origin,
        span,
        scope,
        answers,
        used: used + 1,
      });
    } else return { location, code, environment, last, intent: null };
  }
}

export function intentOf(thread: Thread): Intent {
  return thread.intent ?? cacheIntent(thread);
}

function cacheIntent(thread: Thread): Intent {
  const intent = decide(thread);
  thread.intent = intent instanceof Failure ? { kind: "failed", failure: intent } : intent;
  return thread.intent;
}

function decide({ code, environment, location }: Thread): Intent | Failure {
  switch (code.kind) {
    case "send": {
      const site = siteOf(code, environment, location.site);
      if (site instanceof Failure) return site;
      const { offers } = code;
      const values =
        offers.length === 1
          ? [evaluateOffer(offers[0] as OfferCode, environment)]
          : evaluateOffers(offers, environment);
      return { kind: "send", code, site, values };
    }
    case "receive": {
      const site = siteOf(code, environment, location.site);
      return site instanceof Failure ? site : { kind: "receive", code, site };
    }
    case "if": {
      const outcome = evaluate(code.condition, environment);
      if (outcome instanceof Failure) return outcome;
      if (typeof outcome !== "boolean") return notBoolean(outcome, code.span);
      const next = outcome ? code.whenTrue : code.whenFalse;
      return next
        ? { kind: "If", outcome, next }
        : new Failure("assert", `${conditionOf(code)} is false`, code.span);
    }
    case "apply": {
      const closure = evaluate(code.code, environment);
      const argument = evaluate(code.argument, environment);
      if (closure instanceof Failure) return closure;
      if (argument instanceof Failure) return argument;
      if (typeof closure === "object" && closure.kind === "closure")
        return { kind: "Beta", closure, argument };
      return new Failure("code", `${showValue(closure, 40)} is applied, but it is not code`, code.span);
    }
    case "parallel":
      return location.site.outer
        ? new Failure("code", 'an arm of a `par` cannot start a thread with "|"', code.span)
        : { kind: "Spawn", left: code.left, right: code.right };
    case "par":
      return { kind: "Fork" };
    case "join":
      return { kind: "Join" };
    case "fault":
      return new Failure("code", code.message, code.span);
    case "asking":
    case "silent":
      return { kind: code.kind };
    // `settle` unfolds all but the first, unless an operand fails, and then it sets the intent itself.
    case "inaction":
    case "rec":
    case "continue":
    case "new":
    case "recording":
      return { kind: "inaction" };
    default:
      return unreachable(code);
  }
}

function evaluateOffer({ values }: OfferCode, environment: Environment): readonly Value[] | Failure {
  return values ? evaluateAll(values, environment) : UNRECORDED;
}

/** A wide choice mostly reads no variable, or a loop comes back to it with the variables that it had. */
const wideOffers = new WeakMap<
  readonly OfferCode[],
  { readonly isClosed: boolean; readonly environment: Environment; readonly values: SendIntent["values"] }
>();

function readsNothing({ values }: OfferCode): boolean {
  return (values ?? []).every((formula) => formula.every(({ op }) => op !== "variable" && op !== "closure"));
}

/** Apart from `decide`, where the closure would cost every step an allocation. */
function evaluateOffers(offers: readonly OfferCode[], environment: Environment): SendIntent["values"] {
  const isWide = offers.length > NARROW_CHOICE;
  const last = isWide ? wideOffers.get(offers) : undefined;
  if (last && (last.isClosed || last.environment === environment)) return last.values;
  const values = offers.map((offer) => evaluateOffer(offer, environment));
  if (isWide)
    wideOffers.set(offers, { isClosed: last?.isClosed ?? offers.every(readsNothing), environment, values });
  return values;
}

/** In an arm's thread, the role's endpoint stands for that arm. */
function siteOf(code: SendCode | ReceiveCode, environment: Environment, host: Site): Site | Failure {
  const value = evaluate(code.endpoint, environment);
  if (value instanceof Failure) return value;
  if (isEndpoint(value)) {
    if (host.outer === null) return value.site;
    if (host.root === value.site) return host;
    return new Failure("endpoint", "an arm of a `par` may use only its own role's endpoint", code.span);
  }
  return new Failure(
    "endpoint",
    `${showValue(value, 40)} is used as an endpoint, but it is not one`,
    code.span,
  );
}

function conditionOf({ origin }: Code): string {
  if (origin.kind !== "term" || origin.term.kind !== "assert") return "the assertion";
  return `assert ${textOf(origin.term.condition.span).replace(/\s+/g, " ")}`;
}
