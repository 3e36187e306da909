import { type Instance, type RenderOptions, render } from "ink";
import type { Controller } from "../controller.js";
import type { Picker } from "../picker.js";
import { DebuggerScreen } from "./DebuggerScreen.js";
import { PickerScreen } from "./PickerScreen.js";

export function drawDebugger(controller: Controller, options: RenderOptions): Instance {
  return render(<DebuggerScreen controller={controller} />, options);
}

export function drawPicker(picker: Picker, options: RenderOptions): Instance {
  return render(<PickerScreen picker={picker} />, options);
}
