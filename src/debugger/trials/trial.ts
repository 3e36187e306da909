// One run of the generated roles against a fresh process of the program.
import { type Action, type Step, toJson, valuesOf } from "../../engine/index.js";
import { actionsOf, type Move, type Problem, violations } from "../../history/index.js";
import type { Transition } from "../../protocol/index.js";
import { createLiveOracle } from "../../roles/index.js";
import type { Json } from "../../support/index.js";
import { Debugger } from "../debugger.js";
import type { Task } from "../task.js";
import type { Cast } from "./cast.js";

/** A generated role's send. Without values it has its usual ones. */
export type Decision = Pick<Step, "values"> & { readonly transition: Transition };

export interface Chooser {
  /** One of the sends, perhaps with other values; or undefined to stop the run here. */
  choose(run: Debugger, sends: readonly Step[]): Step | undefined;
  /** Told of each send and receipt. */
  see?(action: Action & { readonly transition: Transition }, fromProgram: readonly Json[]): void;
}

export interface Trial {
  readonly run: Debugger;
  readonly decisions: readonly Decision[];
  /** What the program did wrong. */
  readonly failure: Problem | undefined;
  /** How long its last step took, in milliseconds. */
  readonly silence: number;
  /** Why a generated role could not go on, which is not the program's fault. */
  readonly obstacle: Problem | undefined;
}

export interface Limits {
  readonly timeLimit: number;
  readonly maxSteps: number;
}

export function* trial({ program, opponent }: Cast, chooser: Chooser, limits: Limits): Task<Trial> {
  const run = Debugger.start(program);
  const oracle = createLiveOracle(limits);
  const decisions: Decision[] = [];
  const isGenerated = ({ transition, actor }: Step): boolean =>
    transition?.source.kind === "send" && actor.site.root.role !== opponent;
  let silence = 0;
  try {
    while (run.timeline.event < limits.maxSteps) {
      const steps = run.nextSteps;
      const sends = steps.filter(isGenerated);
      const step = sends.length > 0 ? chooser.choose(run, sends) : steps[0];
      if (!step) break;
      if (sends.length > 0)
        decisions.push({ transition: step.transition as Transition, values: step.values });
      const began = performance.now();
      yield* run.take(step, oracle);
      silence = performance.now() - began;
      for (const action of actionsOf(run.timeline.lastMove as Move)) {
        const isHeard = action.kind === "send" && action.site.root.role === opponent;
        if ("transition" in action) chooser.see?.(action, isHeard ? valuesOf(action).map(toJson) : []);
      }
      if (violations(run.configuration).length > 0) break;
    }
  } finally {
    oracle.close();
  }
  const { problems } = run.outcome;
  const failure = problems.find(
    ({ kind, location }) => kind === "deadlock" || location.site.root.role === opponent,
  );
  return { run, decisions, failure, silence, obstacle: failure ? undefined : problems[0] };
}
