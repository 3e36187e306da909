// The real terminal: the alternate screen, signals, and leaving it as it was found.
import { writeSync } from "node:fs";
import { constants } from "node:os";
import type { Instance, RenderOptions } from "ink";
import type { Size } from "./layout.js";
import type { Store } from "./store.js";
import { hasStyles } from "./theme.js";

/** Alternate screen, hidden cursor, no wrapping, marked pastes; and the reverse. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[2J";
// It is cleared first, or tmux would keep the rows that a resize added.
const LEAVE = "\x1b[0m\x1b[H\x1b[2J\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
/** Clicks and the wheel, reported in the SGR form. */
const MOUSE = { on: "\x1b[?1000h\x1b[?1006h", off: "\x1b[?1006l\x1b[?1000l" };
const SIGNALS = ["SIGTERM", "SIGHUP", "SIGINT", "SIGQUIT"] as const;

/** Terminals that know synchronised updates show a frame all at once. Without styles Ink trims lines, so erase. */
const BEFORE_FRAME = `\x1b[?2026h\x1b[H${hasStyles ? "" : "\x1b[J"}`;
const AFTER_FRAME = "\x1b[?2026l";

export function terminalSize(): Size {
  return { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 };
}

function endFrame(): void {
  if (!process.stdout.writableCorked) return;
  process.stdout.write(AFTER_FRAME);
  process.stdout.uncork();
}

function beginFrame(): void {
  if (!process.stdout.writableCorked) process.stdout.cork();
  process.stdout.write(BEFORE_FRAME);
  queueMicrotask(endFrame);
}

/**
 * In `debug` mode Ink writes each whole frame at once, whether or not CI is set, and we only send the cursor home.
 * Its other modes wipe the scrollback when a frame fills the terminal. Its screen reader's mode would take the
 * panes apart, while a reader can review them as they stand.
 */
const INK_OPTIONS: RenderOptions = {
  debug: true,
  onRender: beginFrame,
  isScreenReaderEnabled: false,
  exitOnCtrlC: false,
  patchConsole: false,
};

interface Drawing {
  readonly mouse: boolean;
  draw(options: RenderOptions): Promise<Instance>;
  /** Runs however the screen ends. */
  beforeExit?(): void;
}

/** Shows the screen until the store says that the user has quit. */
export function takeTerminal(store: Store, { mouse, draw, beforeExit }: Drawing): Promise<void> {
  let ink: Instance | undefined;
  let isOpen = true;
  let hasMouse = mouse;
  let loans = 0;
  const resize = (): void => store.resize(terminalSize());
  const enter = (): void => {
    process.stdin.setRawMode(true);
    process.stdout.write(ENTER + (hasMouse ? MOUSE.on : ""));
  };
  const leave = (): void => {
    endFrame();
    writeSync(1, MOUSE.off + LEAVE);
    process.stdin.setRawMode(false);
  };
  const lend = <Result>(use: () => Result): Result => {
    leave();
    loans++;
    try {
      return use();
    } finally {
      enter();
      // The signals that came meanwhile are handled in the next turn of the event loop.
      setImmediate(() => setImmediate(() => loans--));
      // A resize meanwhile went unseen.
      if (process.platform !== "win32") process.kill(process.pid, "SIGWINCH");
    }
  };
  // Raw mode turns Ctrl-Z into a key, so the job has to stop itself. It goes on here after the shell's `fg`.
  const suspend = (): void => {
    if (process.platform === "win32") return;
    lend(() => process.off("SIGTSTP", suspend).kill(0, "SIGTSTP"));
    process.on("SIGTSTP", suspend);
    store.changed();
  };
  store.terminal = {
    suspend,
    lend,
    redraw: () => store.changed(),
    // OSC 52 reaches the user's clipboard through ssh and tmux too.
    copy: (text) => void process.stdout.write(`\x1b]52;c;${Buffer.from(text).toString("base64")}\x07`),
    setMouse(isOn) {
      hasMouse = isOn;
      process.stdout.write(isOn ? MOUSE.on : MOUSE.off);
    },
  };
  const restore = (): void => {
    if (!isOpen) return;
    isOpen = false;
    try {
      ink?.unmount();
      leave();
    } catch {
      // The terminal is gone, as after a hang-up, but the run can still be kept.
    }
    beforeExit?.();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    // Ctrl-C in an editor that leaves the terminal as it is reaches us too, and was meant for the editor.
    if (loans > 0 && (signal === "SIGINT" || signal === "SIGQUIT")) return;
    process.exit(128 + constants.signals[signal]);
  };
  // Restoring a terminal that is gone fails too, which must not end the process before the run is kept.
  const onHangUp = (): void => void (isOpen && onSignal("SIGHUP"));
  return new Promise<void>((resolve, reject) => {
    enter();
    process.on("exit", restore).on("SIGTSTP", suspend).on("uncaughtException", reject);
    for (const signal of SIGNALS) process.on(signal, onSignal);
    process.stdout.on("resize", resize).on("error", onHangUp);
    process.stdin.on("end", onHangUp).on("error", onHangUp);
    draw(INK_OPTIONS)
      .then((drawn) => {
        ink = drawn;
        store.subscribe(() => store.hasQuit && setImmediate(() => drawn.unmount()));
        return drawn.waitUntilExit();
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
