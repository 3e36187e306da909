// Turns a pane's content into the lines of its box: the rows in view, the gutter and the borders.
import { guidesBelow } from "../debugger/index.js";
import type { Content, Highlight, Room, Row } from "./panes/pane.js";
import { type Line, lineWidth, type Piece, restyled, type Typesetter, textOfPiece } from "./text.js";
import { hasStyles, theme } from "./theme.js";

export interface Selection {
  readonly row: number;
  /** How far a row that is taller than its pane is scrolled. */
  readonly line: number;
  /** How many lines are above it. A click sets this, so that the row stays under the pointer. */
  readonly above?: number;
}

export interface PaneView {
  readonly content: Content;
  readonly room: Pick<Room, "width" | "height" | "focused" | "zoomed">;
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

const LINES_BELOW = 6;
const WRAPPED_LINES = 2;

export function wrapRow(typesetter: Typesetter, row: Row, room: PaneView["room"], line = row.line): string[] {
  const most = room.zoomed && row.guides === undefined ? Number.POSITIVE_INFINITY : (row.lines ?? 1);
  const indent =
    row.guides === undefined ? row.indent : ([`${guidesBelow(row.guides)}  `, theme.dim] as const);
  return [
    ...typesetter.wrap(line, room.width, most, indent),
    ...(row.below ?? []).flatMap((below) => typesetter.wrap(below, room.width, LINES_BELOW, 2)),
  ];
}

function gutterOf(row: Row, highlight: Highlight | null, isSelected: boolean): Piece {
  const mark: Piece | null = !highlight?.marks(row)
    ? null
    : highlight.kind === "future"
      ? ["↶", theme.bad]
      : ["●", theme.notice];
  if (isSelected && !(mark && hasStyles)) return ["▌", theme.cursor];
  return mark ?? (row.changed ? ["▸", theme.cursor] : " ");
}

/** A deep tree is moved left, by as much as the row to keep in view needs, and each row says how far. */
function withGuides({ guides, line }: Row, shift: number): Line {
  if (guides === undefined) return line;
  const levels = shift > 0 ? `‹${Math.ceil(Math.min(shift, guides.length) / 2)}`.padEnd(4) : "";
  return [[levels, theme.notice], [guides.slice(shift), theme.dim], ...line];
}

function withAside(typesetter: Typesetter, line: Line, { asides = [] }: Row, width: number): Line {
  const room = asides.length > 0 ? width - typesetter.widthOf(line) - 1 : 0;
  const aside = asides.map((text) => typesetter.safe(text)).find((text) => lineWidth([text]) + 2 <= room);
  return aside ? [...line, " ".repeat(room - lineWidth([aside])), [aside, theme.dim]] : line;
}

/** A row that wraps has its aside on its last line, which is painted and filled out already. */
function endingInAside(typesetter: Typesetter, painted: string, row: Row): string {
  const text = painted.trimEnd();
  const room = painted.length - text.length;
  return text + typesetter.fit(withAside(typesetter, [], row, room), room);
}

/** Faint text stays faint: a terminal ends bold and faint with one code, so the two cannot be nested. */
function emphasised(line: Line): Line {
  return line.map((piece) =>
    typeof piece === "string" || !piece[1] ? [textOfPiece(piece), theme.strong] : piece,
  );
}

function withLines(row: Row, least: number): Row {
  return least > (row.lines ?? 1) ? { ...row, lines: least, indent: row.indent ?? 2 } : row;
}

/** The rows that wrap into a pane's spare lines rather than lose their ends: those just changed, then the last. */
function rowsToWrap(
  typesetter: Typesetter,
  { content: { rows }, room }: PaneView,
  height: number,
): Set<number> {
  const all =
    rows.length < height ? Array.from({ length: rows.length }, (_, index) => rows.at(index) as Row) : [];
  const heightOf = (row: Row): number => wrapRow(typesetter, row, room, withGuides(row, 0)).length;
  const heights = all.map(heightOf);
  let spare = height - heights.reduce((sum, own) => sum + own, 0);
  const wrapped = new Set<number>();
  const wanting = [...all.entries()]
    .reverse()
    .sort(([, a], [, b]) => Number(b.changed ?? 0) - Number(a.changed ?? 0));
  for (const [index, row] of wanting) {
    const extra = spare > 0 ? heightOf(withLines(row, WRAPPED_LINES)) - (heights[index] as number) : 0;
    if (extra > 0) wrapped.add(index);
    spare -= extra;
  }
  return wrapped;
}

function rowLines(
  typesetter: Typesetter,
  view: PaneView,
  index: number,
  shift: number,
  least: number,
): string[] {
  const { content, room, selection, highlight } = view;
  const row = withLines(content.rows.at(index) as Row, least);
  const isSelected = selection?.row === index && !content.isText;
  const line = withAside(typesetter, withGuides(row, shift), row, room.width);
  const styled = isSelected ? restyled(line, undefined) : row.changed ? emphasised(line) : line;
  const mark = typesetter.fit([gutterOf(row, highlight, isSelected)], 1);
  const shifted =
    shift > 0 && row.guides !== undefined ? { ...row, guides: `    ${row.guides.slice(shift)}` } : row;
  const lines = wrapRow(typesetter, shifted, room, styled);
  const own = row.below ? wrapRow(typesetter, { ...shifted, below: [] }, room, styled).length : lines.length;
  if (own > 1) lines[own - 1] = endingInAside(typesetter, lines[own - 1] as string, row);
  return lines.map(
    (text, at) => (at === 0 ? mark : " ") + (isSelected && at < own ? theme.selected(text) : text),
  );
}

interface ShownLine {
  readonly text: string;
  readonly row: number;
}

/** The rows around the one to keep in view, and whether any are hidden above or below. */
function visibleLines(
  typesetter: Typesetter,
  view: PaneView,
  height: number,
): { lines: ShownLine[]; above: boolean; below: boolean } {
  const { rows, follow, isText } = view.content;
  if (rows.length === 0 || height <= 0) return { lines: [], above: false, below: false };
  const anchor = Math.max(0, Math.min(rows.length - 1, view.selection?.row ?? follow));
  const excess = (rows.at(anchor)?.guides?.length ?? 0) - Math.floor(view.room.width / 3);
  const shift = excess > 0 ? 2 * Math.ceil(excess / 2) + 4 : 0;
  const wrapped = rowsToWrap(typesetter, view, height);
  const linesAt = (row: number): ShownLine[] =>
    rowLines(typesetter, view, row, shift, wrapped.has(row) ? WRAPPED_LINES : 1).map((text) => ({
      text,
      row,
    }));
  const skipped = view.selection?.line ?? 0;
  const own = linesAt(anchor).slice(skipped);
  let before: ShownLine[] = [];
  let after: ShownLine[] = [];
  let [first, last] = [anchor, anchor];
  const spare = Math.max(0, height - own.length);
  const growDown = (wanted: number): void => {
    while (after.length < wanted && last < rows.length - 1) after = [...after, ...linesAt(++last)];
  };
  const share = isText ? spare : Math.max(0, spare - (view.selection?.above ?? Math.ceil(spare / 2)));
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
  /** For each line of the body, the selection that a click on it makes. */
  readonly clicks: readonly (Selection | undefined)[];
}

function topBorder(typesetter: Typesetter, { content, room, isFirst }: PaneView): string {
  const inner = room.width + 1;
  const title: Line = [
    room.focused ? [`[${content.title}]`, theme.cursor] : [` ${content.title} `, theme.strong],
  ];
  const note: Line = content.note ? [" ", ...content.note, " "] : [];
  const rule = "─".repeat(Math.max(1, inner - typesetter.widthOf([...title, ...note])));
  const corner = (text: string): string => theme.dim(typesetter.safe(text));
  return (
    corner(isFirst ? "╭" : "├") +
    typesetter.fit([...title, [rule, theme.dim], ...note], inner) +
    corner(isFirst ? "╮" : "┤")
  );
}

export function paneBox(typesetter: Typesetter, view: PaneView): PaneBox {
  const { content, room, isLast } = view;
  const inner = room.width + 1;
  const edge = (text: string): string => theme.dim(typesetter.safe(text));
  const pinned = (line: Line | undefined): string[] =>
    line && room.height > 2 ? [typesetter.fit([" ", ...line], inner)] : [];
  const [header, footer] = [pinned(content.header), pinned(content.footer)];
  const height = room.height - header.length - footer.length;
  const { lines, above, below } = visibleLines(typesetter, view, height);
  const blank = Array.from({ length: Math.max(0, height - lines.length) }, () => "");
  const body = [...header, ...lines.map(({ text }) => text), ...blank, ...footer].map((line) =>
    line.trimEnd(),
  );
  const side = edge("│");
  const right = body.map((_, at) =>
    above && at === header.length ? edge("↑") : below && at === header.length + height - 1 ? edge("↓") : side,
  );
  const clicks = lines.map(({ row }) => ({ row, line: 0, above: lines.findIndex((one) => one.row === row) }));
  return {
    top: topBorder(typesetter, view),
    left: body.map(() => side),
    body,
    right,
    bottom: isLast ? edge(`╰${"─".repeat(inner)}╯`) : null,
    clicks: [...header.map(() => undefined), ...clicks],
  };
}
