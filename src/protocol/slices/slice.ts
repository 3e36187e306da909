// A slice as a graph. It is not projected: a recording shows both ends of every message, so one cursor does.
import type { Selector, Sighting, SliceDeclaration, SliceRule } from "../../language/index.js";
import type { Json, Span } from "../../support/index.js";
import type { Value } from "../data/value.js";

/** The values that an instance has bound, by slot. */
export type Values = readonly (Value | undefined)[];

/** Which messages are meant, before any instance is asked. */
export interface Pattern extends Pick<Sighting, "from" | "to" | "label">, Pick<Selector, "part" | "link"> {
  readonly written: Sighting;
  /** Whether a label is one that it means. */
  names(label: string): boolean;
  /** Its `when`, if it has one. */
  readonly selects: ((payload: Json) => boolean) | null;
}

/** Gives the values after a loop's variables are set. */
export type Assignment = (values: Values) => Values;

/** One message that a state allows. */
export interface Edge {
  readonly kind: "edge";
  /** Its place in `Slice.edges`. */
  readonly index: number;
  readonly pattern: Pattern;
  readonly demand: Demand;
  readonly source: SliceState;
  readonly next: Entrance;
  /** The rule that its payload's type and its guard belong to. */
  readonly rule: SliceRule | null;
  readonly arm: SliceArm | null;
  /** Whether it lies in a `repeat`. */
  readonly isRepeated: boolean;
}

/** What an edge asks of a payload. */
export interface Demand {
  /** The values with the payload bound, if it has a name. */
  bind(values: Values, payload: Json): Values;
  /** Given what `bind` gave. */
  holds(values: Values, payload: Json): boolean;
  whyNot(values: Values, payload: Json): string;
}

/** A way into a state. */
export interface Entrance {
  readonly state: SliceState;
  readonly assignments: readonly Assignment[];
  /** Set if the message that leads here is `wrong`. */
  readonly broken?: { readonly rule: SliceRule | null };
}

export interface SliceFork {
  readonly kind: "fork";
  readonly arms: readonly Entrance[];
  readonly next: Entrance;
}

export interface SliceArm {
  readonly fork: SliceFork;
  readonly index: number;
  readonly outer: SliceArm | null;
}

export interface SliceState {
  readonly kind: "state";
  readonly id: number;
  /** In the order written, each with the loops that begin on the way to it. */
  readonly options: readonly {
    readonly option: Edge | SliceFork;
    readonly assignments: readonly Assignment[];
  }[];
  readonly mayEnd: boolean;
  /** An `end` with a rule of its own: nothing more may come. Any other `end` just stops watching. */
  readonly isSealed: boolean;
  /** A `stop`: the arms around it are over too. */
  readonly isFinal: boolean;
  readonly rule: SliceRule | null;
  readonly span: Span;
}

export interface Slice {
  readonly declaration: SliceDeclaration;
  readonly start: SliceState;
  readonly initial: Values;
  readonly edges: readonly Edge[];
  readonly watching: readonly Pattern[];
}
