// An action is caused by the one before it on its thread, the one before it on each of its monitors,
// the Spawn that started its thread, and, for a receipt, its send.
import {
  type Action,
  actionsNewestFirst,
  type Configuration,
  isForking,
  type Location,
  type Site,
  threadAt,
} from "../engine/index.js";

/** A set of actions that is a suffix or a prefix of each thread: the ordinal at which each is cut. */
export type Cut = ReadonlyMap<Location, number>;

/** The actions and all that depends on them, oldest first. */
export function causalFuture(configuration: Configuration, actions: Action | readonly Action[]): Action[] {
  const roots = new Set([actions].flat());
  const later: Action[] = [];
  let unseen = roots.size;
  for (const other of unseen > 0 ? actionsNewestFirst(configuration) : []) {
    later.push(other);
    if (roots.has(other) && --unseen === 0) break;
  }
  const future: Action[] = [];
  const firsts = new Map<Location, number>();
  const monitors = new Set<Site>();
  for (const other of later.reverse()) {
    const { location, site } = other;
    const depends =
      firsts.has(location) ||
      roots.has(other) ||
      monitors.has(site) ||
      (isForking(other) && other.others.some((arm) => monitors.has(arm.site))) ||
      (location.parent !== null && firsts.has(location.parent)) ||
      (other.kind === "receipt" && isInFuture(firsts, other.message));
    if (!depends) continue;
    future.push(other);
    monitors.add(site);
    if (isForking(other)) for (const arm of other.others) monitors.add(arm.site);
    if (!firsts.has(location)) firsts.set(location, other.ordinal);
  }
  return future;
}

/** For each thread, the first of its actions in a causal future. */
export function futureCut(future: readonly Action[]): Cut {
  const firsts = new Map<Location, number>();
  for (const { location, ordinal } of future) if (!firsts.has(location)) firsts.set(location, ordinal);
  return firsts;
}

export function isInFuture(firsts: Cut, action: Action): boolean {
  return action.ordinal >= (firsts.get(action.location) ?? Number.POSITIVE_INFINITY);
}

export function isInPast(lasts: Cut, action: Action): boolean {
  return action.ordinal <= (lasts.get(action.location) ?? 0);
}

/** The actions that one follows directly. */
export function causesOf(configuration: Configuration, action: Action): Action[] {
  const { onThread, onMonitor, location } = action;
  return [
    onThread ?? (location.parent && threadAt(configuration, location.parent).last),
    onMonitor,
    action.kind === "receipt" ? action.message : null,
    ...(isForking(action) ? action.others.map(({ monitor }) => monitor?.last ?? null) : []),
  ].filter((cause) => cause !== null);
}

/** The actions and all that they depend on, newest first, with the last of them on each thread. */
export function causalPast(
  configuration: Configuration,
  actions: readonly Action[],
): { readonly actions: Action[]; readonly lasts: Cut } {
  const lasts = new Map<Location, number>();
  const include = (action: Action | null): void => {
    if (action && !isInPast(lasts, action)) lasts.set(action.location, action.ordinal);
  };
  actions.forEach(include);
  const past: Action[] = [];
  for (const action of actionsNewestFirst(configuration)) {
    if (!isInPast(lasts, action)) continue;
    past.push(action);
    causesOf(configuration, action).forEach(include);
  }
  return { actions: past, lasts };
}
