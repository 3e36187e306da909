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
  const { crashes = 0 } = options;
  const verdict = yield* corrected(start, yield* explore(start, options), options);
  return crashes > 0 ? { ...verdict, maxCrashes: crashes } : verdict;
}

function* corrected(
  start: Configuration,
  plain: Verdict,
  options: CrashOptions,
): Generator<Progress, Verdict> {
  const {
    crashes = 0,
    bound = plain.kind === "bad" ? plain.bound : DEFAULT_BOUND,
    maxStates,
    oracle,
    effects,
  } = options;
  const search = (keepsHistory: boolean) =>
    new CrashSearch(start, { crashes, bound, maxStates, oracle, effects, keepsHistory }).verdict();
  if (plain.kind === "bad") return canHappen(start, plain.run) ? plain : yield* search(true);
  const marks = [...start.system.program.protocols.values()].flatMap(markedExchanges).map(marksOf);
  const limits = marks.flatMap(({ undo }) => undo?.limit ?? []);
  if (crashes === 0 || limits.length === 0) return plain;
  // Going back ends in a state that some forward run passes too. It leaves a trace only by using up a limit.
  const mostUndone = marks.some(({ unless }) => unless) ? Number.POSITIVE_INFINITY : crashes - 1;
  const keepsHistory = limits.some((limit) => limit > 0 && limit <= mostUndone);
  let verdict = yield* search(keepsHistory);
  if (!keepsHistory && verdict.kind === "bad" && !canHappen(start, verdict.run))
    verdict = yield* search(true);
  // What cut the ordinary search short also leaves its part of the question open.
  return verdict.kind === "ok" && plain.kind !== "ok" ? plain : verdict;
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
