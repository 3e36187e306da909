import {
  isOver,
  isWaiting,
  monitorOf,
  peerSite,
  type Site,
  type Step,
  withBoundaryValues,
} from "../../engine/index.js";
import type { Pair } from "../../protocol/index.js";
import type { Demand, Held, Situation } from "./demand.js";
import { isFixed } from "./present.js";
import { messagesInFlight, NOBODY, queueLength } from "./queues.js";

/** Something whose fate a search must learn: a role's monitor, a process's threads, or a queue that it fills. */
export type Goal =
  | { readonly kind: "monitor" | "threads"; readonly site: Site }
  | { readonly kind: "queue"; readonly site: Site; readonly pair: Pair };

export interface Expansion {
  readonly steps: readonly Step[];
  /** The index of the goal that they serve. Those before it can never get further. */
  readonly focus: number;
  /** A held-back send for which longer queues might have made a difference here. */
  readonly doubt: Held | null;
  /** The sites that may have a receipt to take and were not looked at, in order. */
  readonly receivers: readonly Site[];
}

/** How a state was reached. */
export interface Arrival {
  readonly expansion: Expansion;
  readonly step: Step;
}

/** Chooses the steps to take from a state. They depend on the state alone: the arrival only saves work. */
export type Strategy = (situation: Situation, arrival: Arrival | null) => Expansion;

export function goalsOf(sites: readonly Site[]): Goal[] {
  const outgoing = new Map<Pair["from"], Pair[]>();
  for (const { pairs } of new Set(sites.map(({ protocol }) => protocol)))
    for (const pair of pairs) outgoing.get(pair.from)?.push(pair) ?? outgoing.set(pair.from, [pair]);
  return [
    ...sites.map((site): Goal => ({ kind: "monitor", site })),
    ...sites.map((site): Goal => ({ kind: "threads", site })),
    ...sites.flatMap(
      (site) => outgoing.get(site.role)?.map((pair): Goal => ({ kind: "queue", site, pair })) ?? [],
    ),
  ];
}

/** Nothing more can be asked of it. */
export function isSettled(situation: Situation, goal: Goal): boolean {
  const { configuration } = situation;
  if (isWaiting(configuration, goal.site)) return false;
  if (goal.kind === "threads") return situation.threadsOf(goal.site).length === 0;
  if (!isOver(configuration, monitorOf(configuration, goal.site))) return false;
  return goal.kind !== "queue" || queueLength(configuration, goal.site, goal.pair) === 0;
}

export function demandOf(situation: Situation, goal: Goal): Demand {
  const { configuration } = situation;
  const { site } = goal;
  if (goal.kind === "threads") return situation.demandOfThreads(site);
  if (
    goal.kind !== "queue" ||
    isWaiting(configuration, site) ||
    queueLength(configuration, site, goal.pair) === 0
  )
    return situation.demandOfMonitor(site.root);
  return situation.demandOfMonitor(monitorOf(configuration, site).session.sites[goal.pair.to.index] as Site);
}

/**
 * Serves the first goal that can still get further, of `first` and then of `rest`. This keeps every deadlock, at its
 * true distance.
 */
export function inTurn(first: readonly Goal[], rest: readonly Goal[]): Strategy {
  return (situation, arrival) => {
    let focus = arrival?.expansion.focus ?? 0;
    if (situation.isInCall) {
      const step = situation.inevitableStep();
      return expansionOf(situation, step ? { steps: [step], full: [] } : situation.everything(), focus);
    }
    const receivers = receiversIn(situation, arrival);
    for (let at = 0; at < receivers.length; at++) {
      const receipt = situation.loneReceipt(receivers[at] as Site);
      const others = receipt && at + 1 < receivers.length ? receivers.slice(at + 1) : NOBODY;
      if (receipt) return { steps: [receipt], focus, doubt: null, receivers: others };
    }
    for (; focus < first.length + rest.length; focus++) {
      const goal = (focus < first.length ? first[focus] : rest[focus - first.length]) as Goal;
      const demand = isSettled(situation, goal) ? null : demandOf(situation, goal);
      if (demand && demand.steps.length > 0) return expansionOf(situation, demand, focus);
    }
    return { steps: [], focus, doubt: null, receivers: NOBODY };
  };
}

/** All that may have a receipt to take, in order. In a fixed system a step can add only two. */
function receiversIn({ configuration }: Situation, arrival: Arrival | null): readonly Site[] {
  if (configuration.pending === 0) return NOBODY;
  const { system, newest } = configuration;
  if (!arrival || !isFixed(system)) {
    const receivers = messagesInFlight(configuration).map(({ site, transition }) =>
      peerSite(monitorOf(configuration, site).session, transition),
    );
    return [...new Set(receivers)].sort((a, b) => a.index - b.index);
  }
  const { site } = arrival.step.actor;
  const { type, session } = monitorOf(configuration, site);
  const { receivers: earlier } = arrival.expansion;
  const receivers = type.kind === "receive" ? including(earlier, site) : earlier;
  return newest?.kind === "send" ? including(receivers, peerSite(session, newest.transition)) : receivers;
}

function including(sites: readonly Site[], site: Site): readonly Site[] {
  let at = 0;
  while (at < sites.length && (sites[at] as Site).index < site.index) at++;
  if (sites.length === 0) return [site];
  return sites[at] === site ? sites : sites.toSpliced(at, 0, site);
}

function expansionOf(situation: Situation, demand: Demand, focus: number): Expansion {
  const steps = withBoundaryValues(situation.configuration, demand.steps);
  return { steps, focus, doubt: situation.doubtIn(demand), receivers: NOBODY };
}

/** Takes only what one process depends on. This keeps each of its violations, at its true distance. */
export function toward(site: Site): Strategy {
  return (situation) => expansionOf(situation, situation.demand([site], [site]), 0);
}

/** No reduction. */
export const everyStep: Strategy = (situation) => {
  const { steps: usual, full } = situation.everything();
  const steps = withBoundaryValues(situation.configuration, usual);
  return { steps, focus: Number.POSITIVE_INFINITY, doubt: full[0] ?? null, receivers: NOBODY };
};
