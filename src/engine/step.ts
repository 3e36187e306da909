import type { Transition } from "../protocol/index.js";
import { escapeControls, quote } from "../support/index.js";
import type { Location, Site } from "./site.js";
import type { Value } from "./values.js";

const FORWARD_RULES = [
  "Init",
  "Out",
  "In",
  "Sel",
  "Bra",
  "Beta",
  "Spawn",
  "If",
  "AC",
  "AS",
  "Fork",
  "Join",
] as const;

const BACKWARD_RULES = [
  ...["RInit", "ROut", "RIn", "RSel", "RBra", "RBeta", "RSpawn", "RIf", "RAC", "RAS"],
  ...["RollS", "RollC", "RollIn", "RollOut", "RFork", "RJoin"],
] as const;

export type Rule = (typeof FORWARD_RULES)[number] | (typeof BACKWARD_RULES)[number];

export const RULES: readonly Rule[] = [...FORWARD_RULES, ...BACKWARD_RULES];

export const MODES = ["atomic", "decoupled"] as const;

export type Mode = (typeof MODES)[number];

/** The two presentations of one state: a queue for each session, or for each role. */
export const QUEUES = ["single", "local"] as const;

export type Queues = (typeof QUEUES)[number];

export interface Step {
  readonly rule: Rule;
  /** Who takes it: the sender where there are two, and the request for Init. */
  readonly actor: Location;
  /** The receiver of an atomic exchange, a RollS or a RollC. */
  readonly partner: Location | null;
  /** Which message a forward send makes, or a receipt takes where it might take another sender's. */
  readonly transition: Transition | null;
  /** The values that the user typed for a generated role, in place of its samples. */
  readonly values: readonly Value[] | null;
  /** The accepts of an Init or RInit, in alphabetical order. */
  readonly accepts: readonly Site[] | null;
}

export const NO_STEPS: readonly Step[] = [];

export function makeStep(
  rule: Rule,
  actor: Location,
  partner: Location | null = null,
  transition: Transition | null = null,
): Step {
  return { rule, actor, partner, transition, values: null, accepts: null };
}

const FORWARD = new Set<Rule>(FORWARD_RULES);

export function isForward(rule: Rule): boolean {
  return FORWARD.has(rule);
}

export function offers(mode: Mode, rule: Rule): boolean {
  return mode === "decoupled"
    ? rule !== "AC" && rule !== "AS" && rule !== "RAC" && rule !== "RAS"
    : rule !== "Out" && rule !== "Sel" && rule !== "RollS" && rule !== "RollC" && rule !== "RollIn";
}

/** A label or a name as one word of a command: in quotes, unless it reads back as it is. */
export function showWord(word: string): string {
  const isBare =
    /^[^\s"“(<][^\s(<]*$/.test(word) && escapeControls(word) === word && word === word.normalize();
  return isBare ? word : quote(word);
}

/** The words of a step's name that follow the rule. */
export function stepWords(step: Step): string[] {
  return rawStepWords(step).map(showWord);
}

export function rawStepWords({ rule, actor, partner, transition, accepts }: Step): string[] {
  const words = [actor.name, ...(accepts ?? []).map((site) => site.name)];
  if (partner) words.push(partner.name);
  if (!transition) return words;
  if (rule === "In" || rule === "Bra")
    return [...words, transition.peer.name, ...(transition.label === null ? [] : [transition.label])];
  if (transition.label !== null) words.push(transition.label);
  // One label may go to several receivers; then only the role tells the sends apart.
  const twin = (other: Transition): boolean => other !== transition && other.label === transition.label;
  const { inArm, transitions } = transition.source;
  if (!partner && (inArm || transitions.some(twin))) words.push(transition.peer.name);
  return words;
}

export function stepName(step: Step): string {
  return `${step.rule} ${stepWords(step).join(" ")}`;
}
