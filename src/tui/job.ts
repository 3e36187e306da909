// A command while it runs, and what it did to the run once it has ended.
import { type Debugger, revisionOf, type Task } from "../debugger/index.js";
import { isForward } from "../engine/index.js";
import type { Branch, Moment } from "../history/index.js";
import type { Motion } from "./view.js";

export class Job {
  drawnAt = performance.now();
  private readonly moment: Moment;
  private readonly mode: string;
  private readonly branch: Branch;
  private readonly event: number;
  private readonly length: number;
  private readonly branches: number;
  private readonly revision: string;

  constructor(
    readonly task: Task,
    readonly line: string,
    readonly run: Debugger,
  ) {
    const { moment, branch, branches } = run.timeline;
    [this.moment, this.branch, this.length, this.branches] = [moment, branch, branch.length, branches.length];
    this.event = run.timeline.event;
    this.mode = run.settings.mode;
    this.revision = revisionOf(run);
  }

  /** Null if the cursor has stayed. */
  motionIn(run: Debugger): Motion | null {
    if (run !== this.run) return "none";
    if (run.moment === this.moment) return null;
    const { branch, event, branches, lastMove } = run.timeline;
    // Travelling to where the cursor is makes its moment afresh.
    if (branch === this.branch && event === this.event && !this.changedLog(run)) return null;
    if (!lastMove || (branches.length === this.branches && this.branch.length === this.length))
      return "travelled";
    return isForward(lastMove.step.rule) ? "stepped" : "rewound";
  }

  changedMode(run: Debugger): boolean {
    return run.settings.mode !== this.mode;
  }

  changedLog(run: Debugger): boolean {
    return revisionOf(run) !== this.revision;
  }
}
