// Makes a failing trial short, by leaving out sends and by putting usual values in place of odd ones.
import type { Task } from "../task.js";
import type { Cast } from "./cast.js";
import type { Search } from "./search.js";
import type { Chooser, Decision, Limits, Trial, Trouble } from "./trial.js";

const MOST_ATTEMPTS = 300;
/** Stretches up to this length are left out at every place, since one round of a loop may begin anywhere. */
const SLIDING = 4;
/** A hang costs its whole time limit on every attempt that repeats it, so those get a shorter one. */
const HASTY_LIMIT = 1000;
const TELLING_WORDS = 5;

export interface Shrunk {
  readonly trial: Trial;
  /** Whether the failure came again when the same was sent again. */
  readonly isRepeatable: boolean;
}

export function* shrink(cast: Cast, search: Search, failed: Trial, limits: Limits): Task<Shrunk> {
  const wanted = kindOf(failed.failure);
  let best = failed;
  let attempts = 0;
  const attempt = (decisions: readonly Decision[], timeLimit: number): Task<Trial> =>
    cast.trial(repeating(decisions, search), { ...limits, timeLimit });
  function* improves(decisions: readonly Decision[]): Task<boolean> {
    if (attempts++ >= MOST_ATTEMPTS) return false;
    const other = yield* attempt(
      decisions,
      failed.silence >= limits.timeLimit ? Math.min(limits.timeLimit, HASTY_LIMIT) : limits.timeLimit,
    );
    const isBetter = kindOf(other.failure) === wanted && isSimpler(other, best);
    if (isBetter) best = other;
    return isBetter;
  }
  for (let before: Trial | undefined; before !== best; ) {
    before = best;
    for (
      let size = best.decisions.length;
      size > 0;
      size = size > SLIDING ? Math.max(SLIDING, size >> 1) : size - 1
    )
      for (let at = 0; at + size <= best.decisions.length; )
        if (!(yield* improves(best.decisions.toSpliced(at, size)))) at += size > SLIDING ? size : 1;
    for (let at = 0; at < best.decisions.length; at++) {
      const decision = best.decisions[at] as Decision;
      if (decision.values) yield* improves(best.decisions.with(at, { ...decision, values: null }));
    }
  }
  const confirmed = yield* attempt(best.decisions, limits.timeLimit);
  const isRepeatable = kindOf(confirmed.failure) === wanted;
  return { trial: isRepeatable ? confirmed : failed, isRepeatable };
}

/** How a failure begins and what it ends with, less its numbers and texts. Between them is where it was noticed. */
function kindOf(failure: Trouble | undefined): string | undefined {
  const parts = failure?.message.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.,]*/g, "").split(": ") ?? [];
  const opening = (part = ""): string => part.split(" ", TELLING_WORDS).join(" ");
  return failure && [failure.cause, ...[parts[0], parts[1], parts.at(-1)].map(opening)].join(": ");
}

function isSimpler(one: Trial, other: Trial): boolean {
  const odd = ({ decisions }: Trial): number => decisions.filter(({ values }) => values).length;
  return (one.length - other.length || odd(one) - odd(other)) < 0;
}

/** Makes those of the decisions that still fit, in their order, and then takes the shortest way out. */
function repeating(decisions: readonly Decision[], search: Search): Chooser {
  let next = 0;
  return {
    choose({ sends, allows }) {
      const stepFor = ({ transition }: Decision) => sends.find((step) => step.transition === transition);
      const at = decisions.findIndex((decision, index) => index >= next && stepFor(decision));
      const decision = decisions[at];
      const step = decision && stepFor(decision);
      // A send that is no choice does not use up the decisions before its own.
      if (!step || (at > next && sends.length === 1))
        return next < decisions.length && sends.length === 1 ? sends[0] : search.wayOut(sends);
      next = at + 1;
      const typed = { ...step, values: decision.values };
      return allows(typed) ? typed : step;
    },
  };
}
