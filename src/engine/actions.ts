import type { ReceiveCode } from "./code/code.js";
import {
  type Action,
  type Configuration,
  findThread,
  type Receipt,
  type Send,
  type Session,
  type Thread,
  valuesOf,
} from "./configuration.js";
import { caseFor } from "./rules/receive.js";
import type { Location, Site } from "./site.js";
import type { Rule } from "./step.js";
import type { Value } from "./values.js";

/** `L#n` */
export function actionName(action: Action): string {
  return `${action.location.name}#${action.ordinal}`;
}

/** The decoupled rule that performed the action. */
export function ruleOf(action: Action): Rule {
  if (action.kind === "send") return action.transition.label === null ? "Out" : "Sel";
  if (action.kind === "receipt") return action.transition.label === null ? "In" : "Bra";
  return action.kind;
}

export function messageOf(action: Action): Send | null {
  return action.kind === "send" ? action : action.kind === "receipt" ? action.message : null;
}

export function findAction(configuration: Configuration, location: Location, ordinal: number): Action | null {
  let action = findThread(configuration, location)?.last ?? null;
  while (action && action.ordinal > ordinal) action = action.onThread;
  return action?.ordinal === ordinal ? action : null;
}

/** A lone session is the paper's `s`; where a program can have several, each is named after its request. */
export function sessionName(configuration: Configuration, session: Session): string {
  return configuration.system.requests.length === 1 && !session.invitations
    ? "s"
    : `s@${session.request.name}`;
}

/** The program's sites, and then those of the sessions that calls have opened. */
export function allSites({ system, sessions }: Configuration): readonly Site[] {
  const nested = sessions.flatMap(({ sites, invitations }) => (invitations ? sites : []));
  return nested.length === 0 ? system.sites : [...system.sites, ...nested];
}

/** Every thread, finished ones too, each followed by those it spawned. */
export function allThreads(configuration: Configuration): Thread[] {
  const threads: Thread[] = [];
  const locations = allSites(configuration)
    .map((site) => site.location)
    .reverse();
  for (let location = locations.pop(); location; location = locations.pop()) {
    if (!location.parent) for (const arm of location.site.arms.toReversed()) locations.push(arm.location);
    const thread = findThread(configuration, location);
    if (!thread) continue;
    threads.push(thread);
    if (thread.last?.kind === "Spawn")
      locations.push(...configuration.system.childrenOf(location).toReversed());
  }
  return threads;
}

/** What a receipt added to its monitor's store. Roles without variables get names made from the label. */
export function bindingsOf({ code, message }: Receipt): [name: string, value: Value][] {
  const { transition } = message;
  const values = valuesOf(message);
  const stem = transition.label ?? "v";
  const names =
    caseFor(code as ReceiveCode, transition)?.variables ??
    values.map((_, index) => (values.length === 1 ? stem : `${stem}${index + 1}`));
  return names.map((name, index) => [name, values[index] as Value]);
}

/** Every action of the configuration, newest first. Reading the first few costs little however long the run. */
export function* actionsNewestFirst(configuration: Configuration): Generator<Action> {
  const expected = new Map<Location, Action | null>();
  for (let past = configuration.newest; past; past = past.before) {
    if (past.kind === "Init") continue;
    const { location } = past;
    const next = expected.has(location) ? expected.get(location) : findThread(configuration, location)?.last;
    // Actions that were undone out of order stay in this chain, but are on no thread.
    if (next !== past) continue;
    expected.set(location, past.onThread);
    yield past;
  }
}
