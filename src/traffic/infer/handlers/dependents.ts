// Where branches meet again: which later calls belong to one side of a fork in the runs.
import { chanceOfAllAmong } from "../tally.js";
import { exits, type Places, type Sample, touches, weightOf } from "./sample.js";

/** A call that some group of runs lacks is tied to the others only if chance would seldom have it so. */
const SELDOM = 0.01;

/** The places of the `later` stages that depend on which group a run is in. They can all come first. */
export function dependentsOf(groups: readonly (readonly Sample[])[], later: readonly Places[]): Set<string> {
  const block = new Set<string>();
  /** Places that stay behind, and those that will unless a dependent one comes after them. */
  const [shared, doubtful] = [new Set<string>(), new Set<string>()];
  for (const [at, stage] of later.entries()) {
    const rest = new Set(later.slice(at + 1).flatMap((places) => [...places]));
    const hasPassed = (sample: Sample): boolean =>
      sample.ending === "open" || touches(sample, stage) || touches(sample, rest);
    const isIn = (sample: Sample): boolean => touches(sample, stage);
    const having = groups.filter((group) => group.some(isIn)).flat();
    const lacking = groups.filter((group) => !group.some(isIn)).flat();
    const isBlocked = having.some((sample) => isIn(sample) && touches(sample, shared));
    const isTied = areTied(
      having.filter(hasPassed),
      lacking.filter(hasPassed),
      isIn,
      new Set([...block, ...doubtful]),
    );
    const home = lacking.length === 0 || isBlocked ? shared : isTied ? block : doubtful;
    for (const place of stage) home.add(place);
    if (home !== block) continue;
    for (const place of doubtful) block.add(place);
    doubtful.clear();
  }
  return block;
}

function areTied(
  having: readonly Sample[],
  lacking: readonly Sample[],
  isIn: (sample: Sample) => boolean,
  earlier: Places,
): boolean {
  if (lacking.length === 0) return false;
  // A remedy before an early exit belongs with what went wrong, however seldom that is.
  if (having.filter(isIn).every(exits)) return true;
  // The last of several alternatives is in all the runs that have none of the others.
  const others = having.filter((sample) => !touches(sample, earlier));
  if (having.every(isIn) || (others.length > 0 && others.every(isIn))) return true;
  return chanceOfAllAmong(weightOf(having.filter(isIn)), weightOf(having), weightOf(lacking)) < SELDOM;
}
