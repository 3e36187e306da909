// What goes on beside the screen: keeping the run for --resume, and noticing edits to its source.
import { statSync } from "node:fs";
import { type Debugger, RunKeeper } from "../debugger/index.js";
import type { Screen } from "./screen.js";

const INTERVAL_MS = 700;

export function sourceStamp({ system }: Debugger): string {
  const paths = [
    ...system.program.module.sources.map(({ path }) => path),
    ...system.sites.flatMap(({ module, command }) => (command === undefined && module) || []),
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
  const keeper = new RunKeeper(shell);
  let watched = { run: shell.run, stamp: sourceStamp(shell.run) };
  const timer = setInterval(() => {
    const { run } = shell;
    keeper.tick(screen.isBusy);
    if (screen.isBusy) return;
    if (run !== watched.run) watched = { run, stamp: sourceStamp(run) };
    if (!view.sourceChanged && sourceStamp(run) !== watched.stamp) {
      view.sourceChanged = true;
      view.message = { text: "the source changed on disk: r reloads it and replays the run", tone: "notice" };
      screen.changed();
    }
  }, INTERVAL_MS).unref();
  return () => {
    clearInterval(timer);
    return keeper.close();
  };
}
