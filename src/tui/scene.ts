import { type Debugger, Restraints, type Shell } from "../debugger/index.js";
import {
  intentOf,
  isForward,
  messageOf,
  type Step,
  sentValues,
  threadAt,
  type Value,
} from "../engine/index.js";
import { actionsOf, compare } from "../history/index.js";
import type { Scene } from "./panes/pane.js";
import { anyMessageOf } from "./panes/pieces.js";

export function sceneOf({ run, filter, watches }: Shell): Scene {
  const { steps, timeline } = run;
  const move = timeline.lastMove;
  const [next] = run.nextSteps;
  const isNext = (step: Step): boolean => step.actor === next?.actor && step.rule === next.rule;
  // The steps that `step` chooses from come first, so that 1 and the arrow key agree.
  const [first, forward, backward]: [Step[], Step[], Step[]] = [[], [], []];
  for (const step of steps) (isNext(step) ? first : isForward(step.rule) ? forward : backward).push(step);
  const touched = move ? actionsOf(move) : [];
  const message = touched[0] && messageOf(touched[0]);
  const before = move && { system: run.system, configuration: move.before.configuration };
  return {
    run,
    move,
    touched,
    message: message ? anyMessageOf(message) : null,
    filter,
    watches: watches.map((watch) => {
      const reading = watch.read(run);
      return { ...reading, isChanged: before !== null && watch.read(before).text !== reading.text };
    }),
    comparison: move && compare(move),
    outcome: run.outcome,
    restraints: new Restraints(run),
    steps: first.concat(forward, backward),
  };
}

/** What a generated role would send in this step, which the user may replace. Null for any other step. */
export function sampleValues({ configuration }: Debugger, step: Step): Value[] | null {
  const intent = step.transition?.payload.length ? intentOf(threadAt(configuration, step.actor)) : null;
  return intent?.kind === "send" && intent.code.origin.kind === "generated"
    ? (sentValues(configuration, intent, step) as Value[])
    : null;
}
