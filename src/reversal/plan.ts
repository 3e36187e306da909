// The backward steps that undo a set of actions.
import {
  type Action,
  actionCount,
  actionsNewestFirst,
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
import { type Cut, futureCut, isInFuture } from "./causality.js";

export interface Rollback {
  /** Oldest first. All that depends on one of them is among them. */
  readonly actions: readonly Action[];
  readonly firsts: Cut;
  /** Those past this many are undone already. */
  readonly left: number;
  /** Only what is newest of all is ever undone. */
  readonly isSequential: boolean;
}

export function undoing(actions: readonly Action[], isSequential = false): Rollback {
  return { actions, firsts: futureCut(actions), left: actions.length, isSequential };
}

/** The plan, from a state on its way. */
export function remainderOf(plan: Rollback, configuration: Configuration): Rollback {
  const { actions, firsts, isSequential } = plan;
  let { left } = plan;
  for (; left > 0; left--) {
    const { location, ordinal } = actions[left - 1] as Action;
    if (actionCount(findThread(configuration, location)) >= ordinal) break;
  }
  return { actions, firsts, left, isSequential };
}

/** Each call gives the next step of the plan, or null once all is undone. */
export function stepperOf(whole: Rollback): (configuration: Configuration, mode: Mode) => Step | null {
  let plan = whole;
  return (configuration, mode) => {
    plan = remainderOf(plan, configuration);
    // Newest first, each action is latest when its turn comes.
    const action = plan.actions[plan.left - 1];
    if (!action) return null;
    const together = action.kind === "receipt" && isInFuture(plan.firsts, action.message);
    if (!plan.isSequential) return stepToUndo(configuration, mode, action, together);
    const { newest } = configuration;
    const isOpening = newest?.kind === "Init";
    return stepToUndo(
      configuration,
      mode,
      isOpening ? newest : action,
      together && endsInExchange(configuration),
    );
  };
}

/** All the steps of a plan at once. */
export function stepsOf(plan: Rollback, start: Configuration, mode: Mode): Step[] {
  const next = stepperOf(plan);
  const steps: Step[] = [];
  let configuration = start;
  for (let step = next(start, mode); step; step = next(configuration, mode)) {
    steps.push(step);
    configuration = apply(configuration, step);
  }
  return steps;
}

/** The next step toward undoing the newest action. */
export function stepBack(configuration: Configuration, mode: Mode, isSequential = false): Step | null {
  const { newest } = configuration;
  if (!newest) return null;
  // In decoupled mode an older send is left unmarked, so that nothing stays half undone behind newer actions.
  const together = isSequential
    ? endsInExchange(configuration)
    : mode === "atomic" || (newest.kind === "receipt" && newest.before === newest.message);
  return stepToUndo(configuration, mode, newest, together);
}

/** Whether the two newest actions are a send and its receipt. */
export function endsInExchange(configuration: Configuration): boolean {
  const [newest, second] = actionsNewestFirst(configuration);
  return newest?.kind === "receipt" && newest.message === second;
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
