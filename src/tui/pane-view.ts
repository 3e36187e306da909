// Turns a pane's content into the lines of its box: the rows in view, the gutter and the borders.
import { isInFuture, isInPast } from "../reversal/index.js";
import type { Content, Highlight, Room, Row } from "./panes/pane.js";
import type { Line, Piece, Typesetter } from "./text.js";
import { hasStyles, theme } from "./theme.js";

export interface Selection {
  readonly row: number;
  /** How far a row that is taller than its pane is scrolled. */
  readonly line: number;
}

export interface PaneView {
  readonly content: Content;
  readonly room: Room;
  /** Null while the pane just follows the run. */
  readonly selection: Selection | null;
  readonly highlight: Highlight | null;
  readonly isFirst: boolean;
  readonly isLast: boolean;
}

export function selectedIn(pane: PaneView | undefined): Row | undefined {
  return pane?.selection && !pane.content.isText ? pane.content.rows.at(pane.selection.row) : undefined;
}

/** Two borders and the gutter. */
export const CHROME_WIDTH = 3;

export function wrapRow(typesetter: Typesetter, row: Row, room: Room, line = row.line): string[] {
  return typesetter.wrap(
    line,
    room.width,
    room.zoomed ? Number.POSITIVE_INFINITY : (row.lines ?? 1),
    row.indent,
  );
}

function gutterOf({ action, changed }: Row, highlight: Highlight | null): Piece {
  if (action && highlight?.kind === "future" && isInFuture(highlight.cut, action)) return ["↶", theme.bad];
  if (action && highlight?.kind === "past" && isInPast(highlight.cut, action)) return ["●", theme.notice];
  return changed ? ["▸", theme.cursor] : " ";
}

function rowLines(
  typesetter: Typesetter,
  { content, room, selection, highlight }: PaneView,
  row: Row,
  index: number,
): string[] {
  const isSelected = selection?.row === index && !content.isText;
  const gutter = gutterOf(row, highlight);
  const plain = row.line.map((piece) => (typeof piece === "string" ? piece : piece[0]));
  const isLit = gutter[0] === "↶" || gutter[0] === "●";
  const line: Line = isSelected
    ? plain
    : isLit
      ? plain.map((text) => [text, typeof gutter === "string" ? undefined : gutter[1]])
      : row.line;
  const emphasis = isSelected ? theme.selected : row.changed ? theme.strong : (text: string): string => text;
  const mark = typesetter.fit([isSelected && !(isLit && hasStyles) ? ["▌", theme.cursor] : gutter], 1);
  return wrapRow(typesetter, row, room, line).map((text, at) => (at === 0 ? mark : " ") + emphasis(text));
}

/** The rows around the one to keep in view, and whether any are hidden above or below. */
function visibleLines(
  typesetter: Typesetter,
  view: PaneView,
  height: number,
): { lines: string[]; above: boolean; below: boolean } {
  const { rows, follow } = view.content;
  if (rows.length === 0 || height <= 0) return { lines: [], above: false, below: false };
  const anchor = Math.max(0, Math.min(rows.length - 1, view.selection?.row ?? follow));
  const linesAt = (index: number): string[] => rowLines(typesetter, view, rows.at(index) as Row, index);
  const skipped = view.selection?.line ?? 0;
  const own = linesAt(anchor).slice(skipped);
  let before: string[] = [];
  let after: string[] = [];
  let [first, last] = [anchor, anchor];
  const spare = Math.max(0, height - own.length);
  const growDown = (wanted: number): void => {
    while (after.length < wanted && last < rows.length - 1) after = [...after, ...linesAt(++last)];
  };
  const share = view.content.isText ? spare : Math.floor(spare / 2);
  growDown(share);
  const roomAbove = skipped > 0 ? 0 : spare - Math.min(after.length, share);
  while (before.length < roomAbove && first > 0) before = [...linesAt(--first), ...before];
  const shownAbove = before.slice(Math.max(0, before.length - roomAbove));
  growDown(spare - shownAbove.length);
  const lines = [...shownAbove, ...own, ...after];
  return {
    lines: lines.slice(0, height),
    above: first > 0 || skipped > 0 || shownAbove.length < before.length,
    below: last < rows.length - 1 || lines.length > height,
  };
}

/** A pane's box in parts. The body is not filled out, since Ink pays for every cell that it is given. */
export interface PaneBox {
  readonly top: string;
  readonly left: readonly string[];
  readonly body: readonly string[];
  readonly right: readonly string[];
  /** Panes in a column share their borders, so only the last has one. */
  readonly bottom: string | null;
}

export function paneBox(typesetter: Typesetter, view: PaneView): PaneBox {
  const { content, room, isFirst, isLast } = view;
  const inner = room.width + 1;
  const edge = (text: string): string => theme.dim(typesetter.safe(text));
  const pinned = (line: Line | undefined): string[] =>
    line && room.height > 2 ? [typesetter.fit([" ", ...line], inner)] : [];
  const [header, footer] = [pinned(content.header), pinned(content.footer)];
  const height = room.height - header.length - footer.length;
  const { lines, above, below } = visibleLines(typesetter, view, height);
  const blank = Array.from({ length: Math.max(0, height - lines.length) }, () => "");
  const body = [...header, ...lines, ...blank, ...footer].map((line) => line.trimEnd());
  const side = edge("│");
  const right = body.map((_, at) =>
    above && at === header.length ? edge("↑") : below && at === header.length + height - 1 ? edge("↓") : side,
  );
  const title: Line = [
    room.focused ? [`[${content.title}]`, theme.cursor] : [` ${content.title} `, theme.strong],
  ];
  const note: Line = content.note ? [" ", ...content.note, " "] : [];
  const rule = "─".repeat(Math.max(1, inner - typesetter.widthOf([...title, ...note])));
  const top =
    edge(isFirst ? "╭" : "├") +
    typesetter.fit([...title, [rule, theme.dim], ...note], inner) +
    edge(isFirst ? "╮" : "┤");
  return {
    top,
    left: body.map(() => side),
    body,
    right,
    bottom: isLast ? edge(`╰${"─".repeat(inner)}╯`) : null,
  };
}
