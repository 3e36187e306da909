// The real terminal: the alternate screen, signals, and leaving it as it was found.
import { writeSync } from "node:fs";
import { constants } from "node:os";
import type { Instance } from "ink";
import { Canvas, terminalSize } from "./canvas.js";
import type { Store } from "./store.js";

/** Alternate screen, hidden cursor, no wrapping, marked pastes; and the reverse. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[2J";
// It is cleared first, or tmux would keep the rows that a resize added.
const LEAVE = "\x1b[0m\x1b[H\x1b[2J\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
const SIGNALS = ["SIGTERM", "SIGHUP", "SIGINT", "SIGQUIT"] as const;

interface Screen {
  /** Shown until Ink has loaded. Keys that are typed meanwhile wait. */
  readonly firstFrame?: string;
  draw(stdout: NodeJS.WriteStream): Promise<Instance>;
  /** Runs however the screen ends. */
  beforeExit?(): void;
}

/** Shows the screen until the store says that the user has quit. */
export function takeTerminal(store: Store, { firstFrame, draw, beforeExit }: Screen): Promise<void> {
  const canvas = new Canvas();
  const resize = (): void => {
    canvas.forget();
    store.resize(terminalSize());
  };
  const enter = (): void => {
    process.stdin.setRawMode(true);
    process.stdout.write(ENTER);
  };
  const leave = (): void => {
    writeSync(1, LEAVE);
    process.stdin.setRawMode(false);
  };
  // Raw mode turns Ctrl-Z into a key, so the job has to stop itself. It goes on here after the shell's `fg`.
  const suspend = (): void => {
    if (process.platform === "win32") return;
    leave();
    process.off("SIGTSTP", suspend).kill(0, "SIGTSTP");
    process.on("SIGTSTP", suspend);
    enter();
    canvas.repaint();
    // A resize while it was stopped went unseen.
    process.kill(process.pid, "SIGWINCH");
  };
  store.terminal = { suspend, redraw: () => canvas.repaint() };
  const restore = (): void => {
    if (!canvas.isOpen) return;
    canvas.isOpen = false;
    try {
      leave();
    } catch {
      // The terminal is gone, as after a hang-up, but the run can still be kept.
    }
    beforeExit?.();
  };
  const onSignal = (signal: NodeJS.Signals): void => process.exit(128 + constants.signals[signal]);
  const onHangUp = (): void => onSignal("SIGHUP");
  return new Promise<void>((resolve, reject) => {
    enter();
    process.on("exit", restore).on("SIGTSTP", suspend).on("uncaughtException", reject);
    for (const signal of SIGNALS) process.on(signal, onSignal);
    process.stdout.on("resize", resize).on("error", onHangUp);
    process.stdin.on("end", onHangUp).on("error", onHangUp);
    if (firstFrame) canvas.write(firstFrame);
    draw(canvas as unknown as NodeJS.WriteStream)
      .then((ink) => {
        store.subscribe(() => store.hasQuit && setImmediate(() => ink.unmount()));
        return ink.waitUntilExit();
      })
      .then(() => resolve(), reject);
  }).finally(() => {
    restore();
    process.off("exit", restore).off("SIGTSTP", suspend);
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.stdout.off("resize", resize);
    process.stdin.off("end", onHangUp).unref();
  });
}
