// All that a discipline may look at.
import type { Action, Configuration, Location, Send } from "../engine/index.js";
import type { Exchange, Transition } from "../protocol/index.js";
import type { Vector } from "../support/index.js";
import type { Rollback } from "./plan.js";

export interface Situation {
  readonly configuration: Configuration;
  readonly ledger: Ledger;
  readonly path: GlobalPath;
}

/** An exchange on the path that a run has taken through its global type. */
export interface Placed {
  readonly exchange: Exchange;
  /** Null if a later exchange has overtaken it. */
  readonly message: Send | null;
}

/** Where a configuration's messages lie in their global types. The history, which keeps the cursors, provides it. */
export interface GlobalPath {
  /** The one exchange that a message is. Beyond a choice that is still open, all that it might be. */
  exchangesOf(message: Send): readonly Exchange[];
  /** The exchanges before a message, nearest first. */
  before(message: Send): Iterable<Placed>;
  /** The messages of its session that come after it. */
  after(message: Send): Iterable<Send>;
}

/**
 * What a run remembers outside its configuration. It is a fold over the steps of one branch of the log and the
 * same under every discipline, so a log need not hold it, and the discipline can change at any time.
 */
export interface Ledger {
  /** Whether the program has any mark. */
  readonly isMarked: boolean;
  /** For each half of an exchange with a limit, how often it has been undone; and the same as a list. */
  readonly undone: Vector<number>;
  readonly undoings: { readonly slot: number; readonly previous: Ledger["undoings"] } | null;
  /** By the index of the chooser's site, newest first. */
  readonly attempts: Vector<Attempt>;
  /** The rollback that an `[unless …]` has begun. */
  readonly due: Due | null;
}

/** A selection that was undone, and whose causes still stand. */
export interface Attempt {
  readonly selection: Send;
  /** Its own `[unless …]` undid it. */
  readonly isRejected: boolean;
  /** The path as it was just before. */
  readonly path: GlobalPath;
  readonly previous: Attempt | undefined;
}

export interface Due {
  readonly selection: Send;
  readonly exchange: Exchange;
  readonly plan: Rollback;
}

/** Where a thread chooses, or chose: after these actions on itself and on the monitor. */
export interface ChoicePoint extends Pick<Action, "site" | "onThread" | "onMonitor"> {
  readonly location: Location;
}

export interface Tried {
  readonly transition: Transition;
  /** It cannot be selected here again. */
  readonly isForgotten: boolean;
}
