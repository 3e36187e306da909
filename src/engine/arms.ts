// While a role is in several arms, each has a monitor of its own, and the role's monitor waits at the join.
import { isExcused, type LocalFork, mayRest, type Pair } from "../protocol/index.js";
import { type Configuration, isWaiting, type Monitor, monitorOf, type Session } from "./configuration.js";
import type { Site } from "./site.js";

/** The monitors of the arms that are running under this one. */
export function armsOf(configuration: Configuration, { site, type }: Monitor): Monitor[] {
  if (type.kind !== "join") return [];
  const sites = configuration.system.armsOf(site, (type.fork as LocalFork).arms.length);
  return sites.map((arm) => monitorOf(configuration, arm));
}

/** The site's monitor and those running under it, outermost first. */
export function runningMonitors(configuration: Configuration, site: Site): Monitor[] {
  const monitors = [monitorOf(configuration, site)];
  for (const monitor of monitors) monitors.push(...armsOf(configuration, monitor));
  return monitors;
}

/** The monitor that judges the site's next message on a pair. No two arms share a pair. */
export function monitorOn(configuration: Configuration, site: Site, pair: Pair | undefined): Monitor {
  const own = monitorOf(configuration, site);
  if (own.type.kind !== "join") return own;
  const uses = ({ type }: Monitor): boolean => type.transitions.some((one) => one.pair === pair);
  return runningMonitors(configuration, site).find(uses) ?? own;
}

/** Every monitor of a session, those of arms that are over too. */
export function monitorsOf(configuration: Configuration, { sites }: Pick<Session, "sites">): Monitor[] {
  const withArms = (site: Site): Monitor[] =>
    isWaiting(configuration, site) ? [] : [monitorOf(configuration, site), ...site.arms.flatMap(withArms)];
  return sites.flatMap(withArms);
}

/** Whether the role has no message left. A thread that ends with its arms takes no last Join. */
export function isOver(configuration: Configuration, monitor: Monitor): boolean {
  const { kind, fork } = monitor.type;
  if (kind !== "join" || !fork || fork.call) return kind === "end";
  return (
    fork.next.kind === "end" && armsOf(configuration, monitor).every((arm) => isOver(configuration, arm))
  );
}

/** Whether a run may end here: the role is over, is optional and has not been called on, or is let off by the guards. */
export function isResting(configuration: Configuration, monitor: Monitor): boolean {
  return mayRest(monitor.type) || isOver(configuration, monitor) || isExcused(monitor.knowledge);
}
