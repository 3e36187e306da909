import { compare } from "../analysis/global/comparison.js";
import { nextSteps } from "../analysis/global/schedule.js";
import { actionsOf } from "../analysis/moment.js";
import { outcomeOf } from "../analysis/problems.js";
import type { Debugger } from "../debugger/debugger.js";
import { threadAt } from "../engine/configuration.js";
import { backwardSteps, forwardSteps } from "../engine/enabled.js";
import { intentOf } from "../engine/intent.js";
import { sentValues } from "../engine/rules/send.js";
import type { Step } from "../engine/step.js";
import type { Value } from "../engine/values.js";
import type { Scene } from "./panes/pane.js";

export function sceneOf(run: Debugger): Scene {
  const { configuration, moment, settings, timeline } = run;
  const move = timeline.lastMove;
  const [next] = nextSteps(moment, settings.mode);
  const isNext = (step: Step): boolean => step.actor === next?.actor && step.rule === next.rule;
  // The steps that `step` chooses from come first, so that 1 and the arrow key agree.
  const forward = forwardSteps(configuration, settings.mode).sort(
    (a, b) => Number(isNext(b)) - Number(isNext(a)),
  );
  return {
    run,
    move,
    touched: move ? actionsOf(move) : [],
    comparison: move && compare(move),
    outcome: outcomeOf(configuration),
    steps: [...forward, ...backwardSteps(configuration, settings.mode)],
  };
}

/** What a generated role would send in this step, which the user may replace. Null for any other step. */
export function sampleValues({ configuration }: Debugger, step: Step): Value[] | null {
  const intent = step.transition?.payload.length ? intentOf(threadAt(configuration, step.actor)) : null;
  return intent?.kind === "send" && intent.code.origin.kind === "generated"
    ? (sentValues(intent, step) as Value[])
    : null;
}
