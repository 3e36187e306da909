import type { Span } from "../../support/index.js";
import type { LocalNode } from "../equality.js";
import { identityOf, type Resource } from "./values.js";

/**
 * Where an endpoint is in its type. That is one state, until an action does not fit. From then on it is
 * every state that the author may have meant, so that one slip gives one error and a second is still found.
 */
export interface Place {
  readonly kind: "at";
  /** Empty once the check has lost track, and then it says no more. */
  readonly states: readonly LocalNode[];
  /** Just after a slip: where the endpoint will be if this action and the next were swapped. */
  readonly ifSwapped: readonly LocalNode[] | null;
}

export type Standing =
  | Place
  /** Received code that has yet to be run or sent on. */
  | { readonly kind: "unused" }
  /** It went away there: by itself, or inside a code value. */
  | { readonly kind: "sent"; readonly span: Span; readonly bare?: boolean };

/** The resources of a thread. It has few, so each change makes a copy. */
export type Owned = ReadonlyMap<Resource, Standing>;

export const at = (...states: LocalNode[]): Place => ({ kind: "at", states, ifSwapped: null });
export const lost: Place = at();

const successors = (states: readonly LocalNode[]): LocalNode[] => [
  ...new Set(states.flatMap(({ transitions }) => transitions.map(({ next }) => next))),
];

/** After an action that does not fit: it was one too many, stood for another, or came one early. */
export function afterSlip({ states, ifSwapped }: Place): Place {
  if (ifSwapped) return lost;
  const replaced = successors(states);
  const skipped = successors(replaced);
  return { kind: "at", states: [...new Set([...states, ...replaced, ...skipped])], ifSwapped: skipped };
}

export function afterAction({ ifSwapped }: Place, states: readonly LocalNode[]): Place {
  return at(...new Set([...states, ...(ifSwapped ?? [])]));
}

/** The state to name in an error, or undefined if an error here would only echo an earlier one. */
export function blamedState({ states, ifSwapped }: Place): LocalNode | undefined {
  return ifSwapped ? undefined : states[0];
}

/** Whether the thread still owes something on it. */
export function isOpen(standing: Standing): boolean {
  if (standing.kind !== "at") return standing.kind === "unused";
  return blamedState(standing) !== undefined && standing.states.every(({ kind }) => kind !== "end");
}

export function withStanding(owned: Owned, resource: Resource, standing: Standing): Owned {
  return new Map(owned).set(resource, standing);
}

export function keyOfStanding(standing: Standing = lost): string {
  if (standing.kind !== "at") return standing.kind;
  return `${standing.states.map(identityOf)}/${standing.ifSwapped?.map(identityOf) ?? "-"}`;
}
