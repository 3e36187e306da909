import { apply, type Configuration, initSteps, type Site, type Step } from "../../engine/index.js";
import { departingRun, endlessRun, finiteRun } from "./bad-run.js";
import type { Held } from "./demand.js";
import { findDeparture, mayDepart } from "./departures.js";
import { judge, type Lasso } from "./endless.js";
import { everyStep, type Goal, goalsOf, inTurn, type Strategy, toward } from "./goals.js";
import type { LiveRoles } from "./live-roles.js";
import { gapsIn, hasUnlistedSessions } from "./reach.js";
import { runToFault } from "./retrace.js";
import { type Search, Searcher, type Working } from "./search.js";
import type { BadRun, Limit, Verdict } from "./verdict.js";

/** In states without reduction. */
const SMALL_SYSTEM = 2000;
/** After a limit, the states in which the parts that had no turn may still show a fault. */
const LAST_LOOK = 10_000;
/** A run is shortened within as many states as it took to find, or this many if that is more. */
const LEAST_SHORTENING = 250_000;

interface Limits {
  readonly bound: number;
  readonly maxStates: number;
  readonly reduce: boolean;
}

/** All runs in which no queue is longer than one bound. */
export class Exploration {
  private readonly searcher: Searcher;
  private readonly goals: readonly Goal[];
  /** The Init that every run begins with, if there is one. It is taken once for all searches. */
  private readonly opening: readonly Step[];
  private readonly root: Configuration;
  private states: number;

  constructor(
    private readonly start: Configuration,
    live: LiveRoles,
    private readonly limits: Limits,
  ) {
    const { system } = start;
    const [request, rival] = system.requests;
    const inits = request && !rival ? initSteps(start, request) : [];
    this.opening = inits.length === 1 && limits.maxStates > 1 ? inits : [];
    this.root = this.opening.reduce(apply, start);
    this.states = this.opening.length;
    this.searcher = new Searcher(system, live, limits.bound);
    this.searcher.armsApart &&= limits.reduce;
    this.goals = goalsOf(system.sites);
  }

  /**
   * A reduced search may go round one loop for ever and put the other roles off. Those get the next search,
   * from the start again, so independent parts cost the sum of their states and not the product.
   */
  *verdict(): Working<Verdict> {
    let lasso: Lasso | null = null;
    let blocked = false;
    let doubt: Held | null = null;
    let limit: Limit | null = null;
    for (let open = this.goals; open.length > 0 && !limit; ) {
      const search = yield* this.count(this.strategyFor(open));
      if (search.bad !== null) return this.bad(yield* this.shortestRun(search));
      const judgement = yield* judge(this.searcher, search, open);
      if (judgement.skipsArm) {
        this.searcher.armsApart = false;
        return yield* this.verdict();
      }
      lasso = shorter(lasso, judgement.lasso);
      blocked ||= judgement.blocked;
      doubt ??= search.doubt;
      limit = search.cut ?? judgement.cut;
      open = open.filter((goal) => judgement.ignored.has(goal));
    }
    if (limit && this.limits.reduce) {
      // A part with endless states has used up the budget, and may have kept the others from their turn.
      const { steps, complete } = yield* this.nearestViolation(null, [], LAST_LOOK);
      if (steps) return this.bad(yield* this.finite(steps, complete));
    }
    if (lasso) return this.bad(yield* this.shortestLasso(lasso));
    const departure = mayDepart(this.start.system) ? yield* findDeparture(this.searcher, this.root) : null;
    if (departure?.steps)
      return this.bad(yield* departingRun(this.searcher, this.start, [...this.opening, ...departure.steps]));
    const scope = { bound: this.limits.bound, states: this.states };
    if (!limit && hasUnlistedSessions(this.start)) limit = "sessions";
    if (limit) return { kind: "limit", limit, ...scope };
    if (blocked) return { kind: "blocked", ...scope };
    const staysInside = departure?.complete ?? true;
    const notCovered = gapsIn(this.start.system, doubt, staysInside);
    return { kind: "ok", ...scope, allQueueSizes: doubt === null && staysInside, notCovered };
  }

  private strategyFor(first: readonly Goal[]): Strategy {
    return this.limits.reduce ? inTurn(first, first === this.goals ? [] : this.goals) : everyStep;
  }

  private *count(strategy: Strategy): Working<Search> {
    const { maxStates } = this.limits;
    const search = yield* this.searcher.search(this.root, strategy, {
      maxStates: maxStates - this.states,
      counts: true,
    });
    this.states = Math.min(maxStates, this.states + search.graph.size);
    this.searcher.progress = { phase: "searching", states: this.states, depth: 0 };
    return search;
  }

  private bad(run: BadRun): Verdict {
    return { kind: "bad", run, bound: this.limits.bound, states: this.states };
  }

  private finite(steps: readonly Step[], shortest: boolean): Working<BadRun> {
    return finiteRun(this.searcher, this.start, [...this.opening, ...steps], shortest);
  }

  private get shorteningStates(): number {
    return Math.min(this.limits.maxStates, Math.max(this.states, LEAST_SHORTENING));
  }

  /** In order, a deadlock is found at its true distance, but a violation may be nearer than the reduced graph shows. */
  private *shortestRun(search: Search): Working<BadRun> {
    const { searcher, root, shorteningStates: maxStates } = this;
    searcher.progress = { phase: "shortening", states: this.states, depth: 0 };
    let steps = yield* runToFault(searcher, search);
    let nearest = search;
    if (!search.isOrdered) {
      nearest = yield* searcher.search(root, search.strategy, { maxStates, maxDepth: steps.length - 1 });
      if (nearest.bad !== null) steps = yield* runToFault(searcher, nearest);
    }
    const found = yield* this.finite(steps, nearest.cut === null);
    if (!this.limits.reduce) return found;
    const suspects = found.problems.map(({ location }) => location.site.root);
    const shortened = yield* this.nearestViolation(steps, suspects, maxStates);
    return yield* this.finite(shortened.steps ?? steps, shortened.complete && found.shortest);
  }

  /** Searches toward each process in turn for a bad run shorter than `known`, sharing the states among them. */
  private *nearestViolation(
    known: readonly Step[] | null,
    suspects: readonly Site[],
    maxStates: number,
  ): Working<{ steps: readonly Step[] | null; complete: boolean }> {
    const { sites: all } = this.start.system;
    const sites = [...new Set([...suspects.filter((site) => all[site.index] === site), ...all])];
    let steps = known;
    let complete = true;
    let left = Math.min(maxStates, this.limits.maxStates);
    for (const [index, site] of sites.entries()) {
      if (steps?.length === 0) break;
      const search = yield* this.searcher.search(this.root, toward(site), {
        maxStates: known && index === 0 ? left / 2 : left / (sites.length - index),
        maxDepth: steps ? steps.length - 1 : Number.POSITIVE_INFINITY,
      });
      left -= search.graph.size;
      complete &&= search.cut === null;
      if (search.bad !== null) steps = yield* runToFault(this.searcher, search);
    }
    return { steps, complete };
  }

  /** With its goal served first, a lasso leaves out what has no bearing on it. A small system is searched whole. */
  private *shortestLasso(found: Lasso): Working<BadRun> {
    const { searcher, root, shorteningStates: maxStates } = this;
    searcher.progress = { phase: "shortening", states: this.states, depth: 0 };
    const own = this.goals.includes(found.goal) ? [found.goal] : this.goals;
    const maxDepth = 2 * (found.stem.length + found.loop.length + 1);
    const directed = yield* searcher.search(root, this.strategyFor(own), { maxStates, maxDepth });
    let lasso = shorter(found, (yield* judge(searcher, directed, own)).lasso);
    const whole = yield* searcher.search(root, everyStep, { maxStates: Math.min(maxStates, SMALL_SYSTEM) });
    if (!whole.cut) lasso = shorter(lasso, (yield* judge(searcher, whole, this.goals)).lasso);
    const { goal, stem, loop } = lasso ?? found;
    return yield* endlessRun(
      searcher,
      this.start,
      { goal, stem: [...this.opening, ...stem], loop },
      !whole.cut,
    );
  }
}

function shorter(a: Lasso | null, b: Lasso | null): Lasso | null {
  if (!a || !b) return a ?? b;
  return (b.stem.length - a.stem.length || b.loop.length - a.loop.length) < 0 ? b : a;
}
