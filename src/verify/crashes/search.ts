// A search of all runs that obeys the protocol's marks, and lets roles crash.
import {
  type Configuration,
  channelOf,
  digest,
  forwardSteps,
  intentOf,
  isPending,
  isWaiting,
  monitorOf,
  type SendIntent,
  type Site,
  type Step,
  sitesOf,
  threadAt,
} from "../../engine/index.js";
import { advance, firstMoment, type Moment, situationOf } from "../../history/index.js";
import { markedExchanges, marksOf } from "../../protocol/index.js";
import { dueStep, memoryKey, permitted, planRecovery, type Recovery, stepsOf } from "../../reversal/index.js";
import { isShortOfMemory } from "../../support/index.js";
import type { ExploreOptions } from "../explore/explore.js";
import { LiveRoles, type Reply } from "../explore/live-roles.js";
import { Presents } from "../explore/present.js";
import type { Progress, Verdict } from "../explore/verdict.js";
import { badRunAt, type Node } from "./bad-run.js";

type Limits = Required<Pick<ExploreOptions, "bound" | "maxStates">> & Pick<ExploreOptions, "oracle">;

const STATES_PER_PAUSE = 64;

export class CrashSearch {
  private readonly live: LiveRoles;
  private readonly presents: Presents;
  /**
   * A recovery ends in a state that a run without the crash passes too, unless it leaves a trace that matters: by
   * using up a limit, or through an `[unless …]`. Without such marks only the last crash is tried, and loops close.
   */
  private readonly historyMatters: boolean;

  constructor(
    private readonly start: Configuration,
    private readonly crashes: number,
    private readonly limits: Limits,
  ) {
    this.live = new LiveRoles(start.system, limits.oracle);
    this.presents = new Presents(start.system, this.live);
    const marks = [...start.system.program.protocols.values()].flatMap(markedExchanges).map(marksOf);
    this.historyMatters = marks.some(
      ({ undo, unless }) => unless || (undo && undo.limit > 0 && undo.limit < crashes),
    );
  }

  /** Nearest states first. */
  *verdict(): Generator<Progress, Verdict> {
    const { bound, maxStates } = this.limits;
    const first: Node = {
      moment: firstMoment(this.start),
      crashes: 0,
      depth: 0,
      parent: null,
      steps: [],
      crashed: null,
      replies: [],
    };
    const waiting = new Set([first]);
    const seen = new Set<string>();
    let states = 0;
    for (const node of waiting) {
      waiting.delete(node);
      const recoveries = this.recoveriesAt(node);
      const key = this.keyOf(node, recoveries);
      if (seen.has(key)) continue;
      seen.add(key);
      if (states === maxStates) return { kind: "limit", limit: "states", bound, states };
      const run = badRunAt(node, recoveries);
      states++;
      if (run) return { kind: "bad", run, bound, states };
      for (const step of this.stepsFrom(node.moment)) waiting.add(yield* this.after(node, [step], null));
      for (const [site, { plan }] of this.historyMatters && node.crashes + 1 < this.crashes ? recoveries : [])
        if (plan.actions.length > 0)
          waiting.add(yield* this.after(node, stepsOf(plan, node.moment.configuration, "decoupled"), site));
      if (states % STATES_PER_PAUSE !== 0) continue;
      if (isShortOfMemory()) return { kind: "limit", limit: "memory", bound, states };
      yield { phase: "searching", states, depth: node.depth };
    }
    return { kind: "ok", bound, states, allQueueSizes: false, notCovered: [] };
  }

  private recoveriesAt({ moment, crashes }: Node): Map<Site, Recovery> {
    if (crashes >= this.crashes || moment.ledger.due) return new Map();
    const situation = situationOf(moment);
    const running = this.start.system.sites.filter((site) => !isWaiting(moment.configuration, site));
    return new Map(running.map((site) => [site, planRecovery(situation, site)]));
  }

  private keyOf({ moment, crashes }: Node, recoveries: Map<Site, Recovery>): string {
    const { configuration } = moment;
    if (this.historyMatters)
      return `${crashes} ${digest(configuration)} ${memoryKey(situationOf(moment), "causal")}`;
    return [
      ...Array.from(recoveries.values(), (recovery) => reachOf(configuration, recovery)),
      this.presents.keyOf(configuration),
    ].join("\n");
  }

  private stepsFrom(moment: Moment): readonly Step[] {
    const situation = situationOf(moment);
    const due = dueStep(situation, "decoupled");
    if (due) return [due];
    const steps = forwardSteps(moment.configuration, "decoupled").filter(
      (step) => !overfills(moment.configuration, step, this.limits.bound),
    );
    return permitted(situation, steps, "causal");
  }

  private *after(parent: Node, steps: readonly Step[], crashed: Site | null): Generator<Progress, Node> {
    const stepped = steps.reduce(advance, parent.moment);
    const replies: Reply[] = [];
    let configuration = this.live.answer(stepped.configuration, replies);
    for (; !configuration; configuration = this.live.answer(stepped.configuration, replies))
      yield { phase: "searching", states: 0, depth: parent.depth };
    const crashes = parent.crashes + (crashed ? 1 : 0);
    return {
      moment: { ...stepped, configuration },
      crashes,
      depth: parent.depth + 1,
      parent,
      steps,
      crashed,
      replies,
    };
  }
}

function overfills(configuration: Configuration, { rule, actor, transition }: Step, bound: number): boolean {
  if (!transition || (rule !== "Out" && rule !== "Sel")) return false;
  const { site } = intentOf(threadAt(configuration, actor)) as SendIntent;
  const { newest, received } = channelOf(
    configuration,
    monitorOf(configuration, site).session,
    transition.pair,
  );
  return (newest?.depth ?? 0) - received >= bound;
}

/** The threads, monitors and messages in flight through which later actions would come to depend on what is lost. */
function reachOf(configuration: Configuration, { plan: { actions, firsts } }: Recovery): string {
  const threads = configuration.active.filter(
    (one) => firsts.has(one) || (one.parent && firsts.has(one.parent)),
  );
  const monitors = new Set(actions.flatMap(sitesOf).map(({ index }) => index));
  const messages = actions.flatMap((action) =>
    action.kind === "send" && isPending(configuration, action)
      ? `${action.site.index}>${action.transition.pair.index}`
      : [],
  );
  return [threads.map(({ slot }) => slot), [...monitors].sort(), messages.sort()].join(" ");
}
