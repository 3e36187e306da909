import { printMessageType, type ValueType } from "../language/index.js";
import { count, didYouMean, excerpt, flawInData, type Json } from "../support/index.js";
import { fitAll, fits, fitsData } from "./data/types.js";
import { fromJson, showValue, toJson, UNRECORDED, type Value } from "./data/value.js";
import { describeMisfit, describeType } from "./data/wording.js";
import {
  describeBreach,
  joinKnowledge,
  type Knowledge,
  type KnowledgeByArm,
  learn,
} from "./guards/knowledge.js";
import { type ArmTransition, isArmTransition, movesOf } from "./interleaving.js";
import type { LocalState, Operation, Protocol, Role, Transition } from "./protocol.js";
import { describeOperation } from "./session.js";

export { describeOperation };

/** The transition that allows a message, if one does. Values that are not known are not checked. */
export function transitionFor(
  state: LocalState,
  op: Operation,
  peer: string,
  label: string | null,
  values: readonly unknown[] | undefined,
): Transition | undefined {
  for (const transition of movesOf(state, op))
    if (transition.label === label && transition.peer.name === peer)
      return values === undefined || dataFits(values, transition) ? transition : undefined;
  return undefined;
}

function dataFits(values: readonly unknown[], { payload }: Transition): boolean {
  if (values.length !== payload.length) return false;
  let index = 0;
  for (const type of payload) if (!fitsData(values[index++], type)) return false;
  return true;
}

/** What a role knows after a message that `transitionFor` allows, or null if a guard refuses it. */
export function knowledgeAfter(
  known: KnowledgeByArm,
  transition: Transition,
  values: readonly unknown[] | undefined,
): KnowledgeByArm | null {
  if (!isArmTransition(transition))
    return learn(known as Knowledge, transition, (values as Json[] | undefined)?.map(fromJson) ?? UNRECORDED);
  const { fork, armIndex, original, next } = transition;
  const before = "view" in known ? fork.arms.map(() => known) : known;
  const learnt = knowledgeAfter(before[armIndex] as KnowledgeByArm, original, values);
  if (!learnt) return null;
  const after = (before as KnowledgeByArm[]).with(armIndex, learnt);
  return next === fork.next ? joinKnowledge(after as Knowledge[]) : after;
}

/** What is known in the transition's own arm. */
export function knowledgeAt(
  known: KnowledgeByArm | undefined,
  transition: Transition,
): Knowledge | undefined {
  if (!known || "view" in known) return known;
  const { armIndex, original } = transition as ArmTransition;
  return knowledgeAt(known[armIndex], original);
}

/** Why a monitor refuses the values of a message that the type has: the path to a misfit, or a guard with its values. */
export function describeObjection(
  transition: Transition,
  values: readonly Value[],
  knowledge: Knowledge | undefined,
): string | null {
  const { label, payload, names } = transition;
  if (values !== UNRECORDED && values.length !== payload.length)
    return `it has ${count(values.length, "value")}, not ${payload.length}`;
  for (const [at, value] of values.entries()) {
    const type = payload[at] as ValueType;
    if (fits(value, type)) continue;
    const name = names?.[at]?.name ?? (payload.length > 1 ? `value ${at + 1}` : excerpt(label ?? "value"));
    const misfit =
      typeof value !== "object" || value.kind === "data" ? describeMisfit(toJson(value), type, name) : null;
    return misfit ?? `${name} is ${showValue(value, 60)}, not ${describeType(type)}`;
  }
  return knowledge && !learn(knowledge, transition, values)
    ? describeBreach(knowledge, transition, values)
    : null;
}

const SHOWN_OPTIONS = 8;

/** `send ping(int) or stop to Q`, or `do nothing more` */
export function describeExpected(state: LocalState): string {
  const { kind } = state;
  if (kind === "end") return "do nothing more";
  if (kind === "send" || kind === "receive") return describeOptions(state, kind);
  return `${describeOptions(state, "send")}, or ${describeOptions(state, "receive")}`;
}

function describeOptions(state: LocalState, op: Operation): string {
  const transitions = movesOf(state, op);
  const shown = transitions.slice(0, SHOWN_OPTIONS);
  const options = shown.map((transition, index) => {
    const message = printMessageType(transition);
    if (shown[index + 1]?.peer === transition.peer) return message;
    return `${message} ${op === "send" ? "to" : "from"} ${transition.peer.name}`;
  });
  if (transitions.length > shown.length) options.push(`${transitions.length - shown.length} more`);
  return `${op} ${options.join(" or ")}`;
}

/** Why a monitor refuses an action. */
export function describeRefusal(role: Role, state: LocalState, action: string): string {
  return `${role.name} ${action}, but the protocol expects it to ${describeExpected(state)}`;
}

export function describeUnknownRole(protocol: Protocol, name: string): string {
  const names = protocol.roles.map((role) => role.name);
  const hint = didYouMean(name, names) ?? `its roles are ${excerpt(names.join(", "))}`;
  return `${protocol.name} has no role "${excerpt(name)}"; ${hint}`;
}

/** A message as it was sent, or as a record tells of it. */
export interface Message {
  readonly op: Operation;
  readonly peer: string;
  readonly label?: string | null;
  readonly values?: readonly unknown[];
}

/** Why a monitor refuses a message. */
export function describeRefusedMessage(
  role: Role,
  state: LocalState,
  message: Message,
  knowledge?: KnowledgeByArm,
): string {
  const { op, peer, label, values } = message;
  const action = describeOperation(op, peer, label, values);
  const isOnly = label === undefined && state.transitions.length === 1;
  const transition = transitionFor(
    state,
    op,
    peer,
    (isOnly ? state.transitions[0]?.label : label) ?? null,
    undefined,
  );
  const known = (values as readonly Json[] | undefined)?.map(fromJson) ?? UNRECORDED;
  const objection =
    transition &&
    !flawInData(values ?? []) &&
    describeObjection(transition, known, knowledgeAt(knowledge, transition));
  if (!objection) return describeRefusal(role, state, action);
  return fitAll(known, transition.payload)
    ? `${role.name} ${action}, but ${objection}`
    : `${describeRefusal(role, state, action)}: ${objection}`;
}
