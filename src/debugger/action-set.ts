import type { Action } from "../engine/index.js";

/** The actions `first` to `last` of one thread. */
interface ActionRange {
  readonly location: string;
  readonly first: number;
  readonly last: number;
}

/** A set of actions that is unbroken on each thread. */
export interface ActionSet {
  readonly count: number;
  readonly ranges: readonly ActionRange[];
}

export function actionSet(actions: readonly Action[]): ActionSet {
  const ranges = new Map<Action["location"], { location: string; first: number; last: number }>();
  for (const { location, ordinal } of actions) {
    const range = ranges.get(location);
    if (!range) ranges.set(location, { location: location.name, first: ordinal, last: ordinal });
    else if (ordinal < range.first) range.first = ordinal;
    else if (ordinal > range.last) range.last = ordinal;
  }
  return { count: actions.length, ranges: [...ranges.values()] };
}

/** `Ann#1-3, Ben#2` */
export function showRanges({ ranges }: ActionSet): string {
  const shown = ranges
    .slice(0, 12)
    .map(({ location, first, last }) => `${location}#${first}${last > first ? `-${last}` : ""}`);
  return shown.sort().join(", ") + (ranges.length > shown.length ? ", …" : "");
}

export function actionRanges(actions: readonly Action[]): string {
  return showRanges(actionSet(actions));
}
