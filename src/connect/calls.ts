// Which of a role's receipts a waiting call is for.
import {
  byArm,
  describeRivalry,
  inItsArm,
  isAwaitedBy,
  type LocalState,
  movesOf,
  NEEDS_RECEIVE_ANY,
  type Transition,
  type Wait,
} from "../protocol/index.js";

export const MISSING_AWAIT = "missing `await`: the role went on while its last receive still waits";

/** All the receipts of the arms that a call is for. */
export function heardBy(state: LocalState, waits: readonly Wait[]): readonly Transition[] {
  const receipts = movesOf(state, "receive");
  const isMeant = ({ peer, label }: Transition): boolean =>
    waits.some((wait) => isAwaitedBy(wait, peer.name, label));
  if (receipts.every(isMeant)) return receipts;
  return byArm(receipts)
    .filter((arm) => arm.some(isMeant))
    .flat();
}

/** Why a call could wait for ever, or take the message of one that is `waiting`. */
export function misuseOf(
  state: LocalState,
  waits: readonly Wait[],
  heard: readonly Transition[],
  waiting: readonly (readonly Wait[])[],
): string | null {
  for (const earlier of waiting) {
    const [first] = heard;
    const rivalry = first && inItsArm(first) !== first && describeRivalry(earlier, waits);
    if (rivalry) return rivalry;
    if (!first || heardBy(state, earlier).some((receipt) => heard.includes(receipt))) return MISSING_AWAIT;
  }
  for (const { peer } of heard)
    if (!waits.some((wait) => (wait.peer ?? peer.name) === peer.name)) return NEEDS_RECEIVE_ANY;
  return null;
}
