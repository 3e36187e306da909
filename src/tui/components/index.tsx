import { type Instance, render } from "ink";
import type { ReactElement } from "react";
import type { Controller } from "../controller.js";
import type { Picker } from "../picker.js";
import { DebuggerScreen } from "./DebuggerScreen.js";
import { PickerScreen } from "./PickerScreen.js";

/** In debug mode Ink hands over each whole frame at once, without throttling, and whether or not CI is set. */
function draw(screen: ReactElement, stdout: NodeJS.WriteStream): Instance {
  return render(screen, { stdout, debug: true, exitOnCtrlC: false, patchConsole: false });
}

export function drawDebugger(controller: Controller, stdout: NodeJS.WriteStream): Instance {
  return draw(<DebuggerScreen controller={controller} />, stdout);
}

export function drawPicker(picker: Picker, stdout: NodeJS.WriteStream): Instance {
  return draw(<PickerScreen picker={picker} />, stdout);
}
