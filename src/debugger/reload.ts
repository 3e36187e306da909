// Edit and replay: the same events, on the program as it now is on disk.
import { existsSync } from "node:fs";
import { type Step, stepName, unmetPremise } from "../engine/index.js";
import { type Branch, markRefusal, meantStep, type Position, parseStepName } from "../history/index.js";
import { loadModule } from "../language/index.js";
import { buildProgram } from "../protocol/index.js";
import { isFile } from "../support/index.js";
import { Debugger } from "./debugger.js";
import { CommandError, type Task } from "./task.js";
import { readerWith } from "./trials/cast.js";

export interface Reloaded {
  readonly run: Debugger;
  /** The first event of the cursor's line that no longer applies, and why. */
  readonly divergence: { readonly event: number; readonly step: string; readonly reason: string } | null;
  /** How many branches lost events that are not on the cursor's line. */
  readonly shortened: number;
}

function restart(old: Debugger): Debugger {
  const { program, recordings } = old.system;
  const { path } = program.module.source;
  if (existsSync(path) && !isFile(path))
    throw new CommandError(`${path} is not a file that can be read again`);
  const module = loadModule(path, readerWith(program.module.source));
  const isKept =
    module.processes.length === 0 &&
    [...module.globals, ...module.importedGlobals].some(({ name }) => name === program.main.name);
  const protocol = isKept || recordings ? program.main.name : undefined;
  return Debugger.start(
    buildProgram(module, { merge: program.merge, protocol }),
    old.settings,
    recordings ?? undefined,
  );
}

/** The old run is left as it was, so a broken edit, which throws, loses nothing. */
export function* reload(old: Debugger, run = restart(old)): Task<Reloaded> {
  run.inheritEffects(old);
  const { timeline } = run;
  const twins = new Map<Branch, Branch>();
  const twinOf = ({ branch, event }: Position): Position | null => {
    const owner = twins.get(branch.ownerOf(event));
    return owner && event <= owner.length ? { branch: twins.get(branch) ?? owner, event } : null;
  };
  const isOnLine = (branch: Branch, event: number): boolean =>
    event <= old.timeline.branch.length && old.timeline.branch.ownerOf(event) === branch;
  let divergence: Reloaded["divergence"] = null;
  let shortened = 0;
  let finished = false;
  try {
    for (const branch of old.timeline.branches) {
      if (branch.parent) {
        const fork = twinOf({ branch: branch.parent, event: branch.base });
        if (!fork) {
          if (!isOnLine(branch, branch.base + 1)) shortened++;
          continue;
        }
        timeline.travel(fork);
      }
      // What a live program once answered is in no file, so it stays as it is.
      if (branch.played) {
        const origin = twinOf(branch.played) ?? { branch: timeline.branches[0] as Branch, event: 0 };
        timeline.plant(branch.momentAt(0), { ...origin, change: branch.played.change });
      }
      if (!branch.parent) twins.set(branch, timeline.branch);
      for (let event = branch.base + 1; event <= branch.length; event++) {
        const step = translated(run, branch.stepAt(event));
        if (typeof step === "string") {
          if (isOnLine(branch, event))
            divergence = { event, step: stepName(branch.stepAt(event)), reason: step };
          else shortened++;
          break;
        }
        if (!twins.has(branch)) {
          timeline.fork();
          twins.set(branch, timeline.branch);
        }
        yield* run.take(step);
        if (event % 64 === 0) yield;
      }
    }
    finished = true;
  } finally {
    if (!finished) run.close();
  }
  run.breakpoints.restore(old.saved.breakpoints);
  for (const [name, position] of old.timeline.marks) {
    const twin = twinOf(position);
    if (twin) timeline.marks.set(name, twin);
  }
  const event = Math.min(old.timeline.event, (divergence?.event ?? Number.POSITIVE_INFINITY) - 1);
  timeline.travel(twinOf({ branch: old.timeline.branch, event }) as Position);
  return { run, divergence, shortened };
}

/** The step of the same name in the new run, or why there is none. */
function translated({ system, configuration, moment }: Debugger, old: Step): Step | string {
  const name = parseStepName(system, stepName(old));
  if (typeof name === "string") return name;
  const step = { ...(meantStep(configuration, name) as Step), values: old.values };
  return unmetPremise(configuration, step) ?? markRefusal(moment, step) ?? step;
}
