import { isAbsolute, join } from "node:path";
import { actionName, isForward, type Step, type System } from "../engine/index.js";
import type { Settings } from "../history/index.js";
import type { ProgramOptions } from "../protocol/index.js";
import { describeDue } from "../reversal/index.js";
import type { Debugger } from "./debugger.js";
import type { Filter } from "./filter.js";
import type { Stage } from "./plays.js";
import { tell } from "./prose.js";
import type { WatchedExpression } from "./readings.js";
import type { Reporter } from "./reporter.js";
import type { Result } from "./results.js";
import { CommandError, type Task } from "./task.js";

export interface OpenOptions extends ProgramOptions, Partial<Settings> {
  /** Where `run` and `reverse` give up. */
  readonly maxSteps?: number;
  /** The limits of `explore`. */
  readonly bound?: number;
  readonly maxStates?: number;
  /** For recorded traffic: which conversation, and the mapping for a JSON log. */
  readonly session?: string;
  readonly map?: string;
}

const DEFAULT_MAX_STEPS = 100_000;

/** What commands act on: the open run, if there is one, and where they report to. */
export class Shell {
  /** What the paths in commands are relative to. */
  folder = ".";
  /** Where `run` gives up unless the options say otherwise. */
  stepLimit = DEFAULT_MAX_STEPS;
  watches: readonly WatchedExpression[] = [];
  /** What the screen shows of the run, and `search` looks at. */
  filter: Filter | null = null;
  /** The live program that a recording is played against. No log holds it, so opening one starts nothing. */
  stage: Stage | null = null;
  private system: System | null = null;
  private current: Debugger | null = null;

  constructor(
    public reporter: Reporter,
    readonly options: OpenOptions = {},
  ) {}

  get isOpen(): boolean {
    return this.current !== null;
  }

  get run(): Debugger {
    if (!this.current) throw new CommandError(`no program is open; start with "load FILE"`);
    return this.current;
  }

  open(run: Debugger): void {
    this.close();
    this.current = run;
    this.system = run.system;
    this.filter = this.filter?.carriedTo(run) ?? null;
  }

  /** A played branch is of another recording, for which breakpoints and the filter must be made anew. */
  followCursor(): void {
    const { current } = this;
    if (!current || current.system === this.system) return;
    this.system = current.system;
    current.breakpoints.moveTo(current.system);
    this.filter = this.filter?.carriedTo(current) ?? null;
  }

  close(): void {
    this.current?.close();
  }

  resolve(path: string): string {
    return isAbsolute(path) ? path : join(this.folder, path);
  }

  report(result: Result): void {
    this.reporter.result?.(result);
    tell(result, this.reporter);
  }

  /** For the screen's own commands, which have no result. */
  say(text: string): void {
    this.reporter.say?.(text);
  }

  /** Tells the reporter of the event that was just added. */
  reportStep(): void {
    const move = this.reporter.step && this.run.timeline.lastMove;
    if (move) this.reporter.step?.(move, this.run);
  }

  *take(step: Step): Task {
    yield* this.run.take(step);
    this.reportStep();
    if (isForward(step.rule)) this.reportRejection();
  }

  /** Tells of the rollback that an `[unless …]` has just set off, if one has. */
  reportRejection(): void {
    const { due } = this.run.moment.ledger;
    if (due)
      this.report({ kind: "rejected", selection: actionName(due.selection), reason: describeDue(due) });
  }
}
