// A trial in which the program is an `exec` role, and every other role is generated.
import { type Step, toJson, unmetPremise, valuesOf, withBoundaryValues } from "../../engine/index.js";
import { actionsOf, describeMove, type Move, movesAlong, violations } from "../../history/index.js";
import type { Program, Role } from "../../protocol/index.js";
import { createLiveOracle } from "../../roles/index.js";
import { Debugger } from "../debugger.js";
import type { Task } from "../task.js";
import type { Chooser, Decision, Limits, Trial } from "./trial.js";

type Send = Step & Decision;

export function* tryOneRole(program: Program, opponent: Role, chooser: Chooser, limits: Limits): Task<Trial> {
  const run = Debugger.start(program);
  const oracle = createLiveOracle(limits);
  const decisions: Decision[] = [];
  const isGenerated = (step: Step): step is Send =>
    step.transition?.source.kind === "send" && step.actor.site.root.role !== opponent;
  const allows = (send: Send): boolean => unmetPremise(run.configuration, send) === null;
  const edges = (send: Send): Send[] => withBoundaryValues(run.configuration, [send]).filter(isGenerated);
  let silence = 0;
  try {
    while (run.timeline.event < limits.maxSteps) {
      const steps = run.nextSteps;
      const sends = steps.filter(isGenerated);
      const step = sends.length > 0 ? chooser.choose({ sends, allows, edges }) : steps[0];
      if (!step) break;
      if (isGenerated(step)) decisions.push({ transition: step.transition, values: step.values });
      const began = performance.now();
      yield* run.take(step, oracle);
      silence = performance.now() - began;
      for (const action of actionsOf(run.timeline.lastMove as Move)) {
        const isHeard = action.kind === "send" && action.site.root.role === opponent;
        if ("transition" in action)
          chooser.see?.(action.transition, isHeard ? valuesOf(action).map(toJson) : []);
      }
      if (violations(run.configuration).length > 0) break;
    }
  } finally {
    oracle.close();
  }
  const { problems } = run.outcome;
  const { branch, event: length } = run.timeline;
  const failure = problems.find(
    ({ kind, location }) => kind === "deadlock" || location.site.root.role === opponent,
  );
  return {
    decisions,
    length,
    failure,
    silence,
    obstacle: failure ? undefined : problems[0],
    steps: () => Array.from(movesAlong(branch, 1, branch.length), (move) => describeMove(move)),
    open: async () => run,
  };
}
