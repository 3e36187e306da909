// `explore` for a protocol with marks. The ordinary search knows nothing of them, so it goes first and is corrected.
import { type Configuration, supplyAnswer } from "../../engine/index.js";
import { advance, firstMoment, markRefusal } from "../../history/index.js";
import { markedExchanges, marksOf } from "../../protocol/index.js";
import { DEFAULT_BOUND, type ExploreOptions, explore } from "../explore/explore.js";
import type { BadRun, Progress, Verdict } from "../explore/verdict.js";
import { CrashSearch } from "./search.js";

export interface CrashOptions extends ExploreOptions {
  /** How many crashes a run may have. */
  readonly crashes?: number;
}

export function* exploreWithMarks(
  start: Configuration,
  options: CrashOptions = {},
): Generator<Progress, Verdict> {
  const plain = yield* explore(start, options);
  const { crashes = 0, bound = plain.kind === "bad" ? plain.bound : DEFAULT_BOUND, maxStates, oracle } = options;
  const isSettled =
    plain.kind === "bad"
      ? canHappen(start, plain.run)
      : crashes === 0 ||
        ![...start.system.program.protocols.values()]
          .flatMap(markedExchanges)
          .some((exchange) => marksOf(exchange).undo);
  const verdict = isSettled
    ? plain
    : yield* new CrashSearch(start, crashes, { bound, maxStates, oracle }).verdict();
  // What cut the ordinary search short also leaves its part of the question open.
  const whole = verdict.kind === "ok" && plain.kind !== "bad" && plain.kind !== "ok" ? plain : verdict;
  return crashes > 0 ? { ...whole, maxCrashes: crashes } : whole;
}

/** Whether no `[unless …]` turns the run back before it goes wrong. */
function canHappen(start: Configuration, { steps, loop, replies }: BadRun): boolean {
  let moment = firstMoment(start);
  for (const [index, step] of moment.ledger.isMarked ? [...steps, ...loop].entries() : []) {
    if (markRefusal(moment, step)) return false;
    moment = advance(moment, step);
    for (const { location, answer } of replies[index + 1] ?? [])
      moment = { ...moment, configuration: supplyAnswer(moment.configuration, location, answer) };
  }
  return moment.ledger.due === null;
}
