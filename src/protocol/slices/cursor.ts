// Where an instance stands in its slice, and how a message moves it.
import type { Json } from "../../support/index.js";
import type { Assignment, Edge, Entrance, SliceArm, SliceFork, SliceState, Values } from "./slice.js";

/** Inside a `par`, there is one for each arm. */
export type SliceCursor =
  SliceState | { readonly kind: "arms"; readonly fork: SliceFork; readonly arms: readonly SliceCursor[] };

export interface SliceOffer {
  readonly payload: Json;
  /** By the index of an edge: whether its roles, label and key fit the message. */
  readonly fits: readonly boolean[];
  /** For a response, the arm that took its request. */
  readonly arm: SliceArm | null;
}

export interface SliceMove {
  readonly edge: Edge;
  readonly cursor: SliceCursor;
  readonly values: Values;
  /** Why the payload is refused, if it is. The move is then the way to go on after the fault. */
  readonly flaw: string | undefined;
}

/** The first move that is free of flaws, failing that the first of all. */
export function moveOn(cursor: SliceCursor, values: Values, offer: SliceOffer): SliceMove | undefined {
  const own = cursor.kind === "state" ? firstEdge(cursor, values, offer) : undefined;
  if (own && own.flaw === undefined) return own;
  const all = movesOn(cursor, values, offer);
  return all.find(({ flaw }) => flaw === undefined) ?? all[0];
}

/** A state's own branches give one move at most; arms, and what follows them, may give more. */
export function movesOn(cursor: SliceCursor, values: Values, offer: SliceOffer): SliceMove[] {
  if (cursor.kind === "arms") return movesInArms(cursor.fork, cursor.arms, values, offer);
  const own = firstEdge(cursor, values, offer);
  const moves = own ? [own] : [];
  for (const { option, assignments } of cursor.options) {
    if (option.kind === "edge") continue;
    const entered = option.arms.reduce(
      (sofar, arm) => assign(sofar, arm.assignments),
      assign(values, assignments),
    );
    moves.push(...movesInArms(option, option.arms.map(stateOf), entered, offer));
  }
  return moves;
}

function firstEdge(state: SliceState, values: Values, offer: SliceOffer): SliceMove | undefined {
  const { payload, fits, arm } = offer;
  let refused: readonly [Edge, Values] | undefined;
  for (const { option: edge, assignments } of state.options) {
    if (edge.kind !== "edge" || !fits[edge.index] || (arm && areRivals(arm, edge.arm))) continue;
    if (edge.pattern.selects?.(payload) === false) continue;
    const bound = edge.demand.bind(assign(values, assignments), payload);
    if (edge.demand.holds(bound, payload)) return taken(edge, bound, undefined);
    refused ??= [edge, bound];
  }
  return refused && taken(...refused, refused[0].demand.whyNot(refused[1], payload));
}

function taken(edge: Edge, values: Values, flaw: string | undefined): SliceMove {
  return { edge, cursor: edge.next.state, values: assign(values, edge.next.assignments), flaw };
}

function movesInArms(
  fork: SliceFork,
  arms: readonly SliceCursor[],
  values: Values,
  offer: SliceOffer,
): SliceMove[] {
  const moves: SliceMove[] = [];
  for (const [index, arm] of arms.entries())
    for (const move of movesOn(arm, values, offer)) {
      if (move.cursor.kind === "state" && move.cursor.isFinal) {
        moves.push(move);
        continue;
      }
      const moved = arms.with(index, move.cursor);
      moves.push(
        moved.every(isSliceOver)
          ? { ...move, cursor: fork.next.state, values: assign(move.values, fork.next.assignments) }
          : { ...move, cursor: { kind: "arms", fork, arms: moved } },
      );
    }
  if (arms.every(mayEnd))
    moves.push(...movesOn(fork.next.state, assign(values, fork.next.assignments), offer));
  return moves;
}

function assign(values: Values, assignments: readonly Assignment[]): Values {
  let assigned = values;
  for (const assignment of assignments) assigned = assignment(assigned);
  return assigned;
}

function stateOf({ state }: Entrance): SliceState {
  return state;
}

/** Whether they lie in different arms of one `par`. */
function areRivals(first: SliceArm, second: SliceArm | null): boolean {
  for (let one: SliceArm | null = first; one; one = one.outer)
    for (let other = second; other; other = other.outer) if (one.fork === other.fork) return one !== other;
  return false;
}

export function isSliceOver(cursor: SliceCursor): cursor is SliceState {
  return cursor.kind === "state" && cursor.options.length === 0;
}

export function mayEnd(cursor: SliceCursor): boolean {
  if (cursor.kind === "arms") return cursor.arms.every(mayEnd) && mayEnd(cursor.fork.next.state);
  return (
    cursor.mayEnd ||
    cursor.options.some(
      ({ option }) => option.kind === "fork" && [...option.arms, option.next].map(stateOf).every(mayEnd),
    )
  );
}

/** The edges that a message could take next. */
export function edgesAt(cursor: SliceCursor): Edge[] {
  const inArms = (fork: SliceFork, arms: readonly SliceCursor[]): Edge[] => [
    ...arms.flatMap(edgesAt),
    ...(arms.every(mayEnd) ? edgesAt(fork.next.state) : []),
  ];
  if (cursor.kind === "arms") return inArms(cursor.fork, cursor.arms);
  return cursor.options.flatMap(({ option }) =>
    option.kind === "edge" ? option : inArms(option, option.arms.map(stateOf)),
  );
}

/** The rule that a refusal or an early end breaks here: that of the first arm which still owes a message. */
export function ruleAt(cursor: SliceCursor): SliceState["rule"] {
  if (cursor.kind === "state") return cursor.rule;
  return ruleAt(cursor.arms.find((arm) => !mayEnd(arm)) ?? cursor.fork.next.state);
}
