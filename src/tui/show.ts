import { writeSync } from "node:fs";
import type { Shell } from "../debugger/index.js";
import { escapeControls } from "../support/index.js";
import { Controller } from "./controller.js";
import { keepWatch } from "./keeping.js";
import { type Choice, Picker } from "./picker.js";
import { takeTerminal, terminalSize } from "./terminal.js";
import { warningsOf } from "./view.js";

export interface ScreenOptions {
  readonly ascii: boolean;
  /** The first message: a remark, or what went wrong while the file was opened. */
  readonly notice?: string;
  readonly complaint?: string;
}

export function showDebugger(shell: Shell, { ascii, notice, complaint }: ScreenOptions): Promise<void> {
  const controller = new Controller(shell, terminalSize(), ascii);
  const [warning] = warningsOf(shell.run);
  const text =
    complaint ?? [notice, warning && `warning: ${warning.message} (! lists all)`].filter(Boolean).join("; ");
  if (text) controller.view.message = { text, tone: complaint ? "error" : "notice" };
  const stopWatch = keepWatch(controller);
  return takeTerminal(controller, {
    draw: async (options) => (await import("./components/index.js")).drawDebugger(controller, options),
    beforeExit() {
      const failure = stopWatch();
      if (failure) writeSync(2, `rmp-tui: ${escapeControls(failure)}\n`);
    },
  });
}

/** The index of the entry that the user picks, or null if they quit. */
export async function pick(
  title: string,
  choices: readonly Choice[],
  { ascii }: ScreenOptions,
): Promise<number | null> {
  const picker = new Picker(title, choices, terminalSize(), ascii);
  await takeTerminal(picker, {
    draw: async (options) => (await import("./components/index.js")).drawPicker(picker, options),
  });
  return picker.picked;
}
