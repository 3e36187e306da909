// What differs between two states of one program.
import {
  type Action,
  actionName,
  allSites,
  allThreads,
  type Configuration,
  findThread,
  isMarked,
  monitorsOf,
  type Site,
  sameValues,
  showCode,
  showValue,
  type Thread,
  valuesOf,
} from "../engine/index.js";
import { storeNewestFirst } from "./memories.js";
import { showExpected } from "./refusal.js";

export interface Change {
  /** Such as `thread Alice`, `monitor A`, `store A.p` or `queue`. */
  readonly subject: string;
  readonly before: string;
  readonly after: string;
}

/** Only a store's newest bindings are compared, which keeps the cost independent of the run's length. */
const COMPARED_BINDINGS = 64;

/** Whether two actions, perhaps of different states, are the same action of the same thread. */
export function sameAction(a: Action, b: Action): boolean {
  if (a === b) return true;
  const name = (action: Action | null): string | null => action && actionName(action);
  if (
    a.kind !== b.kind ||
    a.site !== b.site ||
    name(a) !== name(b) ||
    name(a.onMonitor) !== name(b.onMonitor)
  )
    return false;
  if (a.kind === "send" && b.kind === "send")
    return a.transition === b.transition && sameValues(valuesOf(a), valuesOf(b));
  return a.kind !== "receipt" || b.kind !== "receipt" || sameAction(a.message, b.message);
}

/** The actions of `one` that `other` lacks, oldest first. */
export function actionsOnlyIn(one: Configuration, other: Configuration): Action[] {
  const only: Action[] = [];
  for (const { location, last } of allThreads(one)) {
    const own: Action[] = [];
    let twin = findThread(other, location)?.last ?? null;
    let differing = 0;
    for (let action = last; action && action !== twin; action = action.onThread) {
      while (twin && twin.ordinal > action.ordinal) twin = twin.onThread;
      own.push(action);
      // What follows a difference on its thread is different too.
      if (!twin || !sameAction(action, twin)) differing = own.length;
      if (twin?.ordinal === action.ordinal) twin = twin.onThread;
    }
    for (const action of own.slice(0, differing)) only.push(action);
  }
  return only.sort((a, b) => a.time - b.time);
}

/** How the threads, monitors, stores and queue of two states differ. */
export function changesBetween(before: Configuration, after: Configuration): Change[] {
  const [old, fresh] = [factsOf(before), factsOf(after)];
  return [...new Set([...fresh.keys(), ...old.keys()])]
    .map((subject) => ({ subject, before: old.get(subject) ?? "none", after: fresh.get(subject) ?? "none" }))
    .filter((change) => change.before !== change.after);
}

function factsOf(configuration: Configuration): Map<string, string> {
  const facts = new Map<string, string>();
  const showThread = ({ code, last }: Thread): string =>
    showCode(code, 60) + (isMarked(configuration, last) ? " ◆" : "");
  for (const thread of allThreads(configuration))
    facts.set(`thread ${thread.location.name}`, showThread(thread));
  const label = (site: Site): string =>
    configuration.system.requests.length > 1 || site.location.generation > 0
      ? `${site.role.name}(${site.name})`
      : site.role.name;
  for (const monitor of monitorsOf(configuration, { sites: allSites(configuration) })) {
    const { site } = monitor;
    facts.set(`monitor ${label(site)}`, `${monitor.tagged ? "◆" : "◊"} ^${showExpected(monitor.type)}`);
    let seen = 0;
    for (const { name, value } of storeNewestFirst(monitor)) {
      const subject = `store ${label(site)}.${name}`;
      if (!facts.has(subject)) facts.set(subject, showValue(value, 40));
      if (++seen === COMPARED_BINDINGS) break;
    }
  }
  facts.set("queue", `${configuration.received} received ⋆ ${configuration.pending} in flight`);
  return facts;
}
