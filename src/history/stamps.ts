import {
  type Configuration,
  intentOf,
  isForward,
  type Location,
  type Site,
  type Step,
  type Thread,
  threadAt,
} from "../engine/index.js";

/** The threads and monitors that a step touches. Steps with disjoint stamps are concurrent. */
export interface Stamp {
  readonly threads: readonly Location[];
  readonly monitors: readonly Site[];
}

/** The stamp of a step that is enabled. */
export function stampOf(configuration: Configuration, { rule, actor, partner, accepts }: Step): Stamp {
  if (accepts) {
    const monitors = [actor.site, ...accepts];
    return { threads: monitors.map((site) => site.location), monitors };
  }
  const movers = partner && partner !== actor ? [actor, partner] : [actor];
  const children = rule === "Spawn" || rule === "RSpawn" ? configuration.system.childrenOf(actor) : [];
  const threads = [...movers, ...children];
  if (isForward(rule))
    return { threads, monitors: movers.map((mover) => nextSite(threadAt(configuration, mover))) };
  const { last } = threadAt(configuration, partner ?? actor);
  const actions = partner && last?.kind === "receipt" ? [last.message, last] : [last];
  return { threads, monitors: actions.flatMap((action) => action?.site ?? []) };
}

function nextSite(thread: Thread): Site {
  const intent = intentOf(thread);
  return "site" in intent ? intent.site : thread.location.site;
}

export function areConcurrent(a: Stamp, b: Stamp): boolean {
  return (
    !a.threads.some((thread) => b.threads.includes(thread)) &&
    !a.monitors.some((site) => b.monitors.includes(site))
  );
}
