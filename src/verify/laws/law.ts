import type { Node, StateSpace } from "./space.js";

/** What is wrong at this state, or null. Each law is put so that it holds if it holds at every state. */
export type Check = (space: StateSpace, node: Node) => string | null;

export interface Law {
  readonly name: string;
  /** The part that holds of every program. */
  readonly always?: Check;
  /** The part that holds of simple programs. */
  readonly whenSimple?: Check;
  /** A law about all states at once. It is promised of simple programs, unless `isExcused`. */
  readonly ofWholeSpace?: (space: StateSpace) => { node: Node; reason: string; isExcused: boolean } | null;
}
