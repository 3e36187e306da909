// The whole debugger screen as text: the bars, and the panes between them.
import { headerLine } from "./bars.js";
import type { Controller } from "./controller.js";
import { hintLine, promptLine } from "./footer.js";
import type { Frame } from "./frame.js";
import { paneLines } from "./pane-view.js";

interface Page {
  readonly top: string;
  readonly bands: Frame["bands"];
  readonly bottom: string;
}

export function pageOf({ scene, frame, view, prompt, typesetter, size: { columns } }: Controller): Page {
  const footer =
    prompt.text === null
      ? hintLine(scene, view, frame.focused, typesetter, columns)
      : promptLine(prompt, typesetter, columns);
  const top = headerLine(scene, view, typesetter, columns);
  return { top, bands: frame.bands, bottom: [...frame.notes, footer].join("\n") };
}

/** What `DebuggerScreen` draws, without Ink. It is on the terminal while Ink loads, which is a third of start-up. */
export function pageText(controller: Controller): string {
  const { top, bands, bottom } = pageOf(controller);
  const middle = bands.flatMap((band) => {
    const columns = band.map((panes) => panes.flatMap((pane) => paneLines(controller.typesetter, pane)));
    return (columns[0] ?? []).map((_, row) => columns.map((lines) => lines[row]).join(""));
  });
  return [top, ...middle, bottom].join("\n");
}
