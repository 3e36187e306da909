// A search of all runs that obeys the protocol's marks, and lets roles crash.
import {
  type Configuration,
  channelOf,
  digest,
  forwardSteps,
  intentOf,
  isPending,
  monitorOf,
  type SendIntent,
  type Site,
  type Step,
  sitesOf,
  threadAt,
  withBoundaryValues,
} from "../../engine/index.js";
import { advance, firstMoment, type Moment, situationOf } from "../../history/index.js";
import {
  dueStep,
  memoryKey,
  permitted,
  planRecovery,
  playersIn,
  type Recovery,
  stepsOf,
} from "../../reversal/index.js";
import { isShortOfMemory } from "../../support/index.js";
import { mayDepart } from "../explore/departures.js";
import type { ExploreOptions } from "../explore/explore.js";
import { LiveRoles, type Reply } from "../explore/live-roles.js";
import { Presents } from "../explore/present.js";
import { gapsIn } from "../explore/reach.js";
import type { Progress, Verdict } from "../explore/verdict.js";
import { badRunAt, type Node } from "./bad-run.js";

interface Limits extends Pick<ExploreOptions, "maxStates" | "oracle" | "effects"> {
  readonly bound: number;
  readonly crashes: number;
  /** Without, it only goes forward, past any `[unless …]`, and asks in each state what a crash would do. Loops then close. */
  readonly keepsHistory: boolean;
}

const STATES_PER_PAUSE = 64;
/** Where whole histories are compared, a loop never closes. So the search stops sooner, and leaves long runs out. */
const MAX_STATES = { ofPresents: 250_000, ofHistories: 20_000 };
const STATES_PER_DEPTH = 100;
const LEAST_DEPTH = 200;

export class CrashSearch {
  private readonly live: LiveRoles;
  private readonly presents: Presents;

  constructor(
    private readonly start: Configuration,
    private readonly limits: Limits,
  ) {
    this.live = new LiveRoles(start.system, limits);
    this.presents = new Presents(start.system, this.live);
  }

  /** Nearest states first. */
  *verdict(): Generator<Progress, Verdict> {
    const { keepsHistory } = this.limits;
    const { bound, maxStates = MAX_STATES[keepsHistory ? "ofHistories" : "ofPresents"] } = this.limits;
    const maxDepth = keepsHistory ? Math.max(LEAST_DEPTH, maxStates / STATES_PER_DEPTH) : maxStates;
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
    let isBlocked = false;
    for (const node of waiting) {
      waiting.delete(node);
      const recoveries = this.recoveriesAt(node);
      const key = this.keyOf(node, recoveries);
      if (seen.has(key)) continue;
      seen.add(key);
      if (states === maxStates || node.depth > maxDepth)
        return { kind: "limit", limit: "states", bound, states };
      const run = badRunAt(node, recoveries);
      states++;
      if (run) return { kind: "bad", run, bound, states };
      const steps = this.stepsFrom(node.moment);
      isBlocked ||= steps.length === 0 && forwardSteps(node.moment.configuration, "decoupled").length > 0;
      for (const step of steps) waiting.add(yield* this.after(node, [step], null));
      for (const [site, { plan }] of keepsHistory && node.crashes + 1 < this.limits.crashes ? recoveries : [])
        if (plan.actions.length > 0)
          waiting.add(yield* this.after(node, stepsOf(plan, node.moment.configuration, "decoupled"), site));
      if (states % STATES_PER_PAUSE !== 0) continue;
      if (isShortOfMemory()) return { kind: "limit", limit: "memory", bound, states };
      yield { phase: "searching", states, depth: node.depth };
    }
    if (isBlocked) return { kind: "blocked", bound, states };
    const { system } = this.start;
    const notCovered = gapsIn(system, null, !mayDepart(system));
    return { kind: "ok", bound, states, allQueueSizes: false, notCovered };
  }

  private recoveriesAt({ moment, crashes }: Node): Map<Site, Recovery> {
    if (crashes >= this.limits.crashes || moment.ledger.due) return new Map();
    const situation = situationOf(moment);
    const { configuration } = moment;
    const running = [
      ...new Set(configuration.sessions.flatMap(({ sites }) => sites).map(playersIn(configuration))),
    ];
    return new Map(running.map((site) => [site, planRecovery(situation, site)]));
  }

  private keyOf({ moment, crashes }: Node, recoveries: Map<Site, Recovery>): string {
    const { configuration } = moment;
    const reaches = Array.from(recoveries.values(), (recovery) => reachOf(configuration, recovery));
    const state = this.limits.keepsHistory
      ? `${crashes} ${digest(configuration)} ${memoryKey(situationOf(moment), "causal")}`
      : this.presents.keyOf(configuration);
    return [...reaches, state].join("\n");
  }

  private stepsFrom(moment: Moment): readonly Step[] {
    const situation = situationOf(moment);
    const due = dueStep(situation, "decoupled");
    if (due) return [due];
    const steps = forwardSteps(moment.configuration, "decoupled").filter(
      (step) => !overfills(moment.configuration, step, this.limits.bound),
    );
    return withBoundaryValues(moment.configuration, permitted(situation, steps, "causal"));
  }

  private *after(parent: Node, steps: readonly Step[], crashed: Site | null): Generator<Progress, Node> {
    const stepped = steps.reduce(advance, parent.moment);
    const replies: Reply[] = [];
    let configuration = this.live.answer(stepped.configuration, replies);
    for (; !configuration; configuration = this.live.answer(stepped.configuration, replies))
      yield { phase: "searching", states: 0, depth: parent.depth };
    const crashes = parent.crashes + (crashed ? 1 : 0);
    return {
      moment: {
        ...stepped,
        configuration,
        ledger: this.limits.keepsHistory ? stepped.ledger : parent.moment.ledger,
      },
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
function reachOf(configuration: Configuration, { plan: { actions, firsts }, blockedBy }: Recovery): string {
  const threads = configuration.active.filter(
    (one) => firsts.has(one) || (one.parent && firsts.has(one.parent)),
  );
  const monitors = new Set(actions.flatMap(sitesOf).map(({ index }) => index));
  const messages = actions.flatMap((action) =>
    action.kind === "send" && isPending(configuration, action)
      ? `${action.site.index}>${action.transition.pair.index}`
      : [],
  );
  return [threads.map(({ slot }) => slot), [...monitors].sort(), messages.sort(), blockedBy !== null].join(
    " ",
  );
}
