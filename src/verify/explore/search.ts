import { apply, type Configuration, forwardSteps, type Step, type System } from "../../engine/index.js";
import { mayHaveViolated, outcomeOf, refusedThreads } from "../../history/index.js";
import { heapRoom, isShortOfMemory } from "../../support/index.js";
import { type Held, Situation } from "./demand.js";
import type { Arrival, Expansion, Strategy } from "./goals.js";
import type { LiveRoles, Reply } from "./live-roles.js";
import { isFixed, type Keyed, Presents } from "./present.js";
import { Frontier } from "./store/frontier.js";
import { Graph } from "./store/graph.js";
import type { Limit, Progress } from "./verdict.js";

/** A computation that pauses every few milliseconds. */
export type Working<Result> = Generator<Progress, Result, void>;

const SLICE_MS = 8;
/** Asking the clock costs a tenth of a state in a fixed system. */
const STEPS_PER_GLANCE = 16;
/** The part of the heap's size that a search may fill, in the heap and in its tables together. */
const MEMORY_SHARE = 0.75;
/** Beyond those of the processes, in one state. Endless spawning or calling takes time cubic in their number. */
const MAX_SPAWNED_THREADS = 100;
/** A value that grows each round takes space and time quadratic in the number of states. */
const MAX_LONG_TEXT = 100_000_000;

/** What one search found. */
export class Search {
  readonly graph = new Graph();
  /** The states whose status is `done`. */
  readonly finished = new Set<number>();
  /** A violation or deadlock. */
  bad: number | null = null;
  /** Whether every state was reached by a shortest run, so that `bad` is a nearest. */
  isOrdered = true;
  /** The first edge back to the root. */
  homeward: { readonly from: number; readonly choice: number } | null = null;
  doubt: Held | null = null;
  cut: Limit | null = null;

  constructor(
    readonly root: Configuration,
    readonly strategy: Strategy,
  ) {}
}

export interface SearchOptions {
  readonly maxStates: number;
  /** Whether its states add to the progress shown. */
  readonly counts?: boolean;
  /** Only runs of at most this many steps, strictly shortest first. */
  readonly maxDepth?: number;
  readonly observe?: (situation: Situation, expansion: Expansion) => void;
}

interface Visit extends Keyed {
  readonly state: number;
  readonly arrival: Arrival | null;
}

/** What the searches of one exploration share. */
export class Searcher {
  progress: Progress = { phase: "searching", states: 0, depth: 0 };
  readonly presents: Presents;
  /** Tried first. It puts a role's later arms off, for ever if an earlier one never ends. */
  armsApart: boolean;
  private sliceEnd = performance.now() + SLICE_MS;
  private untilGlance = 0;
  /** Many searches start from one configuration, whose key and soundness cost a look at every role. */
  private root: Keyed | undefined;
  private soundRoot: Configuration | undefined;

  constructor(
    private readonly system: System,
    private readonly live: LiveRoles,
    private readonly bound: number,
  ) {
    this.presents = new Presents(system, live);
    this.armsApart = system.hasForks && !system.sharesEndpoints;
  }

  situation(configuration: Configuration): Situation {
    return new Situation(configuration, this.bound, this.armsApart);
  }

  /** Up to the first violation or deadlock. */
  *search(root: Configuration, strategy: Strategy, options: SearchOptions): Working<Search> {
    const { maxDepth = Number.POSITIVE_INFINITY, observe } = options;
    const search = new Search(root, strategy);
    const { graph } = search;
    const frontier = new Frontier<Visit>(options.maxDepth !== undefined);
    if (this.root?.configuration !== root)
      this.root = { configuration: root, key: this.presents.keyOf(root, this.root) };
    frontier.add([{ ...this.root, state: graph.numberOf(this.root.key), arrival: null }], 0);
    graph.add(-1, 0);
    for (let batch = frontier.take(); batch; batch = frontier.take()) {
      const deeper: Visit[] = [];
      search.isOrdered = frontier.isOrdered;
      for (let at = 0; at < batch.items.length; at++) {
        const visit = batch.items[at] as Visit;
        if (this.isDue()) yield* this.takeStock(search, options, batch.depth);
        let configuration = this.live.answer(visit.configuration);
        for (; !configuration; configuration = this.live.answer(visit.configuration))
          yield* this.takeStock(search, options, batch.depth);
        const situation = this.situation(configuration);
        const expansion = strategy(situation, visit.arrival);
        if (this.isBad(search, visit, configuration, expansion)) {
          search.bad = visit.state;
          return search;
        }
        search.doubt ??= expansion.doubt;
        observe?.(situation, expansion);
        // Past a limit, the states already found are still checked, but lead to no more.
        if (search.cut || batch.depth >= maxDepth) continue;
        const { length } = expansion.steps;
        for (let choice = 0; choice < length && !search.cut; choice++) {
          // One state may have very many steps.
          if (choice > 0 && this.isDue()) yield* this.takeStock(search, options, batch.depth);
          graph.addEdge(this.follow(search, visit, configuration, expansion, choice, options, deeper));
        }
        if (!search.cut) graph.closeEdges(visit.state, length);
      }
      frontier.add(deeper, batch.depth + 1);
    }
    return search;
  }

  /** Waits until every live role has said what it does next. */
  *answer(configuration: Configuration, replies?: Reply[]): Working<Configuration> {
    if (this.isDue()) yield* this.pause(this.progress);
    for (;;) {
      const answered = this.live.answer(configuration, replies);
      if (answered) return answered;
      yield* this.pause(this.progress);
    }
  }

  /** The number of the state that one of the steps leads to. If that is new, it joins `deeper`. */
  private follow(
    search: Search,
    from: Visit,
    answered: Configuration,
    expansion: Expansion,
    choice: number,
    { maxStates }: SearchOptions,
    deeper: Visit[],
  ): number {
    const { graph } = search;
    const step = expansion.steps[choice] as Step;
    const configuration = apply(answered, step);
    const key = this.presents.keyOf(configuration, from);
    const state = graph.numberOf(key);
    if (state === 0) search.homeward ??= { from: from.state, choice };
    if (state < graph.size) return state;
    if (graph.size >= maxStates) search.cut = "states";
    else if (this.live.isSpent) search.cut = "restarts";
    else {
      graph.add(from.state, choice);
      deeper.push({ configuration, key, state, arrival: { expansion, step } });
    }
    if (this.presents.shapes.longText > MAX_LONG_TEXT) search.cut ??= "memory";
    return state;
  }

  private isBad(
    search: Search,
    { state, arrival }: Visit,
    answered: Configuration,
    { steps }: Expansion,
  ): boolean {
    if (spawnsTooMany(answered)) search.cut ??= "threads";
    if (steps.length === 0 && forwardSteps(answered, "decoupled").length === 0) {
      search.finished.add(state);
      return outcomeOf(answered, refusedThreads(answered)).status !== "done";
    }
    if (arrival ? !mayHaveViolated(answered, arrival.step) : search.root === this.soundRoot) return false;
    if (refusedThreads(answered).length > 0) return true;
    if (!arrival) this.soundRoot = search.root;
    return false;
  }

  private *takeStock(search: Search, { counts }: SearchOptions, depth: number): Working<void> {
    const { phase, states } = this.progress;
    yield* this.pause({ phase, states: counts ? states + search.graph.size : states, depth });
    const tables = search.graph.bytes + this.presents.shapes.tuples.bytes;
    if (!search.cut && isShortOfMemory(MEMORY_SHARE - tables / heapRoom())) search.cut = "memory";
  }

  private isDue(): boolean {
    if (--this.untilGlance > 0) return false;
    this.untilGlance = isFixed(this.system) && !this.presents.shapes.longText ? STEPS_PER_GLANCE : 1;
    return performance.now() >= this.sliceEnd;
  }

  private *pause(progress: Progress): Working<void> {
    yield progress;
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}

function spawnsTooMany({ active, system }: Configuration): boolean {
  if (isFixed(system) || active.length <= MAX_SPAWNED_THREADS) return false;
  const isSpawned = ({ generation, site }: (typeof active)[number]): boolean => generation > 0 && !site.outer;
  return active.filter(isSpawned).length > MAX_SPAWNED_THREADS;
}
