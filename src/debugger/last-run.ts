// The run that `rmp-tui --resume` reopens.
import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import type { Debugger } from "./debugger.js";
import { saveLog } from "./save.js";

export function lastRunPath(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "rmp-tui", "last.rmplog");
}

/** A run without events is not worth the one before it. Returns what went wrong, if anything did. */
export function keepLastRun(run: Debugger): string | null {
  if (run.timeline.branches.every((branch) => branch.length === 0)) return null;
  try {
    mkdirSync(dirname(lastRunPath()), { recursive: true, mode: 0o700 });
    saveLog(run, lastRunPath());
    return null;
  } catch (failure) {
    return `the run could not be kept for --resume: ${(failure as Error).message}`;
  }
}
