// How values flow through a global type: a graph of its messages, with their guards, and of its loops' updates.
import type { GlobalDeclaration, GlobalType, LoopVariable } from "../../language/index.js";
import type { Span } from "../../support/index.js";
import type { Computation, Condition, Slots } from "./conditions.js";

export interface Placed {
  readonly id: number;
  readonly span: Span;
  readonly next: Point[];
}

export interface MessagePoint extends Placed {
  readonly kind: "message";
  readonly term: Extract<GlobalType, { kind: "exchange" }>;
  /** For each value, the slot of its name; -1 if no expression reads it. */
  readonly binds: readonly number[];
  readonly guard: Condition | null;
  /** It passes the values of the message before it on to a further receiver, as its guard says. */
  readonly isCopy: boolean;
  /** The slots with which the guard last held. The receiver mostly has those of the sender, and then shares them. */
  passed: Slots;
}

/** A loop's variables take their first values, or their next, all at once. */
export interface AssignPoint extends Placed {
  readonly kind: "assign";
  readonly updates: readonly Update[];
}

export interface Update {
  readonly variable: LoopVariable;
  readonly slot: number;
  readonly value: Computation;
  readonly guard: Condition | null;
}

export interface FlowArm {
  readonly start: Point;
  readonly roles: Set<string>;
  readonly binds: Set<number>;
}

/** `next` of a `par` is the start of each arm. The ends of the arms lead to the `join`. */
export interface ParPoint extends Placed {
  readonly kind: "par" | "join";
  readonly arms: readonly FlowArm[];
  readonly join: () => ParPoint;
}

export type Point =
  | MessagePoint
  | AssignPoint
  | ParPoint
  /** A choice, or with one way on a mere jump. With none, it is the end. */
  | (Placed & { readonly kind: "pass" })
  | (Placed & { readonly kind: "armEnd"; readonly arm: FlowArm });

export interface Flow {
  readonly declaration: GlobalDeclaration;
  /** The name of each slot. A name means the latest value that was given it. */
  readonly names: readonly string[];
  readonly start: Point;
  /** By id. */
  readonly points: readonly Point[];
}
