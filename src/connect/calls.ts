// Which of a role's receipts a waiting call is for.
import {
  byArm,
  describeRivalry,
  inItsArm,
  isAwaitedBy,
  type LocalState,
  listensTo,
  movesOf,
  NEEDS_RECEIVE_ANY,
  type ReceivingMethod,
  type Transition,
  type Wait,
  waitsOf,
} from "../protocol/index.js";

export const MISSING_AWAIT = "missing `await`: the role went on while its last receive still waits";

interface Call {
  readonly waits: readonly Wait[];
  /** All the receipts of the arms that it is for. */
  readonly heard: readonly Transition[];
  /** Whether it leaves out a sender of those, and so could wait for ever. */
  readonly isDeaf: boolean;
  /** Set outside arms, if one peer sends here and the call takes all that it may send. */
  readonly soleSender: string | undefined;
}

type Operands = readonly (string | Wait)[];

/** A role nearly always makes the same call in the same state. */
const latest = new WeakMap<
  LocalState,
  Call & { readonly method: ReceivingMethod; readonly operand: unknown }
>();

export function callAt(state: LocalState, method: ReceivingMethod, operands: Operands): Call {
  const [operand] = operands;
  const known = latest.get(state);
  if (known?.method === method && known.operand === operand && operands.length === 1) return known;
  const waits = waitsOf(method, operands);
  const heard = heardBy(state, waits);
  const isDeaf = heard.some(({ peer }) => !listensTo(waits, peer.name));
  const sender = heard[0]?.peer.name ?? "";
  const isSimple = (receipt: Transition): boolean =>
    inItsArm(receipt) === receipt &&
    receipt.peer.name === sender &&
    waits.some((wait) => isAwaitedBy(wait, sender, receipt.label));
  const soleSender = heard.length > 0 && heard.every(isSimple) ? sender : undefined;
  const call = { waits, heard, isDeaf, soleSender, method, operand };
  if (operands.length === 1 && typeof operand === "string") latest.set(state, call);
  return call;
}

function heardBy(state: LocalState, waits: readonly Wait[]): readonly Transition[] {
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
  { waits, heard, isDeaf }: Call,
  waiting: readonly (readonly Wait[])[],
): string | null {
  for (const earlier of waiting) {
    const [first] = heard;
    const rivalry = first && inItsArm(first) !== first && describeRivalry(earlier, waits);
    if (rivalry) return rivalry;
    if (!first || heardBy(state, earlier).some((receipt) => heard.includes(receipt))) return MISSING_AWAIT;
  }
  return isDeaf ? NEEDS_RECEIVE_ANY : null;
}
