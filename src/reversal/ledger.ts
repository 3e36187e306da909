import {
  type Action,
  type Configuration,
  type Receipt,
  type Step,
  type System,
  threadAt,
} from "../engine/index.js";
import { hasMarks } from "../protocol/index.js";
import { EMPTY, set } from "../support/index.js";
import { recording } from "./attempts.js";
import { counting } from "./limits.js";
import { remainderOf } from "./plan.js";
import type { Ledger, Situation } from "./situation.js";

export function firstLedger({ program }: System): Ledger {
  return { isMarked: hasMarks(program), undone: EMPTY, undoings: null, attempts: EMPTY, due: null };
}

/** The actions that a backward step marks or undoes, newest first. */
export function targetsOf(configuration: Configuration, { actor, partner, accepts }: Step): Action[] {
  const last = accepts ? null : threadAt(configuration, partner ?? actor).last;
  return !last ? [] : partner ? [last, (last as Receipt).message] : [last];
}

function noting(before: Situation, ledger: Ledger, undone: Action): Ledger {
  return recording(before, ledger.isMarked ? counting(before, ledger, undone) : ledger, undone);
}

/** The ledger after a backward step that has led to `after`. */
export function ledgerAfterUndo(before: Situation, step: Step, after: Configuration): Ledger {
  let { ledger } = before;
  // A Roll rule undoes nothing yet.
  if (after.marks > before.configuration.marks) return ledger;
  if (step.accepts) {
    const sites = [step.actor.site, ...step.accepts];
    return {
      ...ledger,
      attempts: sites.reduce((all, { index }) => set(all, index, undefined), ledger.attempts),
    };
  }
  // As `targetsOf`, without a list: every step of a long rewind comes here.
  const last = threadAt(before.configuration, step.partner ?? step.actor).last as Action;
  ledger = noting(before, ledger, last);
  if (step.partner) ledger = noting(before, ledger, (last as Receipt).message);
  if (!ledger.due) return ledger;
  const plan = remainderOf(ledger.due.plan, after);
  return { ...ledger, due: plan.left > 0 ? { ...ledger.due, plan } : null };
}
