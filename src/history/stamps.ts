import {
  type Action,
  apply,
  type Configuration,
  intentOf,
  isForward,
  type Location,
  monitorOn,
  type Site,
  type Step,
  sitesOf,
  threadAt,
} from "../engine/index.js";
import type { Pair } from "../protocol/index.js";

/** The threads and monitors that a step touches. Steps with disjoint stamps are concurrent. */
export interface Stamp {
  readonly threads: readonly Location[];
  readonly monitors: readonly Site[];
}

/** The stamp of a step that is enabled. */
export function stampOf(configuration: Configuration, step: Step): Stamp {
  const { rule, actor, partner, accepts, transition } = step;
  if (accepts) {
    const monitors = [actor.site, ...accepts];
    return { threads: monitors.map((site) => site.location), monitors };
  }
  const movers = partner && partner !== actor ? [actor, partner] : [actor];
  const children = rule === "Spawn" || rule === "RSpawn" ? configuration.system.childrenOf(actor) : [];
  const threads = [...movers, ...children];
  if (rule === "Fork" || rule === "Join")
    return { threads, monitors: sitesOf(apply(configuration, step).newest as Action) };
  if (isForward(rule))
    return { threads, monitors: movers.map((mover) => nextSite(configuration, mover, transition?.pair)) };
  const { last } = threadAt(configuration, partner ?? actor);
  const actions = partner && last?.kind === "receipt" ? [last.message, last] : [last];
  return { threads, monitors: actions.flatMap((action) => (action ? sitesOf(action) : [])) };
}

function nextSite(configuration: Configuration, location: Location, pair: Pair | undefined): Site {
  const intent = intentOf(threadAt(configuration, location));
  return "site" in intent ? monitorOn(configuration, intent.site, pair).site : location.site;
}

export function areConcurrent(a: Stamp, b: Stamp): boolean {
  return (
    !a.threads.some((thread) => b.threads.includes(thread)) &&
    !a.monitors.some((site) => b.monitors.includes(site))
  );
}
