// Where each arm has a thread of its own, arms are as independent as roles, and cost the sum of their states.
import {
  type Configuration,
  findThread,
  monitorOf,
  type Site,
  type Thread,
  threadAt,
} from "../../engine/index.js";
import { type LocalFork, type LocalState, type Pair, statesFrom } from "../../protocol/index.js";

const pairsByArm = new WeakMap<LocalState, ReadonlySet<Pair>>();

function pairsOf(arm: LocalState): ReadonlySet<Pair> {
  const pairs =
    pairsByArm.get(arm) ??
    new Set([...statesFrom([arm])].flatMap(({ transitions }) => transitions.map(({ pair }) => pair)));
  pairsByArm.set(arm, pairs);
  return pairs;
}

function isRunning(thread: Thread | undefined): boolean {
  return thread !== undefined && thread.code.kind !== "inaction";
}

/** The arms that the site's thread waits for at a join. */
function runningArms(configuration: Configuration, site: Site): Site[] {
  if (threadAt(configuration, site.location).code.kind !== "join") return [];
  const count = monitorOf(configuration, site).type.fork?.arms.length ?? 0;
  return site.arms.slice(0, count).filter(({ location }) => isRunning(findThread(configuration, location)));
}

/** The site, or those of its arms that can act before it does. */
export function actorsOf(configuration: Configuration, site: Site): Site[] {
  const arms = runningArms(configuration, site);
  return arms.length === 0 ? [site] : arms.flatMap((arm) => actorsOf(configuration, arm));
}

/** One thread of a role that must act before the role next uses the pair. */
export function actorBefore(configuration: Configuration, role: Site, pair: Pair): Site {
  for (let site = role; ; ) {
    const arms = runningArms(configuration, site);
    const fork = monitorOf(configuration, site).type.fork as LocalFork;
    const { arms: all } = site;
    const next = arms.find((arm) => pairsOf(fork.arms[all.indexOf(arm)] as LocalState).has(pair)) ?? arms[0];
    if (!next) return site;
    site = next;
  }
}

/** Whether some arm is running, and is not among those that act. */
export function leavesArmOut(configuration: Configuration, actors: ReadonlySet<Site>): boolean {
  return configuration.active.some(
    ({ site }) => site.outer && !actors.has(site) && runningArms(configuration, site).length === 0,
  );
}
