// One program under several disciplines, side by side.
import { type Action, actionName, actionsNewestFirst, initial, messageOf } from "../../engine/index.js";
import { advance, describeAction, nextStepsUnder, situationOf } from "../../history/index.js";
import type { Program } from "../../protocol/index.js";
import { type Discipline, isSelection, planRollback } from "../../reversal/index.js";
import { count } from "../../support/index.js";
import { Answers } from "../laws/answers.js";
import { Budget, type LawOptions } from "../laws/budget.js";
import { DISCIPLINED_LAWS, type DisciplinedLaw } from "./laws.js";
import { DisciplinedSpace, type DisciplinedState, movesTo } from "./space.js";

export interface DisciplinedLawResult {
  readonly name: string;
  readonly verdict: "held" | "failed" | "cut short";
  readonly reason: string | null;
  /** A shortest run that shows the failure, as commands. */
  readonly counterexample: readonly string[] | null;
}

export interface RollbackCost {
  readonly target: string;
  readonly action: string;
  /** How many actions go; null if the rollback is refused. */
  readonly undoes: number | null;
  readonly refusal: string | null;
}

export interface DisciplineReport {
  readonly discipline: Discipline;
  readonly states: number;
  readonly backwardSteps: number;
  /** The limit that left states out, if one did. */
  readonly limit: string | null;
  /** At the end of one run, which is the same for every discipline. */
  readonly rollbacks: readonly RollbackCost[];
  readonly laws: readonly DisciplinedLawResult[];
}

const SAMPLE_STEPS = 200;
const SAMPLED_ROLLBACKS = 8;

/** Visits the states nearest first, so each counterexample is a shortest one. Yields the number visited so far. */
export function* examine(
  program: Program,
  discipline: Discipline,
  options: LawOptions = {},
): Generator<number, DisciplineReport> {
  const start = initial(program);
  const answers = new Answers(start.system, options);
  const space = new DisciplinedSpace(start, discipline, answers);
  const budget = new Budget(answers.notRun, options);
  const failures = new Map<DisciplinedLaw, Pick<DisciplinedLawResult, "reason" | "counterexample">>();
  const seen = new Set([space.first]);
  let backwardSteps = 0;
  let covered = Number.POSITIVE_INFINITY;
  const leaveOut = (state: DisciplinedState): void => {
    covered = Math.min(covered, movesTo(state).length - 1);
  };
  for (const state of seen) {
    if (!budget.allowsAnother()) {
      leaveOut(state);
      break;
    }
    for (const law of DISCIPLINED_LAWS) {
      const breach = failures.has(law) ? null : law.check(space, state);
      if (!breach) continue;
      const moves = [...movesTo(state), ...(breach.move ? [breach.move] : [])];
      failures.set(law, { reason: breach.reason, counterexample: moves.flatMap(({ commands }) => commands) });
    }
    for (const { forward, target } of space.movesFrom(state)) {
      if (!forward) backwardSteps++;
      if (seen.has(target)) continue;
      if (budget.admits(target.moment.configuration)) seen.add(target);
      else leaveOut(target);
    }
    yield budget.states;
  }
  const { states } = budget;
  const limit =
    Number.isFinite(covered) && !answers.notRun
      ? `${budget.limit}; every run of up to ${count(covered, "move")} was checked`
      : budget.limit;
  const laws = DISCIPLINED_LAWS.map((law): DisciplinedLawResult => {
    const failure = failures.get(law);
    if (failure) return { name: law.name, verdict: "failed", ...failure };
    return { name: law.name, verdict: limit ? "cut short" : "held", reason: null, counterexample: null };
  });
  return { discipline, states, backwardSteps, limit, rollbacks: rollbackCosts(space), laws };
}

/** Of the run that takes the first branch of every choice: its first choices, and then its first other sends. */
function rollbackCosts({ first, discipline, answers }: DisciplinedSpace): RollbackCost[] {
  let { moment } = first;
  for (let taken = 0; taken < SAMPLE_STEPS || moment.ledger.due; taken++) {
    const [step] = nextStepsUnder(moment, "atomic", "causal");
    if (!step) break;
    moment = answers.giveAt(advance(moment, step));
  }
  const sends = [...actionsNewestFirst(moment.configuration)]
    .filter((action) => action === messageOf(action))
    .reverse();
  const sampled = new Set<Action>([...sends.filter(isSelection), ...sends]);
  return [...sampled]
    .slice(0, SAMPLED_ROLLBACKS)
    .sort((a, b) => a.time - b.time)
    .map((target) => {
      const plan = planRollback(situationOf(moment), target, discipline);
      const cost =
        typeof plan === "string"
          ? { undoes: null, refusal: plan }
          : { undoes: plan.actions.length, refusal: null };
      return { target: actionName(target), action: describeAction(target, 20), ...cost };
    });
}
