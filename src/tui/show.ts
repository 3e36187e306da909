import { writeSync } from "node:fs";
import type { Shell } from "../debugger/index.js";
import { escapeControls } from "../support/index.js";
import { Controller } from "./controller.js";
import { keepWatch } from "./keeping.js";
import { type Choice, Picker } from "./picker.js";
import { takeTerminal, terminalSize } from "./terminal.js";
import { warningsOf } from "./view.js";

export interface Feeding {
  readonly isBusy: boolean;
  say(text: string, tone: "notice" | "error"): void;
}

export interface ScreenOptions {
  readonly ascii: boolean;
  readonly mouse?: boolean;
  /** The first message: a remark, or what went wrong while the file was opened. */
  readonly notice?: string;
  readonly complaint?: string;
  /** Begun as if it had been typed. */
  readonly command?: string;
  /** Called once, for a source that goes on giving while the screen is open. */
  readonly feed?: (screen: Feeding) => void;
}

function wantsMouse(flag = true): boolean {
  return flag && !/^(?:0|off|no|false)$/i.test(process.env.RMP_MOUSE ?? "");
}

export function showDebugger(
  shell: Shell,
  { ascii, mouse, notice, complaint, command, feed }: ScreenOptions,
): Promise<void> {
  const controller = new Controller(shell, terminalSize(), ascii);
  controller.view.hasMouse = wantsMouse(mouse);
  const [warning] = shell.run.system.program.main.rejection ? [] : warningsOf(shell.run);
  const text =
    complaint ?? [notice, warning && `warning: ${warning.message} (! lists all)`].filter(Boolean).join("; ");
  if (text) controller.view.message = { text, tone: complaint ? "error" : "notice" };
  feed?.({
    get isBusy() {
      return controller.isBusy;
    },
    say(said, tone) {
      controller.view.message = { text: said, tone };
      controller.changed();
    },
  });
  if (command) controller.start(command);
  const stopWatch = keepWatch(controller);
  return takeTerminal(controller, {
    mouse: controller.view.hasMouse,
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
  { ascii, mouse }: ScreenOptions,
): Promise<number | null> {
  const picker = new Picker(title, choices, terminalSize(), ascii);
  await takeTerminal(picker, {
    mouse: wantsMouse(mouse),
    draw: async (options) => (await import("./components/index.js")).drawPicker(picker, options),
  });
  return picker.picked;
}
