// The one planner of going back: which actions must go, and the backward steps that undo them.
import {
  type Action,
  actionCount,
  apply,
  type Configuration,
  findThread,
  isEnabled,
  isMarked,
  type Mode,
  markStep,
  type Session,
  type Step,
  sessionStep,
  undoExchangeStep,
  undoStep,
} from "../engine/index.js";
import { causalFuture, futureCut, isInFuture } from "./causality.js";

/** A discipline's part in a rollback: all that must be undone along with the target, oldest first. */
export type Closure = (configuration: Configuration, target: Action) => Action[];

export interface Rollback {
  /** Oldest first. */
  readonly actions: readonly Action[];
  /** The next step from a state on the way, or null once all is undone. */
  next(configuration: Configuration, mode: Mode): Step | null;
}

export function planRollback(
  configuration: Configuration,
  target: Action,
  closure: Closure = causalFuture,
): Rollback {
  return undoing(closure(configuration, target));
}

/** The plan for actions, oldest first, among which is all that depends on them. */
export function undoing(actions: readonly Action[]): Rollback {
  const firsts = futureCut(actions);
  let left = actions.length;
  // Newest first, each action is latest when its turn comes.
  const next = (configuration: Configuration, mode: Mode): Step | null => {
    for (; left > 0; left--) {
      const action = actions[left - 1] as Action;
      if (actionCount(findThread(configuration, action.location)) < action.ordinal) continue;
      const together = action.kind === "receipt" && isInFuture(firsts, action.message);
      return stepToUndo(configuration, mode, action, together);
    }
    return null;
  };
  return { actions, next };
}

/** The next step toward undoing the newest action. */
export function stepBack(configuration: Configuration, mode: Mode): Step | null {
  const { newest } = configuration;
  if (!newest) return null;
  // In decoupled mode an older send is left unmarked, so that nothing stays half undone behind newer actions.
  const together = mode === "atomic" || (newest.kind === "receipt" && newest.before === newest.message);
  return stepToUndo(configuration, mode, newest, together);
}

/** The next step toward undoing an action that is latest. A receipt takes its send along only if `together`. */
function stepToUndo(
  configuration: Configuration,
  mode: Mode,
  action: Action | Session,
  together: boolean,
): Step {
  if (action.kind === "Init") return sessionStep("RInit", action.request, action.sites);
  if ((action.kind !== "send" && action.kind !== "receipt") || isMarked(configuration, action))
    return undoStep(action);
  const both = together && action.kind === "receipt" ? undoExchangeStep(action, mode) : null;
  return both && isEnabled(configuration, both) ? both : markStep(action);
}

/** All the steps of a plan at once. */
export function stepsOf({ next }: Rollback, start: Configuration, mode: Mode): Step[] {
  const steps: Step[] = [];
  let configuration = start;
  for (let step = next(start, mode); step; step = next(configuration, mode)) {
    steps.push(step);
    configuration = apply(configuration, step);
  }
  return steps;
}
