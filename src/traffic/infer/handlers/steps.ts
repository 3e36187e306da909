// The body of a handler's slice, between learning it and writing it.
import { Tally } from "../tally.js";
import type { Target } from "./sample.js";

export type DraftStep =
  | {
      readonly kind: "call";
      readonly target: Target;
      readonly outcomes: readonly Outcome[];
      readonly attempts: number;
    }
  | { readonly kind: "reply"; readonly statuses: Tally<string> }
  | { readonly kind: "stop" }
  | { readonly kind: "par"; readonly arms: readonly Steps[] }
  | { readonly kind: "choice"; readonly branches: readonly DraftBranch[] }
  | {
      readonly kind: "repeat";
      readonly bodies: readonly Steps[];
      readonly fewest: number;
      readonly most: number;
    };

export type Steps = readonly DraftStep[];

export interface DraftBranch {
  readonly steps: Steps;
  readonly runs: number;
}

/** What follows some of a call's statuses. */
export interface Outcome {
  readonly statuses: Tally<string>;
  readonly retry: "never" | "maybe" | "always";
  readonly steps: Steps;
}

/** Whether no way through them goes on to what follows. */
export function stops(steps: Steps): boolean {
  const last = steps.at(-1);
  if (last?.kind === "choice") return last.branches.every((branch) => stops(branch.steps));
  if (last?.kind === "call") return last.outcomes.length > 0 && !last.outcomes.some(goesOn);
  return last?.kind === "stop";
}

function goesOn({ retry, steps }: Outcome): boolean {
  return retry !== "always" && !stops(steps);
}

function mayBeEmpty(steps: Steps): boolean {
  return steps.every(
    (step) =>
      (step.kind === "choice" && step.branches.some((branch) => mayBeEmpty(branch.steps))) ||
      (step.kind === "par" && step.arms.every(mayBeEmpty)) ||
      (step.kind === "repeat" && step.fewest === 0),
  );
}

/** A loop needs a message in each round, so a body that could do without one becomes a choice among its parts. */
export function repeatOf(body: Steps, fewest: number, most: number): DraftStep {
  const partsOf = (step: DraftStep): readonly Steps[] =>
    step.kind === "choice"
      ? step.branches.map(({ steps }) => steps)
      : step.kind === "par"
        ? step.arms
        : step.kind === "repeat"
          ? step.bodies
          : [];
  const alternatives = (steps: Steps): Steps[] => {
    const [only] = steps;
    const isChoice = steps.length === 1 && only?.kind === "choice";
    return isChoice || mayBeEmpty(steps) ? steps.flatMap(partsOf).flatMap(alternatives) : [steps];
  };
  return { kind: "repeat", bodies: alternatives(body).map(withoutIdleRetries), fewest, most };
}

/** In a loop of one call, to try again after a failure that the run survives is just the next round. */
function withoutIdleRetries(body: Steps): Steps {
  const [call, more] = body;
  if (call?.kind !== "call" || more || call.outcomes.some((each) => each.retry !== "never" && !goesOn(each)))
    return body;
  return callOf(
    call.target,
    call.outcomes.map((each) => ({ ...each, retry: "never" })),
    1,
  );
}

/** In its plainest form: flat, and with early exits before the main line rather than around it. */
export function choiceOf(given: readonly DraftBranch[]): Steps {
  const flat = given.flatMap((branch) => {
    const [only] = branch.steps;
    return branch.steps.length === 1 && only?.kind === "choice" ? only.branches : branch;
  });
  const busy = flat.filter(({ steps }) => steps.length > 0);
  const idle = flat.reduce((sum, { steps, runs }) => sum + (steps.length > 0 ? 0 : runs), 0);
  const [first] = busy;
  if (!first || (idle === 0 && busy.length === 1)) return first?.steps ?? [];
  const [loop] = first.steps;
  if (busy.length === 1 && first.steps.length === 1 && loop?.kind === "repeat")
    return [{ ...loop, fewest: 0 }];
  const [main, other] = busy.filter(({ steps }) => !stops(steps));
  if (idle === 0 && main && !other)
    return [
      ...choiceOf([...busy.filter((branch) => branch !== main), { ...main, steps: [] }]),
      ...main.steps,
    ];
  return [{ kind: "choice", branches: idle > 0 ? [...busy, { steps: [], runs: idle }] : busy }];
}

/** Statuses that lead to the same share a branch. If just one branch goes on, its steps follow the call. */
export function callOf(target: Target, given: readonly Outcome[], attempts: number): Steps {
  const byShape = new Map<string, Outcome>();
  for (const outcome of given) {
    const shape = JSON.stringify([outcome.retry, outcome.steps], withoutCounts);
    const twin = byShape.get(shape);
    byShape.set(
      shape,
      twin
        ? {
            ...twin,
            statuses: sumOf(twin.statuses, outcome.statuses),
            steps: summed(twin.steps, outcome.steps),
          }
        : outcome,
    );
  }
  const outcomes = [...byShape.values()];
  const [main, other] = outcomes.length === 1 ? outcomes : outcomes.filter(goesOn);
  if (!main || other) return [{ kind: "call", target, outcomes, attempts }];
  const bare = outcomes.map((outcome) => (outcome === main ? { ...main, steps: [] } : outcome));
  return [{ kind: "call", target, outcomes: bare, attempts }, ...main.steps];
}

function withoutCounts(key: string, value: unknown): unknown {
  if (value instanceof Tally) return [...value.keys()].sort();
  return key === "runs" ? undefined : value;
}

export function sumOf(a: Tally<string>, b: Tally<string>): Tally<string> {
  const sum = new Tally(a);
  for (const [status, times] of b) sum.add(status, times);
  return sum;
}

/** Adds up the counts of two blocks of one shape. */
function summed<Part>(a: Part, b: Part, key = ""): Part {
  if (a instanceof Tally) return sumOf(a, b as typeof a) as Part;
  if (key === "runs") return ((a as number) + (b as number)) as Part;
  if (Array.isArray(a)) return a.map((item, at) => summed(item, (b as typeof a)[at])) as Part;
  if (typeof a !== "object" || a === null) return a;
  return Object.fromEntries(
    Object.entries(a).map(([name, value]) => [name, summed(value, b[name as keyof Part], name)]),
  ) as Part;
}
