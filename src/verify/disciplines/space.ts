// The states of a program under a discipline. A state is a configuration with what the discipline remembers.
import {
  actionName,
  type Configuration,
  digest,
  enabled,
  isForward,
  isStable,
  type Step,
  stepName,
} from "../../engine/index.js";
import { advance, firstMoment, type Moment, situationOf } from "../../history/index.js";
import {
  checkpointsOf,
  type Discipline,
  memoryKey,
  permitted,
  planRollback,
  stepsOf,
} from "../../reversal/index.js";
import type { Answers } from "../laws/answers.js";

export interface DisciplinedState {
  readonly moment: Moment;
  /** Of its configuration alone. */
  readonly digest: string;
  readonly reachedBy: { readonly from: DisciplinedState; readonly move: Move } | null;
}

/** One step, or a whole rollback where the discipline or an `[unless …]` allows no less. */
export interface Move {
  readonly name: string;
  readonly forward: boolean;
  /** Null for a whole rollback. */
  readonly step: Step | null;
  /** What a script would say. */
  readonly commands: readonly string[];
  target: DisciplinedState;
}

export class DisciplinedSpace {
  readonly first: DisciplinedState;
  private readonly states = new Map<string, DisciplinedState>();
  private readonly moves = new Map<DisciplinedState, readonly Move[]>();

  constructor(
    start: Configuration,
    readonly discipline: Discipline,
    readonly answers: Answers,
  ) {
    this.first = this.stateOf(firstMoment(start), null);
  }

  movesFrom(state: DisciplinedState): readonly Move[] {
    const moves = this.moves.get(state) ?? this.findMoves(state);
    this.moves.set(state, moves);
    return moves;
  }

  follow(state: DisciplinedState | undefined, name: string): DisciplinedState | undefined {
    return state && this.movesFrom(state).find((move) => move.name === name)?.target;
  }

  private findMoves(state: DisciplinedState): Move[] {
    const { configuration, ledger } = state.moment;
    const situation = situationOf(state.moment);
    if (ledger.due) {
      const steps = stepsOf(ledger.due.plan, configuration, "atomic");
      return [this.take(state, steps, "the rollback of [unless]")];
    }
    const moves = permitted(situation, offered(configuration), this.discipline).map((step) =>
      this.take(state, [step], stepName(step)),
    );
    for (const selection of this.discipline === "checkpoint" ? checkpointsOf(situation) : []) {
      const plan = planRollback(situation, selection, "checkpoint");
      const name = `rollback ${actionName(selection)}`;
      if (typeof plan !== "string")
        moves.push(this.take(state, stepsOf(plan, configuration, "atomic"), name, [name]));
    }
    return moves;
  }

  private take(
    from: DisciplinedState,
    steps: readonly Step[],
    name: string,
    commands = steps.map((step) => `do ${stepName(step)}`),
  ): Move {
    const step = name === stepName(steps[0] as Step) ? (steps[0] as Step) : null;
    const move: Move = {
      name,
      forward: steps.every(({ rule }) => isForward(rule)),
      step,
      commands,
      target: from,
    };
    move.target = this.stateOf(this.answers.giveAt(steps.reduce(advance, from.moment)), { from, move });
    return move;
  }

  private stateOf(moment: Moment, reachedBy: DisciplinedState["reachedBy"]): DisciplinedState {
    const own = digest(moment.configuration);
    const key = own + memoryKey(situationOf(moment), this.discipline);
    const state = this.states.get(key) ?? { moment, digest: own, reachedBy };
    this.states.set(key, state);
    return state;
  }
}

/** Atomic steps, and as in the debugger decoupled ones where those do not suffice. */
function offered(configuration: Configuration): Step[] {
  const [atomic, decoupled] = [enabled(configuration, "atomic"), () => enabled(configuration, "decoupled")];
  const going = (steps: Step[], forward: boolean): Step[] =>
    steps.filter(({ rule }) => isForward(rule) === forward);
  const [ahead, behind] = [going(atomic, true), going(atomic, false)];
  const needsParts = !isStable(configuration) || behind.length === 0;
  return [
    ...(ahead.length > 0 ? ahead : going(decoupled(), true)),
    ...(needsParts ? going(decoupled(), false) : behind),
  ];
}

/** The moves by which the state was first reached. */
export function movesTo(state: DisciplinedState): Move[] {
  const moves: Move[] = [];
  for (let link = state.reachedBy; link; link = link.from.reachedBy) moves.push(link.move);
  return moves.reverse();
}
