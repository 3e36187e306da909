// From a step's name, as typed or as saved, to the step.
import {
  backwardSteps,
  type Configuration,
  findThread,
  forwardSteps,
  intentOf,
  isForward,
  isWaiting,
  type Location,
  type Mode,
  makeStep,
  monitorOf,
  needsNaming,
  offers,
  partnersOf,
  peerSite,
  RULES,
  type Rule,
  rawStepWords,
  runningMonitors,
  type Site,
  type Step,
  type System,
  sessionStep,
  type Thread,
  unmetPremise,
} from "../engine/index.js";
import type { Transition } from "../protocol/index.js";
import { didYouMean } from "../support/index.js";
import { showExpected, showFirstAction } from "./refusal.js";
import { splitWords } from "./words.js";

export interface StepName {
  readonly rule: Rule;
  /** What follows the rule. Trailing words may be missing. */
  readonly words: readonly string[];
  /** The leading words that name locations. */
  readonly locations: readonly Location[];
}

const RULES_BY_NAME = new Map(RULES.map((rule) => [rule.toLowerCase(), rule]));
const TWO_PARTY = new Set<Rule>(["AC", "AS", "RAC", "RAS", "RollS", "RollC"]);
const SENDING = new Set<Rule>(["Out", "Sel", "AC", "AS"]);
const MESSAGE_WORDS: Partial<Record<Rule, number>> = { Out: 1, Sel: 2, AS: 1, In: 1, Bra: 2 };

/** Case does not matter, nor does the star of local queues. */
export function findRule(word: string): Rule | undefined {
  return RULES_BY_NAME.get(word.toLowerCase().replace(/\*$/, ""));
}

export function unknownLocation(system: System, name: string): string {
  const names = system.sites.map((site) => site.name);
  const player = system.sites.find((site) => site.role.name === name);
  const hint = player ? `the role ${name} is played by ${player.name}` : didYouMean(name, names);
  return `there is no location "${name}"; ${hint ?? `the locations are ${names.slice(0, 12).join(", ")}`}`;
}

/** The name, or what is wrong with it in any state. */
export function parseStepName(system: System, text: string): StepName | string {
  return stepNameFrom(system, splitWords(text));
}

export function stepNameFrom(system: System, [first = "", ...words]: readonly string[]): StepName | string {
  const rule = findRule(first);
  if (!rule)
    return `there is no rule "${first}"; ${didYouMean(first, RULES) ?? `the rules are ${RULES.join(", ")}`}`;
  const arity = rule === "Init" || rule === "RInit" ? words.length : TWO_PARTY.has(rule) ? 2 : 1;
  const longest = arity + (MESSAGE_WORDS[rule] ?? 0);
  if (words.length > longest) {
    const hint = rule === "AS" || rule === "Sel" ? "; a label with spaces goes in double quotes" : "";
    return `"${words[longest]}" is one word too many for ${rule}${hint}`;
  }
  const locations: Location[] = [];
  for (const word of words.slice(0, arity)) {
    const location = system.locate(word);
    if (!location) return unknownLocation(system, word);
    locations.push(location);
  }
  return { rule, words, locations };
}

/** The mode's enabled steps whose names begin like this one. */
export function stepsNamed(configuration: Configuration, mode: Mode, name: StepName): Step[] {
  if (!offers(mode, name.rule)) return [];
  const wanted = name.words.map((word, at) => name.locations[at]?.name ?? word);
  const listed = (isForward(name.rule) ? forwardSteps : backwardSteps)(configuration, mode).filter((step) => {
    const words = step.rule === name.rule ? rawStepWords(step) : null;
    return words && wanted.every((word, at) => word === words[at]);
  });
  if (listed.length > 0) return listed;
  // The accepts of an Init may be given in any order.
  const meant = meantStep(configuration, name);
  return meant?.accepts && unmetPremise(configuration, meant) === null ? [meant] : [];
}

/** The step that a name means, enabled or not. Words left off are filled in with the likeliest. */
export function meantStep(configuration: Configuration, { rule, words, locations }: StepName): Step | null {
  const [actor, given] = locations;
  if (!actor) return null;
  if (rule === "Init" || rule === "RInit") {
    const named = locations.map((location) => location.site);
    const others = isWaiting(configuration, actor.site)
      ? partnersOf(configuration, actor.site).flatMap((sites) => (sites.length === 1 ? sites : []))
      : monitorOf(configuration, actor.site).session.sites;
    const rest = others.filter((site) => !named.some(({ role }) => role === site.role));
    return sessionStep(rule, actor.site, [...named, ...rest]);
  }
  const thread = findThread(configuration, actor);
  if (rule === "In" || rule === "Bra")
    return makeStep(rule, actor, null, thread ? meantReceipt(configuration, thread, words) : null);
  const intent = thread && SENDING.has(rule) ? intentOf(thread) : null;
  if (intent?.kind !== "send") {
    const last = thread?.last;
    const receiver =
      last?.kind === "send" && peerSite(monitorOf(configuration, last.site).session, last.transition);
    return makeStep(rule, actor, given ?? (TWO_PARTY.has(rule) && receiver ? receiver.location : null));
  }
  const { type, session } = monitorOf(configuration, intent.site);
  const labelled = rule === "Sel" || rule === "AS";
  const label = labelled ? words[TWO_PARTY.has(rule) ? 2 : 1] : null;
  const peer = given ? receivingRole(configuration, given) : words[labelled ? 2 : 1];
  let transition: Transition | null = null;
  const due = type.fork ? dueAt(configuration, intent.site, "send") : type.transitions;
  for (const candidate of due) {
    if (label !== undefined && candidate.label !== label) continue;
    if (candidate.peer.name === peer || (!transition && (given || peer === undefined)))
      transition = candidate;
  }
  // A name of the wrong kind is best explained by the message that the type does have.
  if (!transition && label === null && peer === undefined) transition = due[0] ?? null;
  const partner =
    given ?? (TWO_PARTY.has(rule) && transition ? peerSite(session, transition).location : null);
  return makeStep(rule, actor, partner, transition);
}

function dueAt(configuration: Configuration, site: Site, kind: "send" | "receive"): Transition[] {
  return runningMonitors(configuration, site).flatMap(({ type }) =>
    type.kind === kind ? type.transitions : [],
  );
}

/** A receipt names its sender, and then its label, only where there may be several. */
function meantReceipt(
  configuration: Configuration,
  thread: Thread,
  [, sender, label]: readonly string[],
): Transition | null {
  const intent = intentOf(thread);
  if (intent.kind !== "receive") return null;
  const fits = ({ source, peer, label: own }: Transition): boolean =>
    sender === undefined ? needsNaming(source) : peer.name === sender && (label ?? own) === own;
  const meant = dueAt(configuration, intent.site, "receive").filter(fits);
  return meant.find((one) => label !== undefined || one.label === null) ?? meant[0] ?? null;
}

function receivingRole(configuration: Configuration, location: Location): string {
  const thread = findThread(configuration, location);
  const intent = thread && intentOf(thread);
  return (intent?.kind === "receive" ? intent.site : location.site).role.name;
}

/** The premise that keeps a step from being enabled, with the facts that it is about. */
export function whyNotEnabled(configuration: Configuration, mode: Mode, name: StepName): string {
  const { rule } = name;
  if (!offers(mode, rule))
    return `${mode} mode does not offer ${rule}; switch with "mode ${mode === "atomic" ? "decoupled" : "atomic"}"`;
  const first = rule.endsWith("Init") ? configuration.system.requests[0] : undefined;
  const step = meantStep(
    configuration,
    name.locations.length === 0 && first ? { ...name, locations: [first.location] } : name,
  );
  if (!step) return `no thread meets the premises of ${rule}; name a location to see which fails`;
  const premise = unmetPremise(configuration, step) ?? "no enabled step has that name";
  const facts =
    isForward(rule) && !step.accepts ? name.locations.flatMap((at) => factsOf(configuration, at)) : [];
  return facts.length > 0 ? `${premise} (${facts.join("; ")})` : premise;
}

function factsOf(configuration: Configuration, location: Location): string[] {
  const thread = findThread(configuration, location);
  if (!thread)
    return isWaiting(configuration, location.site) ? [`${location.site.name} is waiting for Init`] : [];
  const intent = intentOf(thread);
  const at = `${location.name} is at ${showFirstAction(thread.code)}`;
  if (!("site" in intent)) return [at];
  return [
    `${at}, and ${intent.site.role.name}'s monitor at ${showExpected(monitorOf(configuration, intent.site).type)}`,
  ];
}
