// What the paper writes inside monitors and running processes, read off the actions that the engine keeps.
import {
  type Action,
  type Binding,
  bindingsOf,
  earlierOn,
  type Monitor,
  type Thread,
  type Value,
} from "../engine/index.js";
import { printMessageType } from "../language/index.js";
import { printForkHead, printLocalState, printTransition, type Transition } from "../protocol/index.js";

export interface StoreEntry {
  readonly name: string;
  readonly value: Value;
  /** Null for the session variable. */
  readonly action: Action | null;
}

const LONGEST_DISCARDED_TYPE = 160;
const LONGEST_TYPE = 500_000;

/** The monitor's store, newest binding first and the session variable last. */
export function* storeNewestFirst({ site, lastReceipt }: Monitor): Generator<StoreEntry> {
  for (let action = lastReceipt; action; action = action.earlierReceipt)
    for (const [name, value] of bindingsOf(action).reverse()) yield { name, value, action };
  yield { name: site.variable, value: { kind: "name", name: site.sharedName }, action: null };
}

/** The variables that the thread's code can name, innermost first, shadowed ones included. */
export function* variablesOf({
  code,
  environment,
}: Pick<Thread, "code" | "environment">): Generator<[string, Binding]> {
  let binding = environment;
  for (let scope = code.scope; scope && binding; scope = scope.outer, binding = binding.previous)
    if (scope.name !== null) yield [scope.name, binding];
}

/** The labels that a Sel or Bra put on its thread's stack. */
export function discardedLabels(action: Action, most = Number.POSITIVE_INFINITY): string[] {
  if (action.kind !== "send" && action.kind !== "receipt") return [];
  const { code, transition } = action;
  const labels: string[] = [];
  for (const { label } of code.kind === "send" ? code.offers : code.kind === "receive" ? code.cases : [])
    if (typeof label === "string" && label !== transition.label && labels.push(label) >= most) break;
  return labels;
}

/** The whole local type with its history: `A?<title>. ^A!<price>. end`. Discarded branches keep their place. */
export function showMonitorType(
  { site, last, type }: Monitor,
  historyLimit = Number.POSITIVE_INFINITY,
): string {
  const contexts = new Map<Transition, readonly [string, string]>();
  const openings: string[] = [];
  const closings: string[] = [];
  for (let action = last, left = historyLimit; action; action = earlierOn(site, action)) {
    // An arm's history starts at its Fork.
    if (action.kind === "Fork" && action.site !== site) break;
    if (left-- === 0) {
      openings.push("… ");
      break;
    }
    if (action.kind === "Join" && action.site === site) openings.push(`${printForkHead(action.type)}. `);
    if (action.kind !== "send" && action.kind !== "receipt") continue;
    const context = contexts.get(action.transition) ?? contextOf(action.transition);
    contexts.set(action.transition, context);
    openings.push(context[0]);
    closings.push(context[1]);
  }
  return `${openings.reverse().join("")}^${printLocalState(type, LONGEST_TYPE)}${closings.join("")}`;
}

/** The text before and after the continuation of the branch that was taken. */
function contextOf(taken: Transition): readonly [string, string] {
  const { transitions, kind } = taken.source;
  if (transitions.length === 1 && taken.label === null) return [`${printTransition(taken)}. `, ""];
  const uniform = transitions.every(({ peer, label }) => peer === taken.peer && label !== null);
  const head = (branch: Transition): string =>
    `${uniform ? printMessageType(branch) : printTransition(branch)}: `;
  const whole = (branch: Transition): string =>
    head(branch) + printLocalState(branch.next, LONGEST_DISCARDED_TYPE);
  const at = transitions.indexOf(taken);
  const opening = uniform ? `${taken.peer.name}${kind === "send" ? "+" : "&"}{` : "{";
  return [
    opening + [...transitions.slice(0, at).map(whole), head(taken)].join(", "),
    `${["", ...transitions.slice(at + 1).map(whole)].join(", ")}}`,
  ];
}
