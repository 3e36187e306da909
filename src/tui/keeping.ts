// What goes on beside the screen: keeping the run for --resume, and noticing edits to its source.
import { statSync } from "node:fs";
import { type Debugger, keepLastRun } from "../debugger/index.js";
import type { Screen } from "./screen.js";

const INTERVAL_MS = 700;

/** A longer run takes too long to write between keys, so it is kept on the way out only. */
const MOST_EVENTS_KEPT_LIVE = 50_000;

/** Changes whenever something that a log holds does. */
export function revisionOf({ timeline, settings, breakpoints }: Debugger): string {
  const { branches, branch, event, marks } = timeline;
  return JSON.stringify([
    branches.length,
    branch.id,
    branch.length,
    event,
    marks.size,
    settings,
    breakpoints.list.length,
  ]);
}

function sourceStamp({ system }: Debugger): string {
  const paths = [
    ...system.program.module.sources.map(({ path }) => path),
    ...system.sites.flatMap(({ module }) => module ?? []),
  ];
  return paths
    .map((path) => {
      try {
        return statSync(path).mtimeMs;
      } catch {
        return 0;
      }
    })
    .join();
}

/** Starts watching. The function that it returns stops that, keeps the run, and says what went wrong, if anything. */
export function keepWatch(screen: Screen): () => string | null {
  const { shell, view } = screen;
  let watched = { run: shell.run, stamp: sourceStamp(shell.run), kept: "" };
  const timer = setInterval(() => {
    const { run } = shell;
    if (screen.isBusy) return;
    if (run !== watched.run) watched = { run, stamp: sourceStamp(run), kept: "" };
    if (!view.sourceChanged && sourceStamp(run) !== watched.stamp) {
      view.sourceChanged = true;
      view.message = { text: "the source changed on disk: r reloads it and replays the run", tone: "notice" };
      screen.changed();
    }
    const events = run.timeline.branches.reduce((sum, { length, base }) => sum + length - base, 0);
    if (events > MOST_EVENTS_KEPT_LIVE || revisionOf(run) === watched.kept) return;
    watched.kept = revisionOf(run);
    keepLastRun(run);
  }, INTERVAL_MS).unref();
  return () => {
    clearInterval(timer);
    return keepLastRun(shell.run);
  };
}
