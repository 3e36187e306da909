// One run against a fresh process of the program, and who decides what is sent in it.
import type { Step } from "../../engine/index.js";
import type { Problem } from "../../history/index.js";
import type { Transition } from "../../protocol/index.js";
import type { Json } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import type { Task } from "../task.js";

/** A generated role's send. Without values it has its usual ones. */
export type Decision = Pick<Step, "values"> & { readonly transition: Transition };

/** What can be sent next. */
export interface TrialOffer<Send extends Decision> {
  readonly sends: readonly Send[];
  /** Whether the guards let it go with its values. */
  allows(send: Send): boolean;
  /** The same send, with the values that lie beside the boundaries of guards. */
  edges(send: Send): readonly Send[];
}

export interface Chooser {
  /** One of the sends, perhaps with other values; or undefined to stop the run here. */
  choose<Send extends Decision>(offer: TrialOffer<Send>): Send | undefined;
  /** Told of each send and receipt. */
  see?(transition: Transition, fromProgram: readonly Json[]): void;
}

export type Trouble = Pick<Problem, "kind" | "cause" | "message" | "at">;

export interface Trial {
  readonly decisions: readonly Decision[];
  readonly length: number;
  /** What the program did wrong. */
  readonly failure: Trouble | undefined;
  /** How long its last step took, in milliseconds. */
  readonly silence: number;
  /** Why a generated role could not go on, which is not the program's fault. */
  readonly obstacle: Trouble | undefined;
  /** In words. */
  steps(): string[];
  open(): Promise<Debugger>;
}

export interface Limits {
  readonly timeLimit: number;
  readonly maxSteps: number;
}

/** The task may yield a promise, which must settle before it goes on. */
export type Trier = (chooser: Chooser, limits: Limits) => Task<Trial>;
