// An endpoint at a fork: shared out among the arms of a `par`, or used by one thread for all of them.
import type { Process } from "../../language/index.js";
import type { LocalNode } from "../equality.js";
import { inItsArm, interleaved, movesOf } from "../interleaving.js";
import type { LocalState, Operation } from "../protocol.js";
import type { Context } from "./context.js";
import { at, blamedState, lost, type Owned, withStanding } from "./ownership.js";
import { showType } from "./wording.js";

/** What each arm owns, and what the thread owns once they have joined. */
export function forkEndpoint(
  context: Context,
  { arms, span }: Extract<Process, { kind: "par" }>,
  owned: Owned,
): { readonly arms: readonly Owned[]; readonly after: Owned } {
  for (const [resource, standing] of owned) {
    const state = standing.kind === "at" ? blamedState(standing) : undefined;
    if (!state) continue;
    const { fork } = state;
    if (fork?.arms.length === arms.length) {
      const own = fork.arms.map((arm): Owned => new Map([[resource, at(arm)]]));
      return { arms: own, after: withStanding(owned, resource, at(fork.next)) };
    }
    const has = fork?.arms.length ? `${fork.arms.length} arms` : "no arms";
    const message = `the process has ${arms.length} arms, but ${resource.binder.name} has ${has} here: its type is ${showType(state)}`;
    context.fail("wrong-action", message, span);
    return { arms: [], after: withStanding(owned, resource, lost) };
  }
  return { arms: [], after: owned };
}

/** Of a state among arms, the part that an action with these labels means: each arm that has one of them. */
export function meantArms(node: LocalNode, op: Operation, labels: ReadonlySet<string | null>): LocalNode {
  if (!isAmongArms(node)) return node;
  const state = interleaved(node as LocalState);
  if (!isAmongArms(state)) return state;
  const moves = movesOf(state, op);
  const meant = new Set(moves.filter(({ label }) => labels.has(label)).map((move) => inItsArm(move).source));
  const transitions = meant.size > 0 ? moves.filter((move) => meant.has(inItsArm(move).source)) : moves;
  if (transitions.length > 0) return { kind: op, transitions, loop: null };
  return state;
}

function isAmongArms(node: LocalNode): boolean {
  return node.fork !== undefined || node.transitions.some((transition) => "original" in transition);
}
