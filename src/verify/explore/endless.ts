// Judges where runs end up when they never finish: the terminal components of a search's graph.
import {
  type Configuration,
  intentOf,
  isWaiting,
  monitorOf,
  peerSite,
  type Site,
  type Step,
  threadAt,
} from "../../engine/index.js";
import { terminalComponents } from "./components.js";
import type { Situation } from "./demand.js";
import { demandOf, type Goal, isSettled, type Strategy } from "./goals.js";
import { queueId, queueLength } from "./queues.js";
import type { Graph, Searcher, Working } from "./search.js";
import type { Limit } from "./verdict.js";

/** A run after which a goal can never be met, and a loop that the rest can then go round for ever. */
export interface Lasso {
  readonly goal: Goal;
  readonly stem: readonly Step[];
  /** Empty when only the bound stops the rest. */
  readonly loop: readonly Step[];
}

export interface Judgement {
  readonly lasso: Lasso | null;
  /** Some goal is out of reach only as long as queues are bounded. */
  readonly blocked: boolean;
  /** The goals that the search put off for ever, in favour of another. */
  readonly ignored: ReadonlySet<Goal>;
  /** Set if memory ran out before all was judged. */
  readonly cut: Limit | null;
}

/** All that happens in one terminal component. */
class Activity {
  readonly hosts = new Set<Site>();
  readonly monitors = new Set<Site>();
  readonly drained = new Set<number>();
  focus = 0;

  add(configuration: Configuration, { actor }: Step): void {
    this.hosts.add(actor.site);
    const intent = intentOf(threadAt(configuration, actor));
    if (intent.kind !== "send" && intent.kind !== "receive") return;
    this.monitors.add(intent.site);
    const { type, session } = monitorOf(configuration, intent.site);
    const awaited = type.kind === "receive" ? type.transitions[0] : undefined;
    if (awaited) this.drained.add(queueId(peerSite(session, awaited), awaited.pair));
  }

  /** Whether the goal is met again and again, or for good. */
  meets(situation: Situation, goal: Goal): boolean {
    const { configuration } = situation;
    if (isSettled(situation, goal)) return true;
    if (goal.kind === "threads") return this.hosts.has(goal.site);
    if (goal.kind !== "queue") return this.monitors.has(goal.site);
    if (this.drained.has(queueId(goal.site, goal.pair))) return true;
    return this.monitors.has(goal.site) && queueLength(configuration, goal.site, goal.pair) === 0;
  }
}

/** Whether never meeting the goal is a fault. An accept or an optional role may wait for ever, and a queue may stay empty. */
function isOwed({ configuration }: Situation, goal: Goal): boolean {
  if (goal.kind === "threads") return false;
  if (isWaiting(configuration, goal.site)) return goal.kind === "monitor" && goal.site.side === "request";
  if (goal.kind === "queue") return queueLength(configuration, goal.site, goal.pair) > 0;
  return !monitorOf(configuration, goal.site).type.dormant;
}

/** `goals` are the first of those that the graph's strategy serves, in its order. */
export function* judge(
  searcher: Searcher,
  graph: Graph,
  strategy: Strategy,
  goals: readonly Goal[],
): Working<Judgement> {
  const ignored = new Set<Goal>();
  const known = new Map<number, Configuration>();
  let lasso: Lasso | null = null;
  let blocked = false;
  for (const entry of terminalComponents(graph)) {
    if (graph.finished.has(entry)) continue;
    const start = yield* searcher.revisit(graph, entry, known);
    const activity = new Activity();
    const component = yield* searcher.search(start, strategy, {
      maxStates: Number.POSITIVE_INFINITY,
      observe({ configuration }, { steps, focus }) {
        activity.focus = Math.max(activity.focus, focus);
        for (const step of steps) activity.add(configuration, step);
      },
    });
    if (component.cut) return { lasso, blocked, ignored, cut: component.cut };
    const situation = searcher.situation(yield* searcher.answer(start));
    for (const [index, goal] of goals.entries()) {
      if (activity.meets(situation, goal)) continue;
      if (index > activity.focus) ignored.add(goal);
      else if (lasso || !isOwed(situation, goal)) continue;
      else if (yield* isHeldByBound(searcher, start, strategy, goal, activity)) blocked = true;
      else {
        const { homeward } = component;
        const loop = homeward ? [...component.runTo(homeward.from), homeward.step] : [];
        lasso = { goal, stem: graph.runTo(entry), loop };
      }
    }
  }
  return { lasso, blocked, ignored, cut: null };
}

/** Whether the goal depends on a send that a full queue holds back for good. */
function* isHeldByBound(
  searcher: Searcher,
  start: Configuration,
  strategy: Strategy,
  goal: Goal,
  { drained }: Activity,
): Working<boolean> {
  if (isForsaken(start, goal)) return false;
  let held = false;
  const { cut } = yield* searcher.search(start, strategy, {
    maxStates: Number.POSITIVE_INFINITY,
    observe(situation) {
      held ||= demandOf(situation, goal).full.some((queue) => !drained.has(queue));
    },
  });
  return held || cut !== null;
}

/** Whether a role waits for a sender whose type has no more messages for it, so that no bound could help. */
function isForsaken(configuration: Configuration, { kind, site }: Goal): boolean {
  if (kind !== "monitor" || isWaiting(configuration, site)) return false;
  const { type, session } = monitorOf(configuration, site);
  const awaited = type.kind === "receive" ? type.transitions[0] : undefined;
  if (!awaited) return false;
  const sender = peerSite(session, awaited);
  if (queueLength(configuration, sender, awaited.pair) > 0) return false;
  const ahead = new Set([monitorOf(configuration, sender).type]);
  for (const { transitions } of ahead)
    for (const { pair, next } of transitions) {
      if (pair === awaited.pair) return false;
      ahead.add(next);
    }
  return true;
}
