// Where an exchange stands among the arms of a global type.
import type { Arm, GlobalState, Pair } from "./protocol.js";

/** An arm with the place of its first exchange. */
export interface ArmStart {
  readonly arm: Arm;
  readonly start: GlobalState;
}

const later = new WeakMap<Arm, readonly ArmStart[]>();

/** The arms that run beside this one and are written after it, innermost first. */
export function laterArms(arm: Arm): readonly ArmStart[] {
  let arms = later.get(arm);
  if (!arms) {
    const own = arm.fork.arms.slice(arm.index + 1).map((written) => {
      let start = written;
      while (start.fork) start = start.fork.arms[0] as GlobalState;
      let found = armAt(start) as Arm;
      while (found.fork !== arm.fork) found = found.outer as Arm;
      return { arm: found, start };
    });
    arms = arm.outer ? [...own, ...laterArms(arm.outer)] : own;
    later.set(arm, arms);
  }
  return arms;
}

const pairsBeside = new WeakMap<Arm, ReadonlySet<Pair>>();

/** The pairs that the later arms use. No two arms share one. */
export function laterPairs(arm: Arm): ReadonlySet<Pair> {
  let pairs = pairsBeside.get(arm);
  if (!pairs) {
    pairs = new Set(laterArms(arm).flatMap((other) => [...other.arm.pairs]));
    pairsBeside.set(arm, pairs);
  }
  return pairs;
}

/** Where a path may go on in place of finishing an arm that may never end. */
export function pastEndlessArm(innermost: Arm | undefined): GlobalState | undefined {
  let arm: Arm | null | undefined = innermost;
  while (arm && !arm.isEndless) arm = arm.outer;
  return arm ? laterArms(arm)[0]?.start : undefined;
}

/** The innermost arm that a place is in. */
export function armAt({ exchanges }: GlobalState): Arm | undefined {
  return exchanges[0]?.arm;
}

export function isInside(inner: Arm | null | undefined, arm: Arm): boolean {
  for (let each = inner; each; each = each.outer) if (each === arm) return true;
  return false;
}

/** Whether they are, or are inside, different arms of one `par`. */
export function areParallel(one: Arm | undefined, other: Arm | undefined): boolean {
  for (let a: Arm | null | undefined = one; a; a = a.outer)
    for (let b: Arm | null | undefined = other; b; b = b.outer) if (a.fork === b.fork) return a !== b;
  return false;
}
