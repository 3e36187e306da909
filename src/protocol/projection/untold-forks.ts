// A role in several arms starts them by itself only if it knows that they are next. Otherwise a message of theirs tells it.
import { printMessageType } from "../../language/index.js";
import { type Doing, doing, endOf, messageOf, strandedIn } from "./conflict.js";
import type { RoleView } from "./outlook.js";
import type { Move } from "./places.js";
import { isHidden, refuse } from "./strands.js";
import type { Automaton, Subset, SubsetEdge } from "./subsets.js";

function parStartedBy({ moves: [{ wire, from }] }: SubsetEdge, strand: number): object | undefined {
  return wire?.control?.kind === "fork" && from === strand ? wire.control.arm.par : undefined;
}

/** Whether the role's arms may be next, and may also not be. */
export function isUntold(view: RoleView, subset: Subset): boolean {
  if (!view.graph.strands || !subset.edges.some((edge) => parStartedBy(edge, view.role))) return false;
  return subset.edges.length > 1 || endOf(view, subset) !== null || strandedIn(view, subset) !== null;
}

export function isSend({ graph: { roles }, role }: RoleView, offer: Doing): boolean {
  return roles[messageOf(offer).from] === roles[role];
}

/** For each edge of the state, the messages that it can begin with. Throws if two edges can begin alike. */
export function waysOn(view: RoleView, { edges }: Subset, all: readonly Automaton[]): Doing[][] {
  const ways = edges.map((edge) =>
    parStartedBy(edge, view.role)
      ? openingsOf(edge, view.role, all).map((opening) => ({ ...doing(edge.moves[0]), opening }))
      : edge.moves.map(doing),
  );
  const { roles } = view.graph;
  const known = new Map<string, readonly [Doing[], Doing]>();
  for (const way of ways)
    for (const offer of way) {
      const message = messageOf(offer);
      const key = JSON.stringify([roles[message.from], roles[message.to], message.label]);
      const [other, twin] = known.get(key) ?? [way, offer];
      if (other !== way)
        refuseUntold(
          view,
          offer.opening ? offer : twin,
          `another branch also begins with ${printMessageType(message)} for it`,
        );
      known.set(key, [way, offer]);
    }
  return ways;
}

/** The first messages of each strand that the edge, and those right after it, start. */
function openingsOf(first: SubsetEdge, strand: number, all: readonly Automaton[]): Move[] {
  const par = parStartedBy(first, strand);
  if (!par) return first.moves.filter((move) => !isHidden(move));
  const openings: Move[] = [];
  for (
    let edge: SubsetEdge | undefined = first;
    edge && parStartedBy(edge, strand) === par;
    edge = edge.next.edges[0]
  ) {
    const { to } = edge.moves[0];
    for (const inner of all[to]?.states[0]?.edges[0]?.next.edges ?? [])
      openings.push(...openingsOf(inner, to, all));
  }
  return openings;
}

export function refuseUntold({ graph, role }: RoleView, { move }: Doing, reason: string): never {
  const name = graph.roles[role];
  const message = `${name} is in several arms of this par, is not told that it is next, and ${reason}; that is not supported`;
  return refuse("not-supported", message, move.span, `send ${name} a message before the par`);
}

/** Each role's part in a call begins by itself, with no message to choose it by. */
export function refuseUntoldCall({ view, states }: Automaton): void {
  for (const { edges } of states) {
    const call = edges.length > 1 && edges.find(({ moves: [{ wire }] }) => wire?.control?.kind === "call");
    const message = `${view.graph.roles[view.role]} may begin this call or do something else after the same invitations; that is not supported`;
    if (call)
      refuse("not-supported", message, call.moves[0].span, "begin each branch with a message of its own");
  }
}
