// The laws, restated for a discipline: only its moves count, and two states are alike if their configurations are.
import { isForward, isStable, type Step, stepName } from "../../engine/index.js";
import {
  advance,
  areConcurrent,
  globalTransitions,
  type Moment,
  matchingSteps,
  outcomeUnder,
  situationOf,
  stampOf,
} from "../../history/index.js";
import { showExchange } from "../../protocol/index.js";
import { type Discipline, restraintOn } from "../../reversal/index.js";
import { partsOf } from "../laws/agreement.js";
import { pairsOf, replayForward } from "../laws/reversibility.js";
import type { DisciplinedSpace, DisciplinedState, Move } from "./space.js";

interface Breach {
  readonly reason: string;
  /** The move from the state that the run must end with to show it. */
  readonly move?: Move;
}

export interface DisciplinedLaw {
  readonly name: string;
  check(space: DisciplinedSpace, state: DisciplinedState): Breach | null;
}

const loop: DisciplinedLaw = {
  name: "Loop",
  check(space, state) {
    const hasInverse = ({ forward, target }: Move): boolean =>
      space.movesFrom(target).some((back) => back.forward !== forward && back.target.digest === state.digest);
    const move = stableMoves(space, state).find((one) => !hasInverse(one));
    return move
      ? { move, reason: `no ${move.forward ? "backward" : "forward"} step leads back after ${move.name}` }
      : null;
  },
};

const square: DisciplinedLaw = {
  name: "Square",
  check(space, state) {
    const stamp = ({ step }: Move) => stampOf(state.moment.configuration, step as Step);
    for (const [a, b] of pairsOf(stableMoves(space, state).filter(({ step }) => step))) {
      if (!areConcurrent(stamp(a), stamp(b))) continue;
      const [one, other] = [space.follow(a.target, b.name), space.follow(b.target, a.name)];
      if (one && one.digest === other?.digest) continue;
      const [move, lost] = one ? [b, a] : [a, b];
      const why = one && other ? "they do not commute" : `${lost.name} is not allowed after ${move.name}`;
      return { move, reason: `${a.name} and ${b.name} are concurrent, but ${why}` };
    }
    return null;
  },
};

const causalConsistency: DisciplinedLaw = {
  name: "Causal consistency",
  check(space, { moment: { configuration }, digest }) {
    const reason =
      configuration.marks === 0 &&
      replayForward(space.first.moment.configuration, configuration, digest, space.answers);
    return reason ? { reason } : null;
  },
};

const agreement: DisciplinedLaw = {
  name: "Atomic and decoupled agree",
  check(space, state) {
    for (const { step, name, target } of stableMoves(space, state)) {
      const refused =
        step?.partner && firstRefusal(state.moment, partsOf(step, target.moment), space.discipline);
      if (refused) return { reason: `${name} is allowed, but not its part ${refused}` };
    }
    return null;
  },
};

/** Each backward move undoes something, so having one everywhere is enough. */
const rewind: DisciplinedLaw = {
  name: "Rewind",
  check: (space, state) =>
    state.digest === space.first.digest || space.movesFrom(state).some(({ forward }) => !forward)
      ? null
      : { reason: "no step leads back from here" },
};

/** What the engine can match, the discipline must allow. Whether the engine can is for `checkLaws`. */
const correspondence: DisciplinedLaw = {
  name: "Global correspondence",
  check({ discipline }, { moment }) {
    const { configuration, ledger } = moment;
    if (ledger.due || !isStable(configuration)) return null;
    for (const transition of configuration.sessions.flatMap((session) =>
      globalTransitions(moment, session),
    )) {
      const steps = matchingSteps(configuration, transition);
      const refused = typeof steps !== "string" && firstRefusal(moment, steps, discipline);
      if (refused)
        return { reason: `${transition.rule} of ${showExchange(transition.exchange)} needs ${refused}` };
    }
    return null;
  },
};

const progress: DisciplinedLaw = {
  name: "Progress",
  check({ discipline }, { moment }) {
    const { status, problems } = outcomeUnder(moment, discipline);
    if (status === "exhausted") return { reason: "a choice has no label left" };
    const problem = problems.find(
      ({ cause }) => cause !== "expression" && cause !== "assert" && cause !== "guard",
    );
    return problem ? { reason: problem.message } : null;
  },
};

export const DISCIPLINED_LAWS = [
  loop,
  square,
  causalConsistency,
  agreement,
  rewind,
  correspondence,
  progress,
];

/** The moves between stable states: those that the paper's theorems speak of. */
function stableMoves(space: DisciplinedSpace, state: DisciplinedState): Move[] {
  if (!isStable(state.moment.configuration)) return [];
  return space.movesFrom(state).filter(({ target }) => isStable(target.moment.configuration));
}

/** The first of the steps that is refused, with the reason. An `[unless …]` that goes off ends the question. */
function firstRefusal(start: Moment, steps: readonly Step[], discipline: Discipline): string | null {
  let moment = start;
  for (const step of steps) {
    if (moment.ledger.due && isForward(step.rule)) break;
    const restraint = restraintOn(situationOf(moment), step, discipline);
    if (restraint) return `${stepName(step)}: ${restraint}`;
    moment = advance(moment, step);
  }
  return null;
}
