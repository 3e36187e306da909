// The rule inspector: all there is to say about one enabled step.
import { enabled, isEnabled, type Mode, type Rule, type Step } from "../engine/index.js";
import { type Change, changesBetween } from "./difference.js";
import { type Comparison, compare } from "./global/comparison.js";
import { type Moment, moveOf } from "./moment.js";
import { areConcurrent, type Stamp, stampOf } from "./stamps.js";

export interface Inspection {
  readonly meaning: string;
  readonly changes: readonly Change[];
  readonly comparison: Comparison;
  readonly stamp: Stamp;
  readonly concurrent: readonly Step[];
  readonly conflicting: readonly Step[];
}

const MEANINGS: Record<Rule, string> = {
  Init: "A request meets one accept for each other role. Each gets a thread and a monitor, and they share an empty queue.",
  RInit: "A session in which nothing has happened closes, and its processes wait again.",
  Out: "Thread and monitor both send. The values are computed, checked against the type and put in flight.",
  ROut: "A marked send is taken back: its message leaves the queue and the thread gets its expression back.",
  In: "Thread and monitor both receive. The pair's oldest message in flight moves into the history and its values are bound.",
  RIn: "A marked receipt is taken back: its bindings go, and the message is in flight again, first of its pair.",
  Sel: "The thread picks a label that its type allows and puts it in flight. The other branches go on its stack.",
  RSel: "A marked selection is taken back: the label leaves the queue and all the branches are on offer again.",
  Bra: "The pair's oldest label in flight moves into the history and picks a branch. The others go on the stack.",
  RBra: "A marked branch is taken back: the label is in flight again and the thread has all its branches.",
  Beta: "The thread runs a code value. A running function κ remembers the application that it replaced.",
  RBeta: "The code has done nothing that still stands, so its κ is spent to put the application back.",
  Spawn: "The thread splits in two. It becomes 0, and both halves keep its host role.",
  RSpawn: "Neither half has acted, so they join into the parallel composition again.",
  Fork: "The role's parallel arms begin, each with a monitor of its own. Or its part in a call does.",
  RFork: "Nothing that it started has acted, so the arms close again. Undoing a call closes its session.",
  Join: "Every arm of the role is over, or its part in a call is, and it goes on with what follows.",
  RJoin: "The role waits for its arms again, so that their last actions can be undone.",
  If: "The thread evaluates a condition and takes that branch, or passes an assert that holds.",
  RIf: "The thread stands before its condition again.",
  AC: "A send and the receipt of that very message, by two threads, as one step: Out, then In.",
  RAC: "A whole exchange of values is taken back as one step: RollS, RIn, then ROut.",
  AS: "A selection and the branch on that very label, by two threads, as one step: Sel, then Bra.",
  RAS: "A whole choice is taken back as one step: RollC, RBra, then RSel.",
  RollS:
    "Sender and receiver agree to take an exchange back. Both monitors are tagged ◆ until each has undone its half.",
  RollC:
    "Chooser and receiver agree to take a choice back. Both monitors are tagged ◆ until each has undone its half.",
  RollIn:
    "The receiver alone marks its receipt for undoing. The send stays, so the message can be received again.",
  RollOut:
    "The sender marks a message that is still in flight, so that it can be withdrawn. Nobody may receive it now.",
};

export function inspect(moment: Moment, mode: Mode, step: Step): Inspection {
  const { configuration } = moment;
  const move = moveOf(moment, step);
  const stamp = stampOf(configuration, step);
  const isSame = (other: Step): boolean =>
    other.rule === step.rule &&
    other.actor === step.actor &&
    other.partner === step.partner &&
    other.transition === step.transition &&
    (other.accepts ?? []).every((site, at) => site === step.accepts?.[at]);
  const others = enabled(configuration, mode).filter((other) => !isSame(other));
  // A receipt and the withdrawal of its message have disjoint stamps, and yet only one of them can happen.
  const isConcurrent = (other: Step): boolean =>
    areConcurrent(stamp, stampOf(configuration, other)) && isEnabled(move.after.configuration, other);
  return {
    meaning: MEANINGS[step.rule],
    changes: changesBetween(configuration, move.after.configuration),
    comparison: compare(move),
    stamp,
    concurrent: others.filter(isConcurrent),
    conflicting: others.filter((other) => !isConcurrent(other)),
  };
}
