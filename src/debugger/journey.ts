// Many steps in a row, forward or back, until something says stop.

import { actionCount, findThread, isForward, offers, type Step } from "../engine/index.js";
import { mayHaveViolated, type Recording, recordedOf, recordingOf, violations } from "../history/index.js";
import { isUnrestrained, permittedStepBack, stepBack } from "../reversal/index.js";
import { describeHeap, grouped, isShortOfMemory, MORE_MEMORY } from "../support/index.js";
import type { Breakpoint } from "./breakpoints.js";
import type { Debugger } from "./debugger.js";
import type { Shell } from "./shell.js";
import { CommandError, type Task } from "./task.js";

export interface Journey {
  readonly taken: number;
  /** How many of them were decoupled steps that atomic mode does not offer. */
  readonly borrowed: number;
  readonly stop: "limit" | "end" | "problem" | Breakpoint;
}

export interface Plan {
  /** The next step, or null if there is none. */
  next(run: Debugger): Step | null;
  readonly limit: number;
  readonly stopsAtBreakpoints?: boolean;
  readonly stopsAtProblems?: boolean;
}

/** A loop may have a branch rejected in every round. */
const TOLD_REJECTIONS = 5;
const STEPS_PER_PAUSE = 32;
const STEPS_PER_MEMORY_CHECK = 64;

/** Each step costs time for every thread that is running, so a program that only spawns is stopped. */
const MOST_THREADS = 2000;

export function* follow(
  shell: Shell,
  { next, limit, stopsAtBreakpoints, stopsAtProblems }: Plan,
): Task<Journey> {
  const { run } = shell;
  const { mode } = run.settings;
  // A violation that is there already does not stop the other threads.
  let known = stopsAtProblems ? violations(run.configuration).length : 0;
  const mostThreads = Math.max(MOST_THREADS, 2 * run.configuration.active.length);
  const recording = stopsAtProblems ? recordingOf(run.system) : undefined;
  let taken = 0;
  let borrowed = 0;
  let rejections = 0;
  while (taken < limit) {
    const step = next(run);
    if (!step) return { taken, borrowed, stop: "end" };
    if (run.hasLiveRoles) yield* run.take(step);
    else run.takeNow(step);
    shell.reportStep();
    taken++;
    if (!offers(mode, step.rule)) borrowed++;
    const { due } = run.moment.ledger;
    if (due && isForward(step.rule) && rejections++ < TOLD_REJECTIONS) shell.reportRejection();
    if (stopsAtProblems && !due && isForward(step.rule) && mayHaveViolated(run.configuration, step)) {
      const found = violations(run.configuration).length;
      if (found > known) return { taken, borrowed, stop: "problem" };
      known = found;
    }
    if (recording && sendsFault(recording, step)) return { taken, borrowed, stop: "problem" };
    const move = stopsAtBreakpoints && run.breakpoints.list.length > 0 ? run.timeline.lastMove : null;
    const breakpoint = move && run.breakpoints.hitBy(move);
    if (breakpoint) return { taken, borrowed, stop: breakpoint };
    // Printing a string that was made with `+` makes it take its whole room.
    const isDue = taken % STEPS_PER_MEMORY_CHECK === 0;
    if (isDue || shell.reporter.step) guardMemory(run);
    if (isDue && stopsAtProblems) guardThreads(run, mostThreads);
    if (taken % STEPS_PER_PAUSE === 0) yield;
  }
  return { taken, borrowed, stop: "limit" };
}

/** Stops while there is still room to look at the run and save it. */
function guardMemory(run: Debugger): void {
  if (!isShortOfMemory()) return;
  throw new CommandError(
    `the history fills ${describeHeap()} at event ${run.timeline.event}; ${MORE_MEMORY}`,
  );
}

function guardThreads({ configuration, timeline }: Debugger, most: number): void {
  if (configuration.active.length <= most) return;
  throw new CommandError(
    `the run passed the limit of ${grouped(most)} threads running at once, at event ${timeline.event}; in the debugger, another run goes on`,
  );
}

/** The next step in the order of the global type, with the seed deciding any choice. */
export function seededStep(run: Debugger): Step | null {
  const steps = run.nextSteps;
  const [first = null] = steps;
  if (!first || steps.length === 1) return first;
  // The dice depend on who chooses and when, not on what others did, so both modes make the same choices.
  const { actor } = first;
  const count = actionCount(findThread(run.configuration, actor));
  const dice = mix(mix(mix(run.settings.seed) ^ (actor.site.index + 977 * actor.generation)) ^ count);
  return steps[dice % steps.length] as Step;
}

export function mix(seed: number): number {
  let bits = (seed + 0x9e3779b9) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

function sendsFault(recording: Recording, { rule, transition }: Step): boolean {
  const message = transition && rule !== "In" && rule !== "Bra" ? recordedOf({ transition }) : undefined;
  return message !== undefined && recording.findingsAt(message).some(({ severity }) => severity === "error");
}

/** The next step toward undoing the newest action, or why there may be none; null at the start. */
export function backStep(run: Debugger): Step | string | null {
  const { mode, discipline } = run.settings;
  const { configuration, ledger } = run.timeline.moment;
  return isUnrestrained(ledger, discipline)
    ? stepBack(configuration, mode)
    : permittedStepBack(run.situation, mode, discipline);
}
