// Steps and actions in a few words.

import {
  type Action,
  type Forking,
  intentOf,
  isForking,
  isForward,
  messageOf,
  type Queues,
  type Rule,
  type Send,
  type Step,
  stepWords,
} from "../engine/index.js";
import { printExpression } from "../language/index.js";
import { printForkHead } from "../protocol/index.js";
import { actionsOf, type Move } from "./moment.js";
import { captionOf } from "./recording/caption.js";
import { showFirstAction } from "./refusal.js";

/** With local queues every rule that touches a queue is the paper's starred one. */
const UNSTARRED = new Set<Rule>([
  "Beta",
  "Spawn",
  "If",
  "RBeta",
  "RSpawn",
  "RIf",
  "Fork",
  "Join",
  "RFork",
  "RJoin",
]);

export function ruleLabel(rule: Rule, queues: Queues): string {
  return queues === "local" && !UNSTARRED.has(rule) ? `${rule}*` : rule;
}

export function stepLabel(step: Step, queues: Queues): string {
  return `${ruleLabel(step.rule, queues)} ${stepWords(step).join(" ")}`;
}

/** `A → V "Logicomix"` */
function describeMessage(message: Send, limit: number): string {
  const { pair } = message.transition;
  return `${pair.from.name} → ${pair.to.name} ${captionOf(message, limit)}`;
}

export function describeAction(action: Action, limit = 60): string {
  const message = messageOf(action);
  if (message) return describeMessage(message, limit);
  const { location, code, environment } = action;
  if (action.kind === "Spawn") return (location.children ?? []).map(({ name }) => name).join(" and ");
  if (isForking(action)) return describeForking(action);
  const intent = intentOf({ location, code, environment, last: action.onThread, intent: null });
  const term = code.origin.kind === "term" ? code.origin.term : null;
  if (intent.kind === "If" && term && "condition" in term)
    return `${printExpression(term.condition, limit)} is ${intent.outcome}`;
  return showFirstAction(code);
}

function describeForking({ kind, type, site, others }: Forking): string {
  const call = type.fork?.call;
  if (!call) return `${site.role.name} ${kind === "Fork" ? "starts" : "joins"} ${others.length} arms`;
  return `${site.role.name} ${kind === "Fork" ? printForkHead(type) : `returns from ${call.callee.name}`}`;
}

export function describeMove(move: Move, limit = 60): string {
  const { rule, actor } = move.step;
  const [action] = actionsOf(move);
  if (!action)
    return `${isForward(rule) ? "opens" : "closes"} ${actor.site.protocol.name} on ${actor.site.sharedName}`;
  return `${isForward(rule) ? "" : rule.startsWith("Roll") ? "marks " : "undoes "}${describeAction(action, limit)}`;
}
