// Where things go in the SVG. Its font is monospaced, so that widths are known without the viewer's fonts.
import stringWidth from "string-width";
import { type Chart, type Lane, type Row, remarksOf } from "./chart.js";

export const FONT_SIZE = 13;
export const SMALL_FONT_SIZE = 11;
export const LINE = 17;
export const MARGIN = 24;
export const PADDING = 12;

export function textWidth(text: string, size = FONT_SIZE): number {
  return Math.ceil(stringWidth(text) * size * 0.61);
}

export function boxWidth(lines: readonly string[]): number {
  return Math.max(...lines.map((line) => textWidth(line))) + 2 * PADDING;
}

export function headWidth({ role, process, session }: Lane): number {
  return Math.max(84, boxWidth([role, process, session]));
}

export function rowHeight(row: Row): number {
  if (row.kind === "note") return row.lines.length * LINE + 24;
  return (row.kind === "receipt" ? 20 : 34) + (remarksOf(row.kind, row.message) ? 14 : 0);
}

/** The x of each lifeline, as far left as the text allows, and the width that they need. */
export function placeLanes({ lanes, rows }: Chart): { readonly xs: number[]; readonly width: number } {
  // Lane -1 and the one after the last are the margins.
  const needs = Array.from({ length: lanes.length + 1 }, (): [from: number, room: number][] => []);
  const need = (a: number, b: number, room: number): void => {
    needs[Math.max(a, b)]?.push([Math.min(a, b), room]);
  };
  const heads = lanes.map(headWidth);
  for (let lane = 0; lane <= lanes.length; lane++) {
    const gap = lane === 0 || lane === lanes.length ? 0 : MARGIN;
    need(lane - 1, lane, ((heads[lane - 1] ?? 0) + (heads[lane] ?? 0)) / 2 + gap);
  }
  for (const row of rows) {
    if (row.kind === "note") {
      for (const side of [-1, 1]) need(row.lane, row.lane + side, boxWidth(row.lines) / 2 + PADDING);
      continue;
    }
    const { from, to, label } = row.message;
    const remarks = textWidth(remarksOf(row.kind, row.message), SMALL_FONT_SIZE);
    need(from.lane, to.lane, Math.max(textWidth(label), remarks) + 3 * PADDING);
  }
  const xs: number[] = [];
  for (const lane of needs)
    xs.push(Math.ceil(Math.max(...lane.map(([from, room]) => (xs[from] ?? MARGIN) + room))));
  return { width: (xs.pop() as number) + MARGIN, xs };
}
