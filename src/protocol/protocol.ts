import type { MessageType } from "../language/index.js";
import type { Diagnostic, Span } from "../support/index.js";

/** Weakest first. */
export const MERGES = ["plain", "full", "automaton"] as const;

export type Merge = (typeof MERGES)[number];

/** An ordered pair of roles that the protocol uses. Order is FIFO within one. */
export interface Pair {
  /** Its place in `Protocol.pairs`. */
  readonly index: number;
  readonly from: Role;
  readonly to: Role;
}

export interface Exchange extends MessageType {
  readonly pair: Pair;
  readonly source: GlobalState;
  /** Parallel arms are taken one after the other here, which is one of their runs. */
  readonly next: GlobalState;
  /** Where `next` steps over a `par` or the end of an arm: that place, which has no exchanges. */
  readonly written?: GlobalState;
  /** The innermost parallel arm that it is in. */
  readonly arm?: Arm;
  readonly span: Span;
}

/** Arms that run side by side, each up to a place with no moves, and what follows them. */
export interface Fork<State> {
  readonly arms: readonly State[];
  readonly next: State;
  readonly span: Span;
}

export interface Arm {
  readonly fork: Fork<GlobalState>;
  readonly index: number;
  readonly outer: Arm | null;
}

/** A place in a global type. Recursion is a cycle, so unfolding is a pointer move. */
export interface GlobalState {
  /** Unique within the protocol, counting from 0. */
  readonly id: number;
  /** None at `end`, several at a choice. No two have the same pair and label. */
  readonly exchanges: readonly Exchange[];
  /** Set at a `par`. Only `Protocol.written`, `Exchange.written` and other forks lead to such a place. */
  readonly fork?: Fork<GlobalState>;
  /** The name of the `rec` that starts here, if one does. */
  readonly loop: string | null;
}

export interface Transition extends MessageType {
  readonly pair: Pair;
  /** The other role of the pair. */
  readonly peer: Role;
  readonly source: LocalState;
  readonly next: LocalState;
  /** One of the exchanges that it was projected from. */
  readonly span: Span;
}

/** A place in a local type. */
export interface LocalState {
  /** Unique within the role, counting from 0. */
  readonly id: number;
  readonly kind: "send" | "receive" | "end";
  /** No two have the same peer and label, and those of a `receive` all have one peer. */
  readonly transitions: readonly Transition[];
  /** The name of the `rec` that starts here, if one does. */
  readonly loop: string | null;
}

export interface Role {
  /** Its place in `Protocol.roles`. */
  readonly index: number;
  readonly name: string;
  /** Its projection. */
  readonly start: LocalState;
}

/** A global type with its projections. */
export interface Protocol {
  readonly name: string;
  readonly span: Span;
  /** In the order of the Scribble header, or else of first appearance. */
  readonly roles: readonly Role[];
  readonly pairs: readonly Pair[];
  readonly start: GlobalState;
  /** The `par` that `start` steps over, if the protocol begins with one. */
  readonly written?: GlobalState;
  /** The weakest merge that projects it. */
  readonly merge: Merge;
  /** One for each role that picks a message without knowing the branch, so that a run can leave the global type. */
  readonly warnings: readonly Diagnostic[];
}
