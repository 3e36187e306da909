// The real terminal: the alternate screen, painting without flicker, and leaving it as it was found.
import { EventEmitter } from "node:events";
import { writeSync } from "node:fs";
import { constants } from "node:os";
import { render } from "ink";
import type { ReactElement } from "react";
import type { Size } from "./layout.js";
import type { Store } from "./store.js";

/** Alternate screen, hidden cursor, no wrapping, marked pastes; and the reverse. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[2J";
const LEAVE = "\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
const SIGNALS = ["SIGTERM", "SIGHUP", "SIGINT", "SIGQUIT"] as const;

export function terminalSize(): Size {
  return { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 };
}

/**
 * The stream that Ink draws whole frames on. Left to itself, Ink erases and redraws by relative moves, which
 * flickers, loses its place on a resize and can wipe the scrollback. This rewrites just the lines that changed.
 */
class Canvas extends EventEmitter {
  isOpen = true;
  private frame = "";
  private painted: string[] = [];

  get columns(): number {
    return terminalSize().columns;
  }

  write(frame: string, done?: () => void): boolean {
    done?.();
    if (!this.isOpen || !frame.includes("\n")) return true;
    this.frame = frame;
    const lines = frame.split("\n").slice(0, terminalSize().rows);
    const isFresh = this.painted.length !== lines.length;
    const changes = lines.map((line, row) =>
      isFresh || line !== this.painted[row] ? `\x1b[${row + 1};1H\x1b[2K${line}` : "",
    );
    const text = (isFresh ? `\x1b[${lines.length};1H\x1b[J` : "") + changes.join("");
    this.painted = lines;
    // Terminals that know synchronised updates show the frame all at once.
    if (text !== "") process.stdout.write(`\x1b[?2026h${text}\x1b[?2026l`);
    return true;
  }

  forget(): void {
    this.painted = [];
  }

  repaint(): void {
    this.forget();
    this.write(this.frame);
  }
}

/** Shows the screen until the store says that the user has quit. `beforeExit` runs however it ends. */
export function takeTerminal(
  screen: ReactElement,
  store: Store,
  beforeExit: () => void = () => {},
): Promise<void> {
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
    beforeExit();
  };
  const onSignal = (signal: NodeJS.Signals): void => process.exit(128 + constants.signals[signal]);
  const onHangUp = (): void => onSignal("SIGHUP");
  return new Promise<void>((resolve, reject) => {
    enter();
    process.on("exit", restore).on("SIGTSTP", suspend).on("uncaughtException", reject);
    for (const signal of SIGNALS) process.on(signal, onSignal);
    process.stdout.on("resize", resize).on("error", onHangUp);
    process.stdin.on("end", onHangUp).on("error", onHangUp);
    // In debug mode Ink hands over each whole frame at once, without throttling, and whether or not CI is set.
    const ink = render(screen, {
      stdout: canvas as unknown as NodeJS.WriteStream,
      debug: true,
      exitOnCtrlC: false,
      patchConsole: false,
    });
    ink.waitUntilExit().then(() => resolve(), reject);
    store.subscribe(() => store.hasQuit && setImmediate(() => ink.unmount()));
  }).finally(() => {
    restore();
    process.off("exit", restore).off("SIGTSTP", suspend);
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.stdout.off("resize", resize);
    process.stdin.off("end", onHangUp).unref();
  });
}
