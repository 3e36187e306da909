// The selections that were undone at each choice. The record goes when one of the choice's causes is undone.
import type { Action, Send } from "../engine/index.js";
import { get, set } from "../support/index.js";
import type { Attempt, ChoicePoint, Ledger, Situation } from "./situation.js";

/** A send that could have been another. A lone label is no choice. */
export function isSelection(action: Action): action is Send {
  return action.kind === "send" && action.transition.source.transitions.length > 1;
}

const timeOf = (action: Action | null): number => action?.time ?? 0;

/** A record is newer than another if its choice comes later on the monitor. */
function upTo(attempts: Attempt | undefined, time: number): Attempt | undefined {
  let attempt = attempts;
  while (attempt && timeOf(attempt.selection.onMonitor) > time) attempt = attempt.previous;
  return attempt;
}

/** Newest first. */
export function attemptsAt({ attempts }: Ledger, point: ChoicePoint): Attempt[] {
  const found: Attempt[] = [];
  let attempt = upTo(get(attempts, point.site.index), timeOf(point.onMonitor));
  for (
    ;
    attempt && timeOf(attempt.selection.onMonitor) === timeOf(point.onMonitor);
    attempt = attempt.previous
  ) {
    const { location, onThread, onMonitor } = attempt.selection;
    if (location === point.location && onThread === point.onThread && onMonitor === point.onMonitor)
      found.push(attempt);
  }
  return found;
}

/** The ledger once the action has been undone. */
export function recording({ path }: Situation, ledger: Ledger, action: Action): Ledger {
  const old = get(ledger.attempts, action.site.index);
  let attempts = upTo(old, action.time - 1);
  if (isSelection(action)) {
    const isRejected = ledger.due?.selection === action;
    const isRepeat =
      attempts?.selection.transition === action.transition &&
      attempts.selection.onMonitor === action.onMonitor &&
      attempts.selection.onThread === action.onThread &&
      attempts.isRejected === isRejected;
    attempts = { selection: action, isRejected, path, previous: isRepeat ? attempts?.previous : attempts };
  }
  if (attempts === old) return ledger;
  const { isMarked, undone, undoings, due } = ledger;
  return { isMarked, undone, undoings, attempts: set(ledger.attempts, action.site.index, attempts), due };
}
