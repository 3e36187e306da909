// Judges where runs end up when they never finish: the terminal components of a search's graph.
import {
  apply,
  type Configuration,
  channelSlot,
  isWaiting,
  monitorOf,
  peerSite,
  runningMonitors,
  type Site,
  type Step,
  sessionOf,
  sitesOf,
} from "../../engine/index.js";
import { isExcused, type Transition } from "../../protocol/index.js";
import { leavesArmOut } from "./arms-apart.js";
import type { Situation } from "./demand.js";
import { demandOf, type Goal, goalsOf, isSettled } from "./goals.js";
import { liveSessions, queueLength } from "./queues.js";
import { Retracer, stepsTo } from "./retrace.js";
import type { Search, Searcher, Working } from "./search.js";
import { terminalComponents } from "./store/components.js";
import type { Limit } from "./verdict.js";

/** A run after which a goal can never be met, and a loop that the rest can then go round for ever. */
export interface Lasso {
  readonly goal: Goal;
  readonly stem: readonly Step[];
  /** Empty when only the bound stops the rest. */
  readonly loop: readonly Step[];
}

interface Judgement {
  readonly lasso: Lasso | null;
  /** Some goal is out of reach only as long as queues are bounded. */
  readonly blocked: boolean;
  /** The goals that the search put off for ever, in favour of another. */
  readonly ignored: ReadonlySet<Goal>;
  /** Whether, with arms apart, it put one off for ever. Nothing else is known then. */
  readonly skipsArm?: boolean;
  /** Set if memory ran out before all was judged. */
  readonly cut: Limit | null;
}

/** All that happens in one terminal component. */
class Activity {
  readonly hosts = new Set<Site>();
  readonly monitors = new Set<Site>();
  /** By the slot of their channel. */
  readonly drained = new Set<number>();
  focus = 0;

  add(configuration: Configuration, step: Step): void {
    this.hosts.add(step.actor.site).add(step.actor.site.root);
    if (step.rule === "If" || step.rule === "Beta" || step.rule === "Spawn") return;
    const after = apply(configuration, step);
    const action = after.newest;
    if (!action || action.kind === "Init") return;
    for (const site of sitesOf(action)) this.monitors.add(site).add(site.root);
    if (action.kind === "receipt")
      this.drained.add(channelSlot(sessionOf(after, action), action.transition.pair));
  }

  /** Whether the goal is met again and again, or for good. */
  meets(situation: Situation, goal: Goal): boolean {
    const { configuration } = situation;
    if (isSettled(situation, goal)) return true;
    if (goal.kind === "threads") return this.hosts.has(goal.site);
    if (goal.kind !== "queue") return this.monitors.has(goal.site);
    if (isWaiting(configuration, goal.site)) return false;
    if (this.drained.has(channelSlot(monitorOf(configuration, goal.site).session, goal.pair))) return true;
    return this.monitors.has(goal.site) && queueLength(configuration, goal.site, goal.pair) === 0;
  }

  /** The goals that came into being on the way: the arms of roles that do move, and the roles of called sessions. */
  lateGoals(configuration: Configuration): Goal[] {
    if (!configuration.system.hasForks) return [];
    const called = liveSessions(configuration)
      .flatMap(({ invitations, sites }) => (invitations ? sites : []))
      .filter((site) => !isWaiting(configuration, site));
    const moving = [...configuration.system.sites, ...called].filter((site) => this.monitors.has(site));
    const arms = moving.flatMap((site) => runningMonitors(configuration, site).slice(1));
    const idle = arms.filter(({ type }) => type.kind !== "join");
    return [...idle.map(({ site }): Goal => ({ kind: "monitor", site })), ...goalsOf(called)];
  }
}

/** Whether never meeting the goal is a fault. An accept or an optional role may wait for ever, and a queue may stay empty. */
function isOwed({ configuration }: Situation, goal: Goal): boolean {
  if (goal.kind === "threads") return false;
  if (isWaiting(configuration, goal.site)) return goal.kind === "monitor" && goal.site.side === "request";
  if (goal.kind === "queue") return queueLength(configuration, goal.site, goal.pair) > 0;
  const { type, knowledge } = monitorOf(configuration, goal.site);
  const { dormant, kind, fork } = type;
  // The roles of a called session answer for themselves.
  return !dormant && !isExcused(knowledge) && !(kind === "join" && fork?.call);
}

/** `goals` are the first of those that the search's strategy serves, in its order. */
export function* judge(searcher: Searcher, search: Search, goals: readonly Goal[]): Working<Judgement> {
  const ignored = new Set<Goal>();
  const retracer = new Retracer(searcher, search);
  let lasso: Lasso | null = null;
  let blocked = false;
  for (const entry of terminalComponents(search.graph)) {
    if (search.finished.has(entry)) continue;
    const found = yield* retracer.find(entry);
    const activity = new Activity();
    const component = yield* searcher.search(found.configuration, search.strategy, {
      maxStates: Number.POSITIVE_INFINITY,
      observe({ configuration, isInCall }, { steps, focus }) {
        activity.focus = Math.max(activity.focus, isInCall ? Number.POSITIVE_INFINITY : focus);
        for (const step of steps) activity.add(configuration, step);
      },
    });
    if (component.cut) return { lasso, blocked, ignored, cut: component.cut };
    const situation = searcher.situation(yield* searcher.answer(found.configuration));
    if (searcher.armsApart && leavesArmOut(situation.configuration, activity.hosts))
      return { lasso: null, blocked, ignored, cut: null, skipsArm: true };
    const late = activity.lateGoals(situation.configuration);
    for (let index = 0; index < goals.length + late.length; index++) {
      const goal = (goals[index] ?? late[index - goals.length]) as Goal;
      if (activity.meets(situation, goal)) continue;
      if (index > activity.focus && index < goals.length) ignored.add(goal);
      else if (lasso || !isOwed(situation, goal)) continue;
      else if (yield* isHeldByBound(searcher, component, goal, activity)) blocked = true;
      else lasso = { goal, stem: stepsTo(found), loop: yield* loopOf(searcher, component) };
    }
  }
  return { lasso, blocked, ignored, cut: null };
}

function* loopOf(searcher: Searcher, component: Search): Working<Step[]> {
  const { homeward } = component;
  if (!homeward) return [];
  const retracer = new Retracer(searcher, component);
  return stepsTo(yield* retracer.onward(yield* retracer.find(homeward.from), homeward.choice));
}

/** Whether the goal depends on a send that a full queue holds back for good. */
function* isHeldByBound(
  searcher: Searcher,
  { root, strategy }: Search,
  goal: Goal,
  { drained }: Activity,
): Working<boolean> {
  if (isForsaken(root, goal)) return false;
  let held = false;
  const { cut } = yield* searcher.search(root, strategy, {
    maxStates: Number.POSITIVE_INFINITY,
    observe(situation) {
      held ||= demandOf(situation, goal).full.some(({ queue }) => !drained.has(queue));
    },
  });
  return held || cut !== null;
}

/** Whether a role waits for senders whose types have no more messages for it, so that no bound could help. */
function isForsaken(configuration: Configuration, { kind, site }: Goal): boolean {
  if (kind !== "monitor" || isWaiting(configuration, site) || configuration.system.hasForks) return false;
  const { type, session } = monitorOf(configuration, site);
  const mayCome = (awaited: Transition): boolean => {
    if (queueLength(configuration, site, awaited.pair) > 0) return true;
    const ahead = new Set([monitorOf(configuration, peerSite(session, awaited)).type]);
    for (const { transitions } of ahead)
      for (const { pair, next } of transitions) {
        if (pair === awaited.pair) return true;
        ahead.add(next);
      }
    return false;
  };
  return type.kind === "receive" && !type.transitions.some(mayCome);
}
