// Where the arrow and page keys lead within a pane.
import { type PaneView, type Selection, wrapRow } from "./pane-view.js";
import type { Typesetter } from "./text.js";

export const MOVES = ["up", "down", "page-up", "page-down", "first", "last"] as const;

const TOP: Selection = { row: 0, line: 0 };

export function movedSelection(
  typesetter: Typesetter,
  { content, room, selection }: PaneView,
  move: (typeof MOVES)[number],
): Selection {
  const last = Math.max(0, content.rows.length - 1);
  const heightOf = (index: number): number => {
    const row = content.rows.at(index);
    return row ? wrapRow(typesetter, row, room).length : 0;
  };
  const scrolled = ({ row, line }: Selection, distance: number): Selection => {
    line += distance;
    while (line < 0 && row > 0) line += heightOf(--row);
    while (row < last && line >= heightOf(row)) line -= heightOf(row++);
    return { row, line: Math.max(0, line) };
  };
  const bottom = content.isText
    ? scrolled({ row: last, line: heightOf(last) }, -room.height)
    : { row: last, line: 0 };
  if (move === "first" || move === "last") return move === "first" ? TOP : bottom;
  const distance = (move.endsWith("up") ? -1 : 1) * (move.startsWith("page") ? room.height : 1);
  if (content.isText) {
    const next = scrolled(selection ?? TOP, distance);
    return (next.row - bottom.row || next.line - bottom.line) > 0 ? bottom : next;
  }
  const from = Math.min(last, selection?.row ?? content.follow);
  // A row that is taller than the pane is read through before the selection moves on.
  const line = Math.max(0, Math.min(heightOf(from) - room.height, (selection?.line ?? 0) + distance));
  if (selection && line !== selection.line) return { row: from, line };
  // The first press only shows where the selection starts.
  const row = Math.max(0, Math.min(last, from + (selection || move.startsWith("page") ? distance : 0)));
  return selection?.row === row ? selection : { row, line: 0 };
}
