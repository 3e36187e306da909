// How a run stands, and what comes next, under a discipline and the protocol's marks.
import type { Mode, Step } from "../engine/index.js";
import {
  type Discipline,
  exhaustedThread,
  isUnrestrained,
  restraintOn,
  scheduled,
} from "../reversal/index.js";
import { nextSteps } from "./global/schedule.js";
import { type Moment, situationOf } from "./moment.js";
import { type Outcome, outcomeOf } from "./problems.js";

export function nextStepsUnder(moment: Moment, mode: Mode, discipline: Discipline): readonly Step[] {
  const proposed = nextSteps(moment, mode);
  return isUnrestrained(moment.ledger, discipline)
    ? proposed
    : scheduled(situationOf(moment), proposed, mode, discipline);
}

/** What a rejected branch would have run into next is no problem, as it is rolled back first. */
export function outcomeUnder(moment: Moment, discipline: Discipline): Outcome {
  if (moment.ledger.due) return { status: "running", problems: [] };
  const outcome = outcomeOf(moment.configuration);
  const isExhausted = outcome.status === "running" && exhaustedThread(situationOf(moment), discipline);
  return isExhausted ? { status: "exhausted", problems: [] } : outcome;
}

/** Why the protocol's marks forbid an enabled step under any discipline, or null. A log holds only steps that pass. */
export function markRefusal(moment: Moment, step: Step): string | null {
  return moment.ledger.isMarked ? restraintOn(situationOf(moment), step, "causal") : null;
}
