import type { Configuration } from "../../engine/index.js";
import { Exploration } from "./exploration.js";
import { type LiveCode, LiveRoles } from "./live-roles.js";
import { hasRecursiveCalls, opensTooManyWays } from "./reach.js";
import type { Working } from "./search.js";
import type { Verdict } from "./verdict.js";

export const DEFAULT_BOUND = 2;
const RAISED_BOUNDS = [3, 4, 8, 16, 32, 64, 128, 256];
/** The searches at raised bounds share this many states, or so many times those of the first if that is more. */
const RAISING = { least: 250_000, times: 4 };
/** Each state of live code is a question to it, so memory would take hours to fill. */
const MAX_LIVE_STATES = 250_000;
/** Each branch starts a program again, which takes as long as thousands of states. */
const MAX_RESTARTS = 300;
/** Calls that branch as they nest have endless states, long before any run is deep enough to show it. */
const MAX_RECURSIVE_STATES = 10_000;

export interface ExploreOptions extends LiveCode {
  /** The most messages that one role may have in flight to another; at least 1. Without it, it is raised as needed. */
  readonly bound?: number;
  /** Without it, memory is the limit. */
  readonly maxStates?: number;
  /** False turns partial-order reduction off. */
  readonly reduce?: boolean;
}

/** Searches all forward runs from a configuration that has no marked action. To cancel, stop iterating. */
export function* explore(start: Configuration, options: ExploreOptions = {}): Working<Verdict> {
  const { bound = DEFAULT_BOUND, reduce = true } = options;
  if (opensTooManyWays(start)) return { kind: "limit", limit: "sessions", bound, states: 0 };
  const live = new LiveRoles(
    start.system,
    options,
    options.maxStates === undefined ? MAX_RESTARTS : undefined,
  );
  const usual = live.exist ? MAX_LIVE_STATES : Number.POSITIVE_INFINITY;
  const maxStates = options.maxStates ?? (hasRecursiveCalls(start.system) ? MAX_RECURSIVE_STATES : usual);
  let best = yield* new Exploration(start, live, { bound, maxStates, reduce }).verdict();
  let left = options.maxStates ?? Math.max(RAISING.least, RAISING.times * best.states);
  for (const raised of options.bound === undefined ? RAISED_BOUNDS : []) {
    if (!isOpen(best) || left <= 0) break;
    const verdict = yield* new Exploration(start, live, { bound: raised, maxStates: left, reduce }).verdict();
    if (verdict.kind === "limit") break;
    const isNoFurther = verdict.states === best.states;
    if (verdict.kind !== "blocked" || best.kind === "blocked") best = verdict;
    left = isNoFurther ? 0 : left - verdict.states;
  }
  return best;
}

/** Whether longer queues might settle it. */
function isOpen(verdict: Verdict): boolean {
  return verdict.kind === "blocked" || (verdict.kind === "ok" && !verdict.allQueueSizes);
}
