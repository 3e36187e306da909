// The run that `rmp-tui --resume` reopens.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { logText } from "../history/index.js";
import { count, finish, replacingFile, UsageError } from "../support/index.js";
import type { Debugger } from "./debugger.js";
import type { Task } from "./task.js";

/** A long run is written in slices of this length, so that keys are still answered. */
const SLICE_MS = 8;

/** After a write, the next one waits this many times as long as it took. */
const REST = 10;

function lastRunPath(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "rmp-tui", "last.rmplog");
}

/** It exists while a debugger has a run that the log is behind, and says which. */
const notePath = (): string => join(dirname(lastRunPath()), "last.behind");

/** The log to open, with a warning if the last debugger was killed before it could bring it up to date. */
export function runToResume(): { readonly path: string; readonly warning?: string } {
  const path = lastRunPath();
  const lost =
    existsSync(notePath()) && `the latest run (${readFileSync(notePath(), "utf8")}) was not kept whole`;
  if (!existsSync(path))
    throw new UsageError(lost ? `${lost}, and there is no earlier one` : "there is no run to resume yet");
  return lost ? { path, warning: `${lost}: this is an older state, the last that was kept` } : { path };
}

/** Changes whenever something that a log holds does. */
export function revisionOf({ timeline, settings, breakpoints }: Debugger): string {
  const { branches, branch, event, marks } = timeline;
  const places = Array.from(marks, ([name, at]) => [name, at.branch.id, at.event]);
  const stops = breakpoints.list.map(({ number }) => number);
  return JSON.stringify([branches.length, eventsOf(timeline), branch.id, event, places, settings, stops]);
}

function eventsOf({ branches }: Debugger["timeline"]): number {
  return branches.reduce((sum, { length, base }) => sum + length - base, 0);
}

function fileStamp(): string {
  const file = existsSync(lastRunPath()) ? statSync(lastRunPath()) : null;
  return file ? `${file.ino} ${file.mtimeMs}` : "";
}

/** Keeps the open run on disk as it changes. */
export class RunKeeper {
  private kept: { readonly run: Debugger; readonly revision: string } | null = null;
  private writing: Task | null = null;
  private restsUntil = 0;
  /** The file as this debugger last saw it. */
  private stamp = fileStamp();
  private displaced: string | null = null;

  constructor(private readonly shell: { readonly run: Debugger }) {
    const { run } = shell;
    if (run.logPath === lastRunPath()) this.kept = { run, revision: revisionOf(run) };
  }

  /** Call it now and then. While a command is running it only notes that the log is behind. */
  tick(isBusy: boolean): void {
    if (!this.isBehind) return;
    // A failure is told on the way out, when the last attempt meets it too.
    attempt(() => {
      this.noteBehind();
      if (isBusy || this.writing || performance.now() < this.restsUntil) return;
      this.writing = this.write();
      this.writeSlice();
    });
  }

  /** Keeps the run for the last time. Returns what the user should know, if anything. */
  close(): string | null {
    this.writing?.return();
    this.writing = null;
    const failure = this.isBehind ? attempt(() => finish(this.write())) : null;
    if (failure) return `the run could not be kept for --resume: ${failure}`;
    return this.displaced && `another debugger had kept a run meanwhile, which is now ${this.displaced}`;
  }

  /** A run without events is not worth the one before it. */
  private get isBehind(): boolean {
    const { run } = this.shell;
    return eventsOf(run.timeline) > 0 && (this.kept?.run !== run || this.kept.revision !== revisionOf(run));
  }

  private noteBehind(): void {
    const { system, timeline } = this.shell.run;
    mkdirSync(dirname(lastRunPath()), { recursive: true, mode: 0o700 });
    writeFileSync(notePath(), `${system.program.module.source.path}, ${count(eventsOf(timeline), "event")}`);
  }

  private writeSlice(): void {
    const end = performance.now() + SLICE_MS;
    while (this.writing && performance.now() < end) {
      const { writing } = this;
      this.writing = null;
      if (!writing.next().done) this.writing = writing;
    }
    if (this.writing) setImmediate(() => attempt(() => this.writeSlice()));
  }

  private *write(): Task {
    const { run } = this.shell;
    const revision = revisionOf(run);
    const start = performance.now();
    this.noteBehind();
    if (![this.stamp, ""].includes(fileStamp())) {
      this.displaced = join(dirname(lastRunPath()), "previous.rmplog");
      renameSync(lastRunPath(), this.displaced);
    }
    yield* replacingFile(lastRunPath(), logText(run.saved, process.cwd()));
    this.stamp = fileStamp();
    this.kept = { run, revision };
    this.restsUntil = performance.now() + REST * (performance.now() - start);
    if (!this.isBehind) rmSync(notePath(), { force: true });
  }
}

function attempt(work: () => void): string | null {
  try {
    work();
    return null;
  } catch (failure) {
    return (failure as Error).message;
  }
}
