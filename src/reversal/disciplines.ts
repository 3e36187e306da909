// A discipline is a layer over the engine's rules: a filter on their steps, and a closure for rollback.
import {
  type Action,
  actionName,
  actionsNewestFirst,
  type Configuration,
  intentOf,
  isForward,
  isMarked,
  messageOf,
  monitorOn,
  type SendIntent,
  type Step,
  showWord,
  threadAt,
} from "../engine/index.js";
import { attemptsAt } from "./attempts.js";
import { causalFuture, isInFuture } from "./causality.js";
import { checkpointsOf, isCheckpoint, wasReturnedTo } from "./checkpoints.js";
import { describeDue } from "./conditions.js";
import { targetsOf } from "./ledger.js";
import { describeSpent, spentAmong } from "./limits.js";
import { endsInExchange, type Rollback, undoing } from "./plan.js";
import type { Attempt, ChoicePoint, Situation, Tried } from "./situation.js";

export const DISCIPLINES = ["causal", "backtrack", "forget", "checkpoint"] as const;

export type Discipline = (typeof DISCIPLINES)[number];

interface Layer {
  /** Why one backward step, on these actions, is not allowed. */
  refusesUndo(situation: Situation, step: Step, targets: readonly Action[]): string | null;
  /** Whether a selection that was undone is lost at its choice. */
  forgets(situation: Situation, attempt: Attempt): boolean;
  /** The plan for all that goes with the target, or why there is no way back to it. */
  rollback(situation: Situation, target: Action): Rollback | string;
}

const causal: Layer = {
  refusesUndo: () => null,
  forgets: () => false,
  rollback: ({ configuration }, target) => undoing(causalFuture(configuration, target)),
};

const backtrack: Layer = {
  ...causal,
  refusesUndo({ configuration }, { actor }, [first, second]) {
    const { newest } = configuration;
    const isNewest = first ? first === newest : newest?.kind === "Init" && newest.request === actor.site;
    if (isNewest && (!second || endsInExchange(configuration))) return null;
    const name = !newest || newest.kind === "Init" ? "an Init" : actionName(newest);
    return `under backtrack only the newest action can be undone, and that is ${name}${isNewest ? " alone" : ""}`;
  },
  rollback({ configuration }, target) {
    const since: Action[] = [];
    for (const action of actionsNewestFirst(configuration)) {
      since.push(action);
      if (action === target) break;
    }
    return undoing(since.reverse(), true);
  },
};

const checkpoint: Layer = {
  refusesUndo: onlyToCheckpoints,
  forgets: wasReturnedTo,
  rollback(situation, target) {
    const selection = messageOf(target);
    if (!selection || !isCheckpoint(situation.path, selection)) return onlyToCheckpoints(situation);
    return undoing(causalFuture(situation.configuration, [selection, ...situation.path.after(selection)]));
  },
};

function onlyToCheckpoints(situation: Situation): string {
  const [newest] = checkpointsOf(situation);
  const way = newest ? `"rollback choice" goes to ${actionName(newest)}` : "the run has passed none";
  return `under checkpoint the only way back is to a checkpoint, and ${way}`;
}

const LAYERS: Record<Discipline, Layer> = {
  causal,
  backtrack,
  forget: { ...causal, forgets: () => true },
  checkpoint,
};

/** Whether every step of the engine is allowed, so that there is nothing to ask. */
export function isUnrestrained({ isMarked }: Situation["ledger"], discipline: Discipline): boolean {
  return discipline === "causal" && !isMarked;
}

/** The one planner of rollbacks. It works out the whole set first: one spent member, and it gives the reason instead. */
export function planRollback(
  situation: Situation,
  target: Action,
  discipline: Discipline,
): Rollback | string {
  const plan = LAYERS[discipline].rollback(situation, target);
  const spent = typeof plan === "string" ? null : spentAmong(situation, plan.actions);
  if (!spent) return plan;
  return `${spent.action === target ? "" : `${actionName(spent.action)} would have to go too, but `}${describeSpent(spent)}`;
}

/** Why a step that the engine enables is not allowed, or null if it is. */
export function restraintOn(situation: Situation, step: Step, discipline: Discipline): string | null {
  const { configuration, ledger } = situation;
  if (isUnrestrained(ledger, discipline)) return null;
  if (isForward(step.rule))
    return ledger.due ? describeDue(ledger.due) : forgotten(situation, step, discipline);
  const targets = targetsOf(configuration, step);
  const [first] = targets;
  // What was marked with leave may be finished, and so may the protocol's own rollback.
  if (first && isMarked(configuration, first)) return null;
  const { due } = ledger;
  if (first && due && targets.every((target) => isInFuture(due.plan.firsts, target))) return null;
  const spent = spentAmong(situation, targets);
  return spent ? describeSpent(spent) : LAYERS[discipline].refusesUndo(situation, step, targets);
}

/** Where the step chooses, if it is a selection. */
export function choicePointOf(configuration: Configuration, { actor, transition }: Step): ChoicePoint | null {
  if (transition?.source.kind !== "send" || transition.source.transitions.length < 2) return null;
  const thread = threadAt(configuration, actor);
  const { site, last } = monitorOn(configuration, (intentOf(thread) as SendIntent).site, transition.pair);
  return { location: actor, site, onThread: thread.last, onMonitor: last };
}

function forgotten(situation: Situation, step: Step, discipline: Discipline): string | null {
  const point = choicePointOf(situation.configuration, step);
  const attempts = (point ? attemptsAt(situation.ledger, point) : []).filter(
    ({ selection }) => selection.transition === step.transition,
  );
  const label = (): string => showWord(step.transition?.label ?? "that message");
  if (attempts.some(({ isRejected }) => isRejected))
    return `${label()} was rolled back here by its [unless …], and is forgotten`;
  return attempts.some((attempt) => LAYERS[discipline].forgets(situation, attempt))
    ? `under ${discipline}, ${label()} is forgotten: it was selected here and undone`
    : null;
}

/** The branches that were taken at a choice and undone, oldest first. A selection is its own choice point. */
export function triedAt(situation: Situation, point: ChoicePoint, discipline: Discipline): Tried[] {
  const tried = new Map<Tried["transition"], boolean>();
  for (const attempt of attemptsAt(situation.ledger, point).reverse()) {
    const { transition } = attempt.selection;
    tried.set(
      transition,
      tried.get(transition) || attempt.isRejected || LAYERS[discipline].forgets(situation, attempt),
    );
  }
  return Array.from(tried, ([transition, isForgotten]) => ({ transition, isForgotten }));
}
