import type { Cell } from "./keys.js";
import { paneBox } from "./pane-view.js";
import type { Screen } from "./screen.js";
import { movedSelection } from "./scrolling.js";
import { eventAtColumn } from "./timeline-bar.js";

const ROWS_A_NOTCH = 3;

/**
 * A click selects a row, and a second one does what enter would. The wheel moves through the pane under the
 * pointer. Gives the command to run, if there is one.
 */
export function applyMouse(screen: Screen, name: string, at: Cell): string | undefined {
  const { view, typesetter, page, size, shell } = screen;
  if (at.row === page.timelineRow) {
    const event = eventAtColumn(shell.run, size.columns, at.column);
    if (name !== "click") return `goto ${name === "wheel-up" ? "-1" : "+1"}`;
    return event === undefined ? undefined : `goto ${event}`;
  }
  const pane = page.paneAt(at);
  if (!pane) return undefined;
  if (name === "click") {
    const clicked = paneBox(typesetter, pane).clicks[at.row - pane.corner.row - 1];
    if (clicked && !pane.content.isText && pane.room.focused && pane.selection?.row === clicked.row)
      return "act";
    if (!pane.room.focused) view.focusOn(pane.name);
    // Some panes list more once they have the focus, and then the rows are others.
    const isSame = screen.page.focused?.content.rows.length === pane.content.rows.length;
    if (clicked && isSame && !pane.content.isText) view.selection = clicked;
    return undefined;
  }
  if (!pane.room.focused) view.focusOn(pane.name);
  const focused = screen.page.focused ?? pane;
  let { selection } = focused;
  for (let notch = 0; notch < ROWS_A_NOTCH; notch++)
    selection = movedSelection(typesetter, { ...focused, selection }, name === "wheel-up" ? "up" : "down");
  view.selection = selection;
  return undefined;
}
