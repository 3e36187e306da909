// Chooses what the generated roles send: first what is untried, then at random, and at last the way out.
import { fromJson, showValue } from "../../engine/index.js";
import { baseOf, type LocalState, mayRest, type Transition } from "../../protocol/index.js";
import { mix } from "../journey.js";
import type { Cast } from "./cast.js";
import { cheapest, Distances } from "./distances.js";
import type { Chooser, Decision, TrialOffer } from "./trial.js";
import { ValueMaker } from "./values.js";

/** A walk may make this many more choices than the one before it, up to the longest. */
const GROWTH = 4;
const LONGEST_WALK = 100;
const ATTEMPTS_AT_A_GUARD = 4;

export class Search {
  /** How often each transition has been taken, in any role. */
  readonly taken = new Map<Transition, number>();
  private readonly boundaries = new Map<Transition, Set<string>>();
  private readonly distances: Distances;
  private readonly toEnd: ReadonlyMap<LocalState, number>;
  private toUntried:
    | { readonly known: number; readonly distances: ReadonlyMap<LocalState, number> }
    | undefined;
  private walks = 0;

  constructor(
    { program }: Cast,
    private state: number,
  ) {
    this.distances = new Distances([...program.protocols.values()].flatMap(({ roles }) => roles));
    this.toEnd = this.distances.to(mayRest);
  }

  /** The chooser of one more run. Every other one makes for what is untried. */
  nextWalk(): Chooser {
    const isAimed = this.walks++ % 2 === 0;
    const maker = new ValueMaker(this.dice);
    let left = Math.min(LONGEST_WALK, GROWTH * this.walks);
    let known = this.taken.size;
    let stride = 0;
    return {
      choose: (offer) => {
        const { sends } = offer;
        // A walk that gets somewhere is not cut short, however long the way.
        if (this.taken.size > known) left = Math.max(left, GROWTH);
        known = this.taken.size;
        const near = isAimed && stride++ < this.toEnd.size + LONGEST_WALK ? this.towardsUntried(sends) : [];
        if (near.length === 0 && left-- <= 0) return this.wayOut(sends);
        const staying = sends.filter(({ transition }) => !mayRest(transition.next));
        const options = near.length > 0 ? near : staying.length > 0 ? staying : sends;
        return this.withValues(offer, options[this.dice(options.length)] as (typeof sends)[number], maker);
      },
      see: (transition, fromProgram) => {
        this.taken.set(transition, (this.taken.get(transition) ?? 0) + 1);
        maker.hear(fromProgram);
      },
    };
  }

  /** The send that is nearest to the role's end, if it has one. */
  wayOut<Send extends Decision>(sends: readonly Send[]): Send | undefined {
    const distance = ({ transition }: Decision): number =>
      this.toEnd.get(transition.next) ?? Number.POSITIVE_INFINITY;
    const nearest = cheapest(sends, distance).filter((step) => Number.isFinite(distance(step)));
    return nearest[0];
  }

  private towardsUntried<Send extends Decision>(sends: readonly Send[]): Send[] {
    const isUntried = (transition: Transition): boolean => !this.taken.has(transition);
    if (this.toUntried?.known !== this.taken.size)
      this.toUntried = {
        known: this.taken.size,
        distances: this.distances.to(({ transitions }) => transitions.some(isUntried)),
      };
    const { distances } = this.toUntried;
    const distance = (step: Decision): number => {
      const { transition } = step;
      // The way out is tried last, since nothing can follow it.
      if (isUntried(transition)) return mayRest(transition.next) ? -1 : -2;
      return distances.get(transition.next) ?? Number.POSITIVE_INFINITY;
    };
    const sent = (step: Decision): number => this.taken.get(step.transition) ?? 0;
    const leading = sends.filter((step) => Number.isFinite(distance(step)));
    // What only the program can choose may never come, so the least tried way gets its turn too.
    return cheapest(leading, (step) => (distance(step) < 0 ? distance(step) : distance(step) + sent(step)));
  }

  /** Its usual values the first time, then each that lies beside a guard's boundary, and then any. */
  private withValues<Send extends Decision>(offer: TrialOffer<Send>, step: Send, maker: ValueMaker): Send {
    const { transition } = step;
    const { payload } = transition;
    if (!this.taken.has(transition) || payload.length === 0) return step;
    if (payload.some((type) => baseOf(type).kind === "proc")) return step;
    const tried = this.boundaries.get(transition) ?? new Set();
    this.boundaries.set(transition, tried);
    const keyOf = ({ values }: Decision): string => values?.map((value) => showValue(value)).join() ?? "";
    const edges = offer.edges(step).filter((other) => other.values && offer.allows(other));
    const edge = this.dice(2) === 0 ? edges.find((other) => !tried.has(keyOf(other))) : undefined;
    if (edge) tried.add(keyOf(edge));
    const made = Array.from({ length: ATTEMPTS_AT_A_GUARD }, () => ({
      ...step,
      values: payload.map((type) => fromJson(maker.make(type))),
    }));
    return edge ?? made.find(offer.allows) ?? edges[this.dice(edges.length + 1)] ?? step;
  }

  private readonly dice = (sides: number): number => {
    this.state = mix(this.state);
    return this.state % sides;
  };
}
