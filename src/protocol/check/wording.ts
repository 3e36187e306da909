import { printMessageType } from "../../language/index.js";
import type { Diagnostic } from "../../support/index.js";
import type { LocalEdge, LocalNode } from "../equality.js";
import { printLocalState } from "../print.js";
import type { Transition } from "../protocol.js";

export const showType = (state: LocalNode): string => printLocalState(state, 60);

/** Points at the exchange that an action was projected from. Those of a `proc(T)` have none. */
export function inProtocol(edge: LocalEdge | Transition | undefined): Diagnostic["related"] {
  return edge && "span" in edge ? [{ message: "the protocol says so here", span: edge.span }] : undefined;
}

export function listOf(transitions: readonly LocalEdge[]): string {
  const shown = transitions.slice(0, 8).map(printMessageType).join(", ");
  return transitions.length > 8 ? `${shown}, …` : shown;
}

/** What a state asks for, such as `send <share> to B`. */
export function dutyAt({ kind, transitions }: LocalNode): string {
  const peers = [...new Set(transitions.map(({ peer }) => peer.name))].join(" or ");
  const messages = `${transitions.length > 1 ? "one of " : ""}${listOf(transitions)}`;
  const isLabelled = transitions[0]?.label !== null;
  if (kind === "send")
    return `${isLabelled ? "select" : "send"} ${messages} ${isLabelled ? "for" : "to"} ${peers}`;
  return `${isLabelled ? "branch on" : "receive"} ${messages} from ${peers}`;
}
