// What the marks and the discipline have closed off at the cursor, as data for the state and the screen.
import { type Action, actionName, actionsNewestFirst, type Location, type Step } from "../engine/index.js";
import { showExchange } from "../protocol/index.js";
import {
  allowanceOf,
  type ChoicePoint,
  choicePointOf,
  isSelection,
  Settled,
  stepsOfThread,
  triedAt,
} from "../reversal/index.js";
import { EMPTY, placeOf } from "../support/index.js";
import type { Debugger } from "./debugger.js";

export interface SpentJson {
  readonly action: string;
  readonly exchange: string;
  readonly limit: number;
  /** Where it is marked. */
  readonly at: string;
}

export interface TriedJson {
  readonly label: string | null;
  readonly to: string;
  readonly forgotten: boolean;
}

/** It belongs to one moment, and works out only what it is asked. */
export class Restraints {
  private readonly situation;
  private readonly discipline;
  private readonly settled;

  constructor({ situation, settings }: Debugger) {
    this.situation = situation;
    this.discipline = settings.discipline;
    this.settled = new Settled(situation);
  }

  /** Whether the action can no longer be undone: it is spent, or a spent one depends on it. */
  isSettled(action: Action): boolean {
    return this.settled.has(action);
  }

  /** How many more times the action can be undone by its own mark; null if it has none. */
  undosLeft(action: Action): number | null {
    return allowanceOf(this.situation, action)?.left ?? null;
  }

  /** The spent actions on which no other spent one depends, newest first. */
  spent(amongNewest?: number): SpentJson[] {
    return this.settled.frontier(amongNewest).map(({ action, exchange, limit, span }) => ({
      action: actionName(action),
      exchange: showExchange(exchange),
      limit,
      at: placeOf(span),
    }));
  }

  /** The branches that were taken and undone before this selection was made. */
  triedBefore(action: Action): TriedJson[] {
    return isSelection(action) ? this.triedAt(action) : [];
  }

  /** The same for the choice that a thread now stands at. */
  triedBy(location: Location): TriedJson[] {
    if (this.situation.ledger.attempts === EMPTY) return [];
    const [step] = stepsOfThread(this.situation.configuration, location);
    return this.triedAt(step ? choicePointOf(this.situation.configuration, step) : null);
  }

  /** Whether the step selects a branch that has been taken here before. */
  wasTried(step: Step): boolean {
    const point = choicePointOf(this.situation.configuration, step);
    return (
      point !== null &&
      triedAt(this.situation, point, this.discipline).some(({ transition }) => transition === step.transition)
    );
  }

  private triedAt(point: ChoicePoint | null): TriedJson[] {
    return (point ? triedAt(this.situation, point, this.discipline) : []).map(
      ({ transition, isForgotten }) => ({
        label: transition.label,
        to: transition.peer.name,
        forgotten: isForgotten,
      }),
    );
  }
}

/** A choice at which branches were undone: one that a thread stands at, or with `action` one that it has made. */
export interface TriedChoice {
  readonly location: string;
  readonly action: string | null;
  readonly branches: readonly TriedJson[];
}

export function restraintsJson(
  run: Debugger,
): Pick<Debugger["settings"], "discipline"> & { spent: SpentJson[]; tried: TriedChoice[] } {
  const restraints = new Restraints(run);
  const { configuration, settings } = run;
  const made = [...actionsNewestFirst(configuration)]
    .filter(isSelection)
    .reverse()
    .map((action) => ({
      location: action.location.name,
      action: actionName(action),
      branches: restraints.triedBefore(action),
    }));
  const open = configuration.active.map((location) => ({
    location: location.name,
    action: null,
    branches: restraints.triedBy(location),
  }));
  const tried = [...made, ...open].filter(({ branches }) => branches.length > 0);
  return { discipline: settings.discipline, spent: restraints.spent(), tried };
}
