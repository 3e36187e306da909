// Monitors do not hold the roles of a rejected protocol to its global type, so their runs are searched for that apart.
import { apply, type Configuration, type Step, type System, sessionOf } from "../../engine/index.js";
import {
  advanced,
  calleesOf,
  extended,
  followsGlobalType,
  keyOfTrail,
  startOfTrail,
  type Trail,
} from "../../protocol/index.js";
import type { Keyed } from "./present.js";
import type { Searcher, Working } from "./search.js";

/** What roles have done ahead of each other is part of a state here, and may grow without end. */
const MAX_STATES = 20_000;
const MAX_DEPTH = 200;

interface Point extends Keyed {
  /** By the index of the session's request. */
  readonly trails: ReadonlyMap<number, Trail>;
  readonly steps: readonly Step[];
}

export function mayDepart({ program }: System): boolean {
  const running = [...program.protocols.values()];
  return [...running, ...calleesOf(running)].some(({ rejection }) =>
    rejection?.faults.some(
      ({ condition }) => condition === "send-validity" || condition === "receive-validity",
    ),
  );
}

/** A shortest run that leaves the global type, breadth first and with no reduction. */
export function* findDeparture(
  searcher: Searcher,
  root: Configuration,
): Working<{ readonly steps: readonly Step[] | null; readonly complete: boolean }> {
  const { presents } = searcher;
  const points: Point[] = [{ configuration: root, key: presents.keyOf(root), trails: new Map(), steps: [] }];
  const seen = new Set<string>();
  let complete = true;
  for (const point of points) {
    if (seen.size > MAX_STATES || point.steps.length > MAX_DEPTH) return { steps: null, complete: false };
    const answered = yield* searcher.answer(point.configuration);
    const { steps: enabled, full } = searcher.situation(answered).everything();
    complete &&= full.length === 0;
    for (const step of enabled) {
      const configuration = apply(answered, step);
      const steps = [...point.steps, step];
      const trails = trailsAfter(point.trails, configuration);
      if (!trails) return { steps, complete: true };
      const key = presents.keyOf(configuration, point);
      const whole = JSON.stringify([key, [...trails].sort(([a], [b]) => a - b).map(wordsOf)]);
      if (seen.size < seen.add(whole).size) points.push({ configuration, key, trails, steps });
    }
  }
  return { steps: null, complete };
}

/** Null if the newest action leaves the global type. */
function trailsAfter(trails: Point["trails"], configuration: Configuration): Point["trails"] | null {
  const action = configuration.newest;
  if (action?.kind !== "send" && action?.kind !== "receipt") return trails;
  const { index, protocol } = sessionOf(configuration, action).request;
  if (!protocol.rejection) return trails;
  const { pair, label } = action.transition;
  const op = action.kind === "send" ? "send" : "receive";
  const trail = advanced(extended(trails.get(index) ?? startOfTrail(protocol), [{ op, pair, label }]));
  return followsGlobalType(trail) ? new Map(trails).set(index, trail) : null;
}

function wordsOf([session, trail]: readonly [number, Trail]): unknown {
  return [session, keyOfTrail(trail)];
}
