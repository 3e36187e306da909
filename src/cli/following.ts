// Showing recorded traffic while it grows.
import { setTimeout as sleep } from "node:timers/promises";
import {
  type Debugger,
  findingLine,
  noticeLine,
  playedRun,
  recordingSummary,
  type Shell,
} from "../debugger/index.js";
import { type Finding, type Recording, recordingOf } from "../history/index.js";
import { count, finish, messageOf } from "../support/index.js";
import type { Gatherer } from "../traffic/index.js";

const PAUSE_MS = 250;
/** A longer run is made afresh, so the pause grows with the time that this takes. */
const PAUSE_PER_WORK = 5;

/** What following needs of the screen. */
export interface Audience {
  readonly isBusy: boolean;
  say(text: string, tone: "notice" | "error"): void;
}

export class Follower {
  private size = 0;
  private errors = 0;
  private failure: unknown;
  private hasEnded = false;
  /** The places of the faults that have been shown. */
  private readonly shown = new Set<string>();

  /** `reading` fills the gatherer, until it is stopped or its pipe closes. */
  constructor(
    private readonly gatherer: Gatherer,
    reading: Promise<void>,
  ) {
    void reading.catch((failure) => (this.failure = failure)).finally(() => (this.hasEnded = true));
  }

  /** Waits until there is a message to show and the reading has caught up, or there will be none. */
  async begin(onWait: () => void): Promise<void> {
    for (let before = -1; !this.hasEnded; ) {
      const { size } = this.gatherer;
      if (size > 0 && size - before < 1000 && before >= 0 && this.gatherer.recordings().length > 0) break;
      before = size;
      onWait();
      await sleep(PAUSE_MS);
    }
    if (this.failure) throw this.failure;
    this.size = this.gatherer.size;
    this.errors = this.gatherer.errors.length;
    for (const { findings } of this.gatherer.recordings()) for (const { at } of findings) this.shown.add(at);
  }

  /** Keeps the shell's run up to date while its cursor is at the end. Elsewhere the user is not disturbed. */
  async keepUp(shell: Shell, audience: Audience, signal: AbortSignal): Promise<void> {
    const extentOf = ({ timeline: { branch } }: Debugger) => ({ branch, length: branch.length });
    let played = extentOf(shell.run);
    for (
      let announced = this.size, pause = PAUSE_MS;
      !signal.aborted;
      await sleep(pause, undefined, { ref: false })
    ) {
      if (audience.isBusy) continue;
      const { size, errors } = this.gatherer;
      const { timeline } = shell.run;
      // Steps of the user's own would be lost with the run.
      const isUntouched =
        timeline.branches.length === 1 &&
        timeline.branch === played.branch &&
        timeline.branch.length === played.length;
      const start = performance.now();
      try {
        if (this.failure) throw this.failure;
        if (size > this.size && isUntouched && timeline.event === timeline.branch.length) {
          this.refresh(shell, audience);
          played = extentOf(shell.run);
        } else if (size > announced)
          audience.say(
            `${count(size - this.size, "new event")}; ${isUntouched ? "go to the end of the log to follow" : '"reload" reads them'}`,
            "notice",
          );
      } catch (failure) {
        audience.say(`no longer following: ${messageOf(failure)}`, "error");
        return;
      }
      const error = errors[this.errors];
      if (error) audience.say(noticeLine(error), "error");
      [announced, this.errors] = [size, errors.length];
      pause = PAUSE_MS + PAUSE_PER_WORK * (performance.now() - start);
    }
  }

  /** Goes to a new fault if there is one, and else to the end of the conversation that spoke last. */
  private refresh(shell: Shell, audience: Audience): void {
    const recordings = this.gatherer.recordings();
    const newFaultIn = ({ findings }: Recording): Finding | undefined =>
      findings.find(({ severity, at }) => severity === "error" && !this.shown.has(at));
    const { latestName } = this.gatherer;
    const recording =
      recordings.find(newFaultIn) ??
      recordings.findLast(({ conversation }) => conversation.name === latestName);
    this.size = this.gatherer.size;
    if (!recording) return;
    const fault = newFaultIn(recording);
    const run = finish(playedRun(recording, shell.run.settings, { stopAt: fault ?? null }));
    run.breakpoints.restore(shell.run.saved.breakpoints);
    for (const [name, { event }] of isSame(shell.run, recording) ? shell.run.timeline.marks : [])
      run.timeline.marks.set(name, { branch: run.timeline.branch, event });
    shell.open(run);
    if (fault) this.shown.add(fault.at);
    audience.say(
      fault ? findingLine(fault) : `following: ${recordingSummary(recording)}`,
      fault ? "error" : "notice",
    );
  }
}

function isSame({ system }: Debugger, { conversation }: Recording): boolean {
  return recordingOf(system)?.conversation.name === conversation.name;
}
