// The limits of a search that keeps whole histories, and so never closes a loop.
import type { Configuration } from "../../engine/index.js";
import type { Program } from "../../protocol/index.js";
import { count, describeHeap, isShortOfMemory } from "../../support/index.js";
import { actionsIn } from "./space.js";

export interface LawOptions {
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

  constructor({ module }: Program, { maxStates = 20_000, maxActions = 200 }: LawOptions) {
    const hasLiveRoles = module.processes.some(({ body }) => body.kind === "module");
    this.limit = hasLiveRoles ? "roles in TypeScript or JavaScript are not run for this" : null;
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
