import type { GlobalType, MessageType } from "../language/index.js";
import type { Diagnostic, Span } from "../support/index.js";
import type { Datum } from "./data/value.js";
import type { Knowledge } from "./guards/knowledge.js";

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

export type ExchangeTerm = Extract<GlobalType, { kind: "exchange" }>;

export interface Exchange extends MessageType {
  readonly pair: Pair;
  readonly source: GlobalState;
  /** Parallel arms are taken one after the other here, which is one of their runs. */
  readonly next: GlobalState;
  /** As it is written: several times, if branches begin alike. */
  readonly terms: readonly ExchangeTerm[];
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
  /** Those of the arms inside it too. */
  readonly pairs: ReadonlySet<Pair>;
  /** Whether some run never gets to its end. Nothing follows its `par` then. */
  readonly isEndless: boolean;
}

/** A `do` that begins at some state. Where several do, the outermost is first. */
export interface SubProtocolAt<State> {
  /** `Ehlo(C, S)` */
  readonly title: string;
  /** Where it returns to; null if nothing follows it. */
  readonly next: State | null;
}

/** A place in a global type. Recursion is a cycle, so unfolding is a pointer move. */
export interface GlobalState {
  /** Unique within the protocol, counting from 0. */
  readonly id: number;
  /** None at `end`, several at a choice. No two have the same pair and label. */
  readonly exchanges: readonly Exchange[];
  readonly subProtocols?: readonly SubProtocolAt<GlobalState>[];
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
  /** It is the first message of one of several arms, and tells the role that they have begun. `next` is their fork. */
  readonly opensArms?: boolean;
  /** All that it was projected from. */
  readonly exchanges: readonly Exchange[];
  /** That of the first. */
  readonly span: Span;
}

/** A place in a local type. */
export interface LocalState {
  /** Unique within the role, counting from 0. */
  readonly id: number;
  /**
   * At a `fork` the role's arms, or a call, are about to begin. It is at the `join` while they run.
   * Only `interleaved` gives a state that is `mixed`, where one arm sends and another receives.
   */
  readonly kind: "send" | "receive" | "end" | "fork" | "join" | "mixed";
  /** Set at a `fork` and at its `join`, which have no transitions. */
  readonly fork?: LocalFork;
  /** Whether it is inside one of several arms of its role. */
  readonly inArm?: boolean;
  /** No two have the same peer and label. Those of a `receive` may have several peers. */
  readonly transitions: readonly Transition[];
  readonly subProtocols?: readonly SubProtocolAt<LocalState>[];
  /** An optional role waits here to be contacted, and a run that never does so is complete. */
  readonly dormant?: boolean;
  /** The name of the `rec` that starts here, if one does. */
  readonly loop: string | null;
}

/** A role forks only if it is in several arms. At a call it has none, and plays a role of the callee instead. */
export interface LocalFork extends Fork<LocalState> {
  readonly join: LocalState;
  readonly call: Call | null;
}

/** One role's part in a `calls`. The caller has sent the others an invitation each. */
export interface Call {
  readonly callee: Protocol;
  /** The index of the callee's role that this role plays, if any. */
  readonly plays: number | null;
  /** The callee's roles from this index on are new. */
  readonly firstNew: number;
  /** How many invitations the caller sends; null for a role that was invited. */
  readonly invitations: number | null;
}

export interface Role {
  /** Its place in `Protocol.roles`. */
  readonly index: number;
  readonly name: string;
  /** A run need not contact it. */
  readonly optional: boolean;
  /** What it knows of the values at the start. Only a protocol with guards or loop variables has any. */
  readonly knowledge?: Knowledge;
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
  /** Set if it was given as local types. There is no global type then, and `start` has no exchanges. */
  readonly local?: {
    /** Each local type that was given, as the exchanges of its role. */
    readonly views: readonly GlobalState[];
    /** The roles with none. Each mirrors the one type that speaks to it, if it can, and otherwise does nothing. */
    readonly untyped: readonly Role[];
  };
  /** Whether any role has a `fork`. */
  readonly hasForks?: boolean;
  /** The weakest merge that projects it. */
  readonly merge: Merge;
  /** Why the roles may fail to do what the global type says, or null if they cannot. */
  readonly rejection: Rejection | null;
}

export type Operation = "send" | "receive";

/** One role's half of an exchange. */
export interface Act extends MessageType {
  readonly op: Operation;
  readonly pair: Pair;
  /** Set where the run depends on them. */
  readonly values?: readonly Datum[];
}

/** The first four make a global type implementable. */
export type Condition =
  | "send-validity"
  | "receive-validity"
  | "no-mixed-state"
  | "nobody-left-waiting"
  | "one-payload-per-label"
  | "no-empty-loop";

export interface Fault {
  readonly condition: Condition;
  /** Null for a loop with nothing in it. */
  readonly role: Role | null;
  readonly diagnostic: Diagnostic;
}

/** A run that goes wrong, though every role follows its local type. */
export interface Counterexample {
  readonly acts: readonly Act[];
  /** What can follow and be repeated for ever, in a starvation. */
  readonly loop: readonly Act[];
  /** Its last act leaves the global type; or it stops with a role waiting; or a role waits while it goes on; or the guards leave a role nothing to send. */
  readonly ending: "departure" | "deadlock" | "starvation" | "no-move";
  /** Who leaves the global type, or who waits. */
  readonly role: Role;
  /** Whether it is certain that no run goes wrong sooner. */
  readonly shortest: boolean;
}

export interface Rejection {
  /** At most one for each role, and for each of its arms. */
  readonly faults: readonly Fault[];
  /** Null if the faults are only in how the type is written. */
  readonly run: Counterexample | null;
}
