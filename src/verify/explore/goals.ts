import { isWaiting, monitorOf, type Site, type Step, type System } from "../../engine/index.js";
import type { Pair } from "../../protocol/index.js";
import type { Demand, Situation } from "./demand.js";
import { queueLength } from "./queues.js";

/** Something whose fate a search must learn: a role's monitor, a process's threads, or a queue that it fills. */
export type Goal =
  | { readonly kind: "monitor" | "threads"; readonly site: Site }
  | { readonly kind: "queue"; readonly site: Site; readonly pair: Pair };

export interface Expansion {
  readonly steps: readonly Step[];
  /** The index of the goal that they serve. Those before it can never get further. */
  readonly focus: number;
}

/** Chooses the steps to take from a state. `focus` is that of a state before it. */
export type Strategy = (situation: Situation, focus: number) => Expansion;

export function goalsOf({ sites }: System): Goal[] {
  return [
    ...sites.map((site): Goal => ({ kind: "monitor", site })),
    ...sites.map((site): Goal => ({ kind: "threads", site })),
    ...sites.flatMap((site) =>
      site.protocol.pairs
        .filter(({ from }) => from === site.role)
        .map((pair): Goal => ({ kind: "queue", site, pair })),
    ),
  ];
}

/** Nothing more can be asked of it. */
export function isSettled(situation: Situation, goal: Goal): boolean {
  const { configuration } = situation;
  if (isWaiting(configuration, goal.site)) return false;
  if (goal.kind === "threads") return situation.threadsOf(goal.site).length === 0;
  if (monitorOf(configuration, goal.site).type.kind !== "end") return false;
  return goal.kind !== "queue" || queueLength(configuration, goal.site, goal.pair) === 0;
}

export function demandOf(situation: Situation, goal: Goal): Demand {
  const { configuration } = situation;
  const { site } = goal;
  if (goal.kind === "threads") return situation.demand([site], []);
  if (
    goal.kind !== "queue" ||
    isWaiting(configuration, site) ||
    queueLength(configuration, site, goal.pair) === 0
  )
    return situation.demand([], [site]);
  return situation.demand([], [monitorOf(configuration, site).session.sites[goal.pair.to.index] as Site]);
}

/** Serves the first goal that can still get further. This keeps every deadlock, at its true distance. */
export function inTurn(goals: readonly Goal[]): Strategy {
  return (situation, earlier) => {
    const receipt = situation.loneReceipt();
    if (receipt) return { steps: [receipt], focus: earlier };
    for (let focus = earlier; focus < goals.length; focus++) {
      const goal = goals[focus] as Goal;
      const steps = isSettled(situation, goal) ? [] : demandOf(situation, goal).steps;
      if (steps.length > 0) return { steps, focus };
    }
    return { steps: [], focus: goals.length };
  };
}

/** Takes only what one process depends on. This keeps each of its violations, at its true distance. */
export function toward(site: Site): Strategy {
  return (situation) => ({ steps: situation.demand([site], [site]).steps, focus: 0 });
}

/** No reduction. */
export const everyStep: Strategy = (situation) => ({
  steps: situation.allSteps(),
  focus: Number.POSITIVE_INFINITY,
});
