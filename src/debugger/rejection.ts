import { describeRunEnding, rejectionByGuards } from "../protocol/index.js";
import { finish } from "../support/index.js";
import { replayCounterexample } from "../verify/index.js";
import { takeBadRun } from "./commands/explore.js";
import type { Debugger } from "./debugger.js";

/** If the protocol that has just been opened is rejected, goes to the end of the run that shows why, and says so. */
export function goToRejection(run: Debugger): string | undefined {
  const { main } = run.system.program;
  const { name } = main;
  const rejection = main.rejection ?? rejectionByGuards(main);
  if (!rejection) return undefined;
  const bad = replayCounterexample(run.configuration, rejection);
  if (!bad || !rejection.run)
    return `${name} is rejected; :explore looks for a run of these processes that goes wrong`;
  finish(takeBadRun(run, bad));
  return `${name} is rejected: this run ${describeRunEnding(rejection.run)}`;
}
