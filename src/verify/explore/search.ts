import { apply, type Configuration, forwardSteps, type Step } from "../../engine/index.js";
import { outcomeOf, refusedThreads } from "../../history/index.js";
import { isShortOfMemory } from "../../support/index.js";
import type { Edges } from "./components.js";
import { Situation } from "./demand.js";
import type { Expansion, Strategy } from "./goals.js";
import type { LiveRoles, Reply } from "./live-roles.js";
import { Presents } from "./present.js";
import type { Limit, Progress } from "./verdict.js";

/** A computation that pauses every few milliseconds. */
export type Working<Result> = Generator<Progress, Result, void>;

const SLICE_MS = 8;
/** Spawned and unfinished, in one state. Endless spawning takes time cubic in their number. */
const MAX_SPAWNED_THREADS = 100;
/** A value that grows each round takes space and time quadratic in the number of states. */
const MAX_LONG_TEXT = 100_000_000;

/** The states that one search reached, numbered breadth first. It keeps no configuration, only how to reach each. */
export class Graph implements Edges {
  readonly offsets = [0];
  readonly targets: number[] = [];
  readonly parents = [-1];
  readonly arrivals: (Step | null)[] = [null];
  /** The states whose status is `done`. */
  readonly finished = new Set<number>();
  /** A nearest violation or deadlock. */
  bad: number | null = null;
  /** The first edge back to the root. */
  homeward: { readonly from: number; readonly step: Step } | null = null;
  cut: Limit | null = null;

  constructor(readonly root: Configuration) {}

  get size(): number {
    return this.parents.length;
  }

  runTo(state: number): Step[] {
    const steps: Step[] = [];
    for (let at = state; at > 0; at = this.parents[at] as number) steps.push(this.arrivals[at] as Step);
    return steps.reverse();
  }
}

export interface SearchOptions {
  readonly maxStates: number;
  /** Whether its states add to the progress shown. */
  readonly counts?: boolean;
  /** Only runs of at most this many steps. */
  readonly maxDepth?: number;
  readonly observe?: (situation: Situation, expansion: Expansion) => void;
}

interface Waiting {
  readonly configuration: Configuration;
  readonly focus: number;
}

/** What the searches of one exploration share. */
export class Searcher {
  progress: Progress = { phase: "searching", states: 0, depth: 0 };
  private readonly presents: Presents;
  private sliceEnd = performance.now() + SLICE_MS;

  constructor(
    private readonly live: LiveRoles,
    private readonly bound: number,
  ) {
    this.presents = new Presents(live);
  }

  situation(configuration: Configuration): Situation {
    return new Situation(configuration, this.bound);
  }

  /** Breadth first, up to the first violation or deadlock. */
  *search(root: Configuration, strategy: Strategy, options: SearchOptions): Working<Graph> {
    const { maxStates, maxDepth = Number.POSITIVE_INFINITY, observe } = options;
    const graph = new Graph(root);
    const numbers = new Map([[this.presents.keyOf(root), 0]]);
    let level: Waiting[] = [{ configuration: root, focus: 0 }];
    for (let depth = 0, state = 0; level.length > 0; depth++) {
      const deeper: Waiting[] = [];
      const last = depth >= maxDepth;
      for (const waiting of level) {
        if (this.isDue()) yield* this.takeStock(graph, options, depth);
        if (this.presents.longText > MAX_LONG_TEXT) graph.cut ??= "memory";
        const configuration =
          this.live.answer(waiting.configuration) ?? (yield* this.answer(waiting.configuration));
        const situation = this.situation(configuration);
        const expansion = strategy(situation, waiting.focus);
        const halted = expansion.steps.length === 0 && forwardSteps(configuration, "decoupled").length === 0;
        if (
          halted
            ? outcomeOf(configuration, refusedThreads(configuration)).status !== "done"
            : refusedThreads(configuration).length > 0
        ) {
          graph.bad = state;
          return graph;
        }
        if (halted) graph.finished.add(state);
        if (spawnsTooMany(configuration)) graph.cut ??= "threads";
        observe?.(situation, expansion);
        // Past a limit, the states already found are still checked, but lead to no more.
        for (const step of graph.cut || last ? [] : expansion.steps) {
          // One state may have very many steps.
          if (expansion.steps.length > 1 && this.isDue()) yield* this.takeStock(graph, options, depth);
          if (graph.cut) break;
          const next = apply(configuration, step);
          const key = this.presents.keyOf(next);
          let target = numbers.get(key);
          if (target === undefined) {
            if (graph.size >= maxStates) {
              graph.cut = "states";
              break;
            }
            target = graph.size;
            numbers.set(key, target);
            graph.parents.push(state);
            graph.arrivals.push(step);
            deeper.push({ configuration: next, focus: expansion.focus });
          }
          if (target === 0) graph.homeward ??= { from: state, step };
          graph.targets.push(target);
        }
        if (!graph.cut && !last) graph.offsets.push(graph.targets.length);
        state++;
      }
      level = deeper;
    }
    return graph;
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

  /** Finds a state's configuration again. `known` keeps some of those on the way, for the next call. */
  *revisit(graph: Graph, state: number, known: Map<number, Configuration>): Working<Configuration> {
    const path: number[] = [];
    let at = state;
    for (; at > 0 && !known.has(at); at = graph.parents[at] as number) path.push(at);
    let configuration = known.get(at) ?? graph.root;
    for (const [index, next] of path.reverse().entries()) {
      configuration = apply(yield* this.answer(configuration), graph.arrivals[next] as Step);
      if (index % 8 === 7) known.set(next, configuration);
    }
    return configuration;
  }

  private *takeStock(graph: Graph, { counts }: SearchOptions, depth: number): Working<void> {
    const { phase, states } = this.progress;
    yield* this.pause({ phase, states: counts ? states + graph.size : states, depth });
    if (!graph.cut && isShortOfMemory()) graph.cut = "memory";
  }

  private isDue(): boolean {
    return performance.now() >= this.sliceEnd;
  }

  private *pause(progress: Progress): Working<void> {
    yield progress;
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}

function spawnsTooMany({ active, system }: Configuration): boolean {
  if (!system.sharesEndpoints || active.length <= MAX_SPAWNED_THREADS) return false;
  return active.filter((location) => location !== location.site.location).length > MAX_SPAWNED_THREADS;
}
