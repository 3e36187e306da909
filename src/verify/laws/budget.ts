// The limits of a search that keeps whole histories, and so never closes a loop.
import type { Configuration } from "../../engine/index.js";
import { count, describeHeap, isShortOfMemory } from "../../support/index.js";
import type { LiveCode } from "../explore/live-roles.js";
import { actionsIn } from "./space.js";

export interface LawOptions extends LiveCode {
  readonly maxStates?: number;
  /** States with more actions than this are left out, so that an endless loop does not use up the search. */
  readonly maxActions?: number;
}

export class Budget {
  states = 0;
  /** The limit that left states out, if one did. */
  limit: string | null;
  private readonly maxStates: number;
  private readonly maxActions: number;

  constructor(notRun: string | null, { maxStates = 20_000, maxActions = 200 }: LawOptions) {
    this.limit = notRun;
    this.maxStates = maxStates;
    this.maxActions = maxActions;
  }

  /** Counts the state, if there is room for it. */
  allowsAnother(): boolean {
    if (this.states >= this.maxStates) this.limit = `the search stopped at ${count(this.maxStates, "state")}`;
    else if (isShortOfMemory()) this.limit = `the search filled ${describeHeap()}`;
    else return ++this.states > 0;
    return false;
  }

  admits(configuration: Configuration): boolean {
    if (actionsIn(configuration) <= this.maxActions) return true;
    this.limit ??= `runs of more than ${count(this.maxActions, "action")} were left out`;
    return false;
  }
}
