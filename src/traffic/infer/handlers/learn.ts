// From a handler's runs to the steps that they all follow. The runs are cut into stages, which come one after
// another. A stage is a call, a loop or a `par`, and is optional if some run passes it by.
import { meaningOf } from "../../spans/naming.js";
import { entryIn, groupedBy, Tally } from "../tally.js";
import { dependentsOf } from "./dependents.js";
import { Order } from "./order.js";
import {
  areAttempts,
  classOf,
  openersOf,
  type Renaming,
  type Rounds,
  renamed,
  roundsOf,
  splitting,
  unrolling,
} from "./repeats.js";
import {
  beyond,
  type Call,
  type Exit,
  exits,
  type Places,
  placesOf,
  type Sample,
  type Target,
  touches,
  weightOf,
  within,
  without,
} from "./sample.js";
import { callOf, choiceOf, type DraftStep, type Outcome, repeatOf, type Steps } from "./steps.js";

/** Some steps, and what is left of the samples after them. */
interface Progress {
  readonly steps: Steps;
  readonly rest: readonly Sample[];
}

export class Learner {
  /**
   * `breakdowns` are the handler's replies that say it has failed. Unless it `splitsPlaces`, all calls to one
   * target are taken to come from one line of the program.
   */
  constructor(
    private readonly breakdowns: readonly string[],
    private readonly splitsPlaces: boolean,
  ) {}

  learn(given: readonly Sample[]): Steps {
    const steps: DraftStep[] = [];
    let stages = new Order(given).stages();
    for (let samples = given; ; ) {
      const isDone = ({ calls, ending }: Sample): boolean => calls.length === 0 && ending !== "open";
      const staying = samples.filter((sample) => !isDone(sample));
      steps.push(...this.exitOf(samples.filter(isDone), staying));
      const places = placesOf(staying);
      const [stage, ...later] = stages
        .map((each) => new Set([...each].filter((place) => places.has(place))))
        .filter(({ size }) => size > 0);
      if (!stage) return steps;
      const progress = this.stage(staying, stage, later);
      steps.push(...progress.steps);
      samples = progress.rest;
      stages = progress.steps.length > 0 ? later : new Order(samples).stages();
    }
  }

  private exitOf(done: readonly Sample[], staying: readonly Sample[]): Steps {
    const leaving = done.filter(exits);
    if (leaving.length === 0) return [];
    const statuses = new Tally<string>();
    for (const { ending, weight } of leaving) statuses.add((ending as Exit).status, weight);
    const late = leaving.map(
      ({ ending, weight }): Sample => ({ calls: (ending as Exit).late, ending: "open", weight }),
    );
    const steps: Steps = [{ kind: "reply", statuses }, ...this.learn(late), { kind: "stop" }];
    return choiceOf([
      { steps, runs: weightOf(leaving) },
      { steps: [], runs: weightOf(staying) },
    ]);
  }

  /** With no steps, it has only given calls new places. */
  private stage(samples: readonly Sample[], stage: Places, later: readonly Places[]): Progress {
    const lacking = samples.filter((sample) => !touches(sample, stage));
    if (lacking.length > 0)
      return this.fork([samples.filter((sample) => touches(sample, stage)), lacking], stage, later);
    const own = samples.map((sample) => within(sample, stage));
    const order = new Order(own);
    if (order.stages().length > 1) return { steps: [], rest: samples };
    const isCall = stage.size === 1 && areAttempts(own);
    const isLoop = [...openersOf(own)].every((place) => order.isAlone(place));
    const rounds = isLoop && !isCall ? roundsOf(own) : undefined;
    const renaming = this.splitsPlaces ? renamingOf(own, order, rounds) : undefined;
    if (renaming) return { steps: [], rest: renamed(samples, renaming) };
    if (rounds?.some(({ length }) => length > 1))
      return { steps: this.loop(own, rounds), rest: beyond(samples, stage) };
    if (stage.size === 1) return this.call(samples, stage, later);
    return { steps: this.par(own, order.arms()), rest: beyond(samples, stage) };
  }

  private fork(groups: readonly (readonly Sample[])[], stage: Places, later: readonly Places[]): Progress {
    const block = new Set([...stage, ...dependentsOf(groups, later)]);
    const branches = groups.map((group) => ({
      steps: this.learn(group.map((sample) => within(sample, block))),
      runs: weightOf(group),
    }));
    return { steps: choiceOf(branches), rest: beyond(groups.flat(), block) };
  }

  /** One call, perhaps tried several times, with what depends on its status. */
  private call(samples: readonly Sample[], stage: Places, later: readonly Places[]): Progress {
    const attemptsOf = ({ calls }: Sample): Call[] => calls.filter(({ place }) => stage.has(place));
    const { target } = attemptsOf(samples[0] as Sample)[0] as Call;
    if (target.kind !== "request")
      return {
        steps: [plainStep(target, weightOf(samples))],
        rest: samples.map((sample) => without(sample, stage)),
      };
    const seen = new Map<string, Tally<string>>();
    const retried = new Set<string>();
    let most = 1;
    for (const sample of samples)
      for (const [at, { status }] of attemptsOf(sample).reverse().entries()) {
        entryIn(seen, classOf(status), () => new Tally()).add(status, sample.weight);
        if (at > 0) retried.add(classOf(status));
        most = Math.max(most, at + 1);
      }
    const groups = new Map<string, Sample[]>();
    for (const [kind, group] of groupedBy(samples, (sample) =>
      classOf(attemptsOf(sample).at(-1)?.status ?? ""),
    )) {
      const known = group
        .map((sample) => without(sample, stage))
        .filter(({ calls, ending }) => calls.length > 0 || ending !== "cut");
      if (known.length > 0) groups.set(kind, known);
    }
    const all = [...groups.values()];
    const staying = all.filter((group) => !leavesAlone(group, all));
    const block = dependentsOf(staying, later);
    const outcomes = [...seen].map(([kind, statuses]): Outcome => {
      const group = groups.get(kind);
      if (!group)
        return retried.has(kind) ? this.neverFinal(kind, statuses) : { statuses, retry: "never", steps: [] };
      const steps = this.learn(
        staying.includes(group) ? group.map((sample) => within(sample, block)) : group,
      );
      return { statuses, retry: retried.has(kind) ? "maybe" : "never", steps };
    });
    outcomes.sort((a, b) => b.statuses.total - a.statuses.total);
    return { steps: callOf(target, outcomes, most), rest: beyond(staying.flat(), block) };
  }

  /** Retries run out some day, though in these runs they never did. */
  private neverFinal(kind: string, statuses: Tally<string>): Outcome {
    if (kind !== "breakdown" || this.breakdowns.length === 0) return { statuses, retry: "always", steps: [] };
    const replies = new Tally(this.breakdowns.map((status) => [status, 0]));
    return { statuses, retry: "maybe", steps: [{ kind: "reply", statuses: replies }, { kind: "stop" }] };
  }

  /** A run that leaves after a failed call leaves from its round, and any other from after the loop. */
  private loop(samples: readonly Sample[], rounds: readonly Rounds[]): Steps {
    const leavesInside = (sample: Sample): boolean =>
      sample.ending === "cut" || (exits(sample) && endsBadly(sample));
    const bodies = samples.flatMap((sample, at) =>
      (rounds[at] ?? []).map(
        (calls, round, all): Sample => ({
          calls,
          ending: round === all.length - 1 && leavesInside(sample) ? sample.ending : "open",
          weight: sample.weight,
        }),
      ),
    );
    const lengths = rounds.map(({ length }) => length).sort((a, b) => a - b);
    const loop = repeatOf(this.learn(bodies), lengths[0] ?? 1, lengths.at(-1) ?? 1);
    return [loop, ...this.exitAfter(samples.filter((sample) => !leavesInside(sample)))];
  }

  /** A run that leaves does so from the arms that failed, which may cut the others short. */
  private par(samples: readonly Sample[], arms: readonly Places[]): Steps {
    const leavesInside = (sample: Sample): boolean =>
      sample.ending === "cut" || (exits(sample) && arms.some((arm) => endsBadly(within(sample, arm))));
    const share = (sample: Sample, arm: Places): Sample => {
      const own = within(sample, arm);
      return { ...own, ending: !leavesInside(sample) ? "open" : endsBadly(own) ? sample.ending : "cut" };
    };
    const step: DraftStep = {
      kind: "par",
      arms: arms.map((arm) => this.learn(samples.map((sample) => share(sample, arm)))),
    };
    return [step, ...this.exitAfter(samples.filter((sample) => !leavesInside(sample)))];
  }

  private exitAfter(samples: readonly Sample[]): Steps {
    return this.exitOf(
      samples,
      samples.filter((sample) => !exits(sample)),
    );
  }
}

function renamingOf(
  samples: readonly Sample[],
  order: Order,
  rounds: readonly Rounds[] | undefined,
): Renaming | undefined {
  if (placesOf(samples).size > 1) return splitting(samples, order) ?? (rounds && unrolling(samples, rounds));
  return (
    rounds &&
    (unrolling(
      samples,
      samples.map(({ calls }) => calls.map((call) => [call])),
    ) ??
      unrolling(samples, rounds))
  );
}

function plainStep(target: Target, runs: number): DraftStep {
  return target.kind === "reply"
    ? { kind: "reply", statuses: new Tally<string>().add(target.label, runs) }
    : { kind: "call", target, outcomes: [], attempts: 1 };
}

function endsBadly({ calls }: Sample): boolean {
  const last = calls.at(-1);
  return last?.target.kind === "request" && meaningOf(last.status) !== "success";
}

/** Whether a group's runs all leave early, by a way that has next to nothing in common with the other groups'. */
function leavesAlone(group: readonly Sample[], groups: readonly (readonly Sample[])[]): boolean {
  if (groups.length === 1 || !group.some(exits) || group.some(({ ending }) => ending === "open"))
    return false;
  const others = placesOf(groups.filter((other) => other !== group).flat());
  return [...placesOf(group)].filter((place) => others.has(place)).length <= 1;
}

/** Any of the calls, any number of times, around the reply. It accepts the runs whatever their order. */
export function loosest(samples: readonly Sample[], replies: Tally<string>): Steps {
  const anyOf = (calls: readonly Call[]): Steps => {
    const bodies = [...groupedBy(calls, ({ target }) => target)].flatMap(([target, own]): Steps[] => {
      const statuses = own.reduce((sofar, { status }) => sofar.add(status), new Tally<string>());
      const outcomes: Outcome[] = target.kind === "request" ? [{ statuses, retry: "never", steps: [] }] : [];
      return target.kind === "reply" ? [] : [[{ kind: "call", target, outcomes, attempts: 1 }]];
    });
    return bodies.length > 0 ? [{ kind: "repeat", bodies, fewest: 0, most: 0 }] : [];
  };
  const lateIn = ({ calls, ending }: Sample): readonly Call[] => {
    const at = calls.findIndex(({ target }) => target.kind === "reply");
    return typeof ending === "object" ? ending.late : at < 0 ? [] : calls.slice(at);
  };
  const early = anyOf(samples.flatMap(({ calls }) => calls));
  return replies.size === 0
    ? early
    : [...early, { kind: "reply", statuses: replies }, ...anyOf(samples.flatMap(lateIn))];
}
