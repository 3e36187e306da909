// The engine's steps, as a discipline and the marks leave them.
import {
  type Configuration,
  enabled,
  forwardSteps,
  type Location,
  type Mode,
  type Step,
  threadAt,
  threadSteps,
} from "../engine/index.js";
import { type Discipline, isUnrestrained, restraintOn } from "./disciplines.js";
import { stepBack, stepperOf } from "./plan.js";
import type { Situation } from "./situation.js";

export function permitted(
  situation: Situation,
  steps: readonly Step[],
  discipline: Discipline,
): readonly Step[] {
  if (isUnrestrained(situation.ledger, discipline)) return steps;
  return steps.filter((step) => restraintOn(situation, step, discipline) === null);
}

export function permittedSteps(situation: Situation, mode: Mode, discipline: Discipline): readonly Step[] {
  return permitted(situation, enabled(situation.configuration, mode), discipline);
}

/** The next step of the rollback that an `[unless …]` has begun, if one has. */
export function dueStep({ configuration, ledger: { due } }: Situation, mode: Mode): Step | null {
  return due && stepperOf(due.plan)(configuration, mode);
}

/** What to take next, given the steps that the engine's schedule proposes. */
export function scheduled(
  situation: Situation,
  proposed: readonly Step[],
  mode: Mode,
  discipline: Discipline,
): readonly Step[] {
  const due = dueStep(situation, mode);
  if (due) return [due];
  let steps = permitted(situation, proposed, discipline);
  if (steps.length > 0) return steps;
  for (const wider of [mode, "decoupled"] as const)
    if (steps.length === 0)
      steps = permitted(situation, forwardSteps(situation.configuration, wider), discipline);
  return steps.filter(({ actor }) => actor === steps[0]?.actor);
}

/** The next step toward undoing the newest action, or why that is refused; null at the start. */
export function permittedStepBack(
  situation: Situation,
  mode: Mode,
  discipline: Discipline,
): Step | string | null {
  const { configuration } = situation;
  const step = dueStep(situation, mode) ?? stepBack(configuration, mode, discipline === "backtrack");
  return step && (restraintOn(situation, step, discipline) ?? step);
}

/** A thread that must choose, and has no label left. */
export function exhaustedThread(situation: Situation, discipline: Discipline): Location | undefined {
  const { configuration, ledger } = situation;
  if (ledger.due || isUnrestrained(ledger, discipline)) return undefined;
  return configuration.active.find((location) => {
    const steps = stepsOfThread(configuration, location);
    return steps.length > 0 && permitted(situation, steps, discipline).length === 0;
  });
}

export function stepsOfThread(configuration: Configuration, location: Location): readonly Step[] {
  return threadSteps(configuration, threadAt(configuration, location), "decoupled");
}
