import {
  type Configuration,
  initSteps,
  type Oracle,
  partnersOf,
  type Site,
  type Step,
} from "../../engine/index.js";
import { endlessRun, finiteRun } from "./bad-run.js";
import { judge, type Lasso } from "./endless.js";
import { everyStep, type Goal, goalsOf, inTurn, type Strategy, toward } from "./goals.js";
import { LiveRoles } from "./live-roles.js";
import { type Graph, Searcher, type Working } from "./search.js";
import type { BadRun, Limit, Verdict } from "./verdict.js";

export const DEFAULT_BOUND = 2;
export const DEFAULT_MAX_STATES = 250_000;
/** In states without reduction. */
const SMALL_SYSTEM = 2000;
/** Rival Init steps that are enabled at once, times the processes that each must be weighed against. */
const MAX_SESSION_WORK = 20_000_000;

export interface ExploreOptions {
  /** The most messages that one role may have in flight to another; at least 1. */
  readonly bound?: number;
  readonly maxStates?: number;
  /** Needed if a role is live code. The caller closes it. */
  readonly oracle?: Oracle;
  /** False turns partial-order reduction off. */
  readonly reduce?: boolean;
}

/** Searches all forward runs from a configuration that has no marked action. To cancel, stop iterating. */
export function explore(start: Configuration, options: ExploreOptions = {}): Working<Verdict> {
  return new Exploration(start, options).verdict();
}

class Exploration {
  private readonly searcher: Searcher;
  private readonly goals: readonly Goal[];
  private readonly bound: number;
  private readonly maxStates: number;
  private readonly reduce: boolean;
  private states = 0;

  constructor(
    private readonly start: Configuration,
    { bound = DEFAULT_BOUND, maxStates = DEFAULT_MAX_STATES, oracle, reduce = true }: ExploreOptions,
  ) {
    this.searcher = new Searcher(new LiveRoles(oracle), bound);
    this.goals = goalsOf(start.system);
    this.bound = bound;
    this.maxStates = maxStates;
    this.reduce = reduce;
  }

  /**
   * A reduced search may go round one loop for ever and put the other roles off. Those get the next search,
   * from the start again, so independent parts cost the sum of their states and not the product.
   */
  *verdict(): Working<Verdict> {
    if (opensTooManyWays(this.start))
      return { kind: "limit", limit: "sessions", bound: this.bound, states: 0 };
    let lasso: Lasso | null = null;
    let blocked = false;
    let limit: Limit | null = null;
    for (let open = this.goals; open.length > 0 && !limit; ) {
      const strategy = this.strategyFor(open);
      const graph = yield* this.count(strategy);
      if (graph.bad !== null) return this.bad(yield* this.shortestRun(graph));
      const judgement = yield* judge(this.searcher, graph, strategy, open);
      lasso = shorter(lasso, judgement.lasso);
      blocked ||= judgement.blocked;
      limit = graph.cut ?? judgement.cut;
      open = open.filter((goal) => judgement.ignored.has(goal));
    }
    if (limit && this.reduce) {
      // A part with endless states has used up the budget, and may have kept the others from their turn.
      const { steps, complete } = yield* this.nearestViolation(null, []);
      if (steps) return this.bad(yield* finiteRun(this.searcher, this.start, steps, complete));
    }
    if (lasso) return this.bad(yield* this.shortestLasso(lasso));
    const { bound, states } = this;
    if (!limit && hasUnlistedSessions(this.start)) limit = "sessions";
    return limit
      ? { kind: "limit", limit, bound, states }
      : { kind: blocked ? "blocked" : "ok", bound, states };
  }

  private strategyFor(first: readonly Goal[]): Strategy {
    return this.reduce ? inTurn([...new Set([...first, ...this.goals])]) : everyStep;
  }

  private *count(strategy: Strategy): Working<Graph> {
    const graph = yield* this.searcher.search(this.start, strategy, {
      maxStates: this.maxStates - this.states,
      counts: true,
    });
    this.states = Math.min(this.maxStates, this.states + graph.size);
    this.searcher.progress = { phase: "searching", states: this.states, depth: 0 };
    return graph;
  }

  private bad(run: BadRun): Verdict {
    return { kind: "bad", run, bound: this.bound, states: this.states };
  }

  /** A deadlock is found at its true distance, but a violation may be nearer than the reduced graph shows. */
  private *shortestRun(graph: Graph): Working<BadRun> {
    const found = yield* finiteRun(
      this.searcher,
      this.start,
      graph.runTo(graph.bad ?? 0),
      graph.cut === null,
    );
    if (!this.reduce) return found;
    const suspects = found.problems.map(({ location }) => location.site);
    const { steps, complete } = yield* this.nearestViolation(found.steps, suspects);
    return yield* finiteRun(this.searcher, this.start, steps ?? found.steps, complete && found.shortest);
  }

  /** Searches toward each process in turn for a bad run shorter than `known`, sharing `maxStates` among them. */
  private *nearestViolation(
    known: readonly Step[] | null,
    suspects: readonly Site[],
  ): Working<{ steps: readonly Step[] | null; complete: boolean }> {
    this.searcher.progress = { phase: known ? "shortening" : "searching", states: this.states, depth: 0 };
    const sites = [...new Set([...suspects, ...this.start.system.sites])];
    let steps = known;
    let complete = true;
    let left = this.maxStates;
    for (const [index, site] of sites.entries()) {
      if (steps?.length === 0) break;
      const graph = yield* this.searcher.search(this.start, toward(site), {
        maxStates: known && index === 0 ? left / 2 : left / (sites.length - index),
        maxDepth: steps ? steps.length - 1 : undefined,
      });
      left -= graph.size;
      complete &&= graph.cut === null;
      if (graph.bad !== null) steps = graph.runTo(graph.bad);
    }
    return { steps, complete };
  }

  /** With its goal served first, a lasso leaves out what has no bearing on it. A small system is searched whole. */
  private *shortestLasso(found: Lasso): Working<BadRun> {
    const { searcher, start, maxStates } = this;
    searcher.progress = { phase: "shortening", states: this.states, depth: 0 };
    const strategy = this.strategyFor([found.goal]);
    const maxDepth = 2 * (found.stem.length + found.loop.length);
    const directed = yield* searcher.search(start, strategy, { maxStates, maxDepth });
    let lasso = shorter(found, (yield* judge(searcher, directed, strategy, [found.goal])).lasso);
    const whole = yield* searcher.search(start, everyStep, { maxStates: Math.min(maxStates, SMALL_SYSTEM) });
    if (!whole.cut) lasso = shorter(lasso, (yield* judge(searcher, whole, everyStep, this.goals)).lasso);
    return yield* endlessRun(searcher, start, lasso ?? found, !whole.cut);
  }
}

function shorter(a: Lasso | null, b: Lasso | null): Lasso | null {
  if (!a || !b) return a ?? b;
  return (b.stem.length - a.stem.length || b.loop.length - a.loop.length) < 0 ? b : a;
}

/** Each state lists them all, so the search would fill the heap before it could ask whether to stop. */
function opensTooManyWays(configuration: Configuration): boolean {
  const { requests, sites } = configuration.system;
  let work = 0;
  return requests.some((request) => {
    work += Math.max(0, initSteps(configuration, request).length - 1) * sites.length;
    return work > MAX_SESSION_WORK;
  });
}

/** The engine lists only so many ways to serve one request. */
function hasUnlistedSessions(configuration: Configuration): boolean {
  return configuration.system.requests.some((request) => {
    const listed = initSteps(configuration, request).length;
    return (
      listed > 0 && listed < partnersOf(configuration, request).reduce((ways, { length }) => ways * length, 1)
    );
  });
}
