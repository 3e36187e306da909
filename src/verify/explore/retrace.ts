import { apply, type Configuration, type Step } from "../../engine/index.js";
import type { Arrival } from "./goals.js";
import type { Search, Searcher, Working } from "./search.js";

/** One of every so many states on the way is kept, for the next that is looked for. */
const KEPT_EVERY = 8;

/** A state of a search, with its configuration and the way to it. */
export interface Found {
  readonly configuration: Configuration;
  readonly arrival: Arrival | null;
  readonly before: Found | null;
}

/** Finds the states of a search again, by taking the same steps. */
export class Retracer {
  private readonly known = new Map<number, Found>();

  constructor(
    private readonly searcher: Searcher,
    private readonly search: Search,
  ) {}

  *find(state: number): Working<Found> {
    const { graph, root } = this.search;
    const path: number[] = [];
    let at = state;
    for (; at > 0 && !this.known.has(at); at = graph.parentOf(at)) path.push(at);
    let found = this.known.get(at) ?? { configuration: root, arrival: null, before: null };
    for (const [index, next] of path.reverse().entries()) {
      found = yield* this.onward(found, graph.choiceOf(next));
      if (index % KEPT_EVERY === KEPT_EVERY - 1) this.known.set(next, found);
    }
    return found;
  }

  *onward(before: Found, choice: number): Working<Found> {
    const answered = yield* this.searcher.answer(before.configuration);
    const expansion = this.search.strategy(this.searcher.situation(answered), before.arrival);
    const step = expansion.steps[choice] as Step;
    return { configuration: apply(answered, step), arrival: { expansion, step }, before };
  }
}

export function stepsTo(found: Found): Step[] {
  const steps: Step[] = [];
  for (let at: Found | null = found; at?.arrival; at = at.before) steps.push(at.arrival.step);
  return steps.reverse();
}

/** The steps to the fault that a search found. */
export function* runToFault(searcher: Searcher, search: Search): Working<Step[]> {
  return stepsTo(yield* new Retracer(searcher, search).find(search.bad ?? 0));
}
