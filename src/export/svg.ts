import type { Configuration } from "../engine/index.js";
import { type Chart, type ChartMessage, chartOf, hasSeveralSessions, remarksOf } from "./chart.js";
import {
  boxWidth,
  FONT_SIZE,
  headWidth,
  LINE,
  MARGIN,
  PADDING,
  placeLanes,
  rowHeight,
  SMALL_FONT_SIZE,
  textWidth,
} from "./layout.js";
import type { Note } from "./note.js";
import { FORWARD, INK, MARKED, MUTED, PROBLEM, roleColour } from "./palette.js";
import { arrow, caption, diamond, element, type Point, text, withTooltip, xml } from "./shapes.js";

/** Keeps an ordinary chart under the 32,767 pixels that common rasterisers allow. */
const MOST_ACTIONS = 1000;
const TITLE_SIZE = 17;
const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
const CENTRED = { "text-anchor": "middle" };

export function* svgOf(configuration: Configuration, title?: string): Generator<string> {
  const chart = chartOf(configuration, MOST_ACTIONS, title);
  const { xs, width: lanesWidth } = placeLanes(chart);
  const subtitles = [chart.summary, ...chart.omissions];
  const widths = [textWidth(chart.title, TITLE_SIZE), ...subtitles.map((line) => textWidth(line))];
  const width = Math.max(lanesWidth, Math.max(...widths) + 2 * MARGIN);
  const top = 56 + subtitles.length * LINE;
  const headHeight = hasSeveralSessions(chart) ? 58 : 44;
  const { lines, labels, bottom } = drawRows(chart, xs, top + headHeight + 4);
  const height = bottom + headHeight + MARGIN;
  yield `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="${FONTS}" font-size="${FONT_SIZE}" xml:space="preserve">\n`;
  const parts = [
    element("title", {}, xml(chart.title)),
    // A ground of its own keeps it legible in a dark viewer.
    element("rect", { width, height, rx: 8, fill: "#fff" }),
    text(chart.title, { x: MARGIN, y: 34 }, INK, { "font-size": TITLE_SIZE, "font-weight": "bold" }),
    ...subtitles.map((line, at) => text(line, { x: MARGIN, y: 54 + at * LINE }, at === 0 ? MUTED : MARKED)),
    ...drawLanes(chart, xs, [top, bottom], headHeight),
    ...lines,
    ...labels,
  ];
  for (const part of parts) yield `${part}\n`;
  yield "</svg>\n";
}

function drawLanes(
  chart: Chart,
  xs: readonly number[],
  [top, bottom]: [number, number],
  height: number,
): string[] {
  return chart.lanes.map((lane, index) => {
    const x = xs[index] as number;
    const fill = roleColour(lane.colour);
    const width = headWidth(lane);
    const details = hasSeveralSessions(chart) ? [lane.process, lane.session] : [lane.process];
    const head = (y: number): string =>
      element("rect", { x: x - width / 2, y, width, height, rx: 6, fill }) +
      text(lane.role, { x, y: y + 19 }, "#fff", { ...CENTRED, "font-weight": "bold" }) +
      details
        .map((line, at) =>
          text(line, { x, y: y + 35 + 14 * at }, "#fff", { ...CENTRED, "font-size": SMALL_FONT_SIZE }),
        )
        .join("");
    const lifeline = { x1: x, y1: top, x2: x, y2: bottom, stroke: fill, "stroke-width": 2, opacity: 0.35 };
    return element("line", lifeline) + head(top) + head(bottom);
  });
}

/** Labels come apart from lines so that they can be drawn over all of them. */
function drawRows(
  chart: Chart,
  xs: readonly number[],
  top: number,
): { readonly lines: string[]; readonly labels: string[]; readonly bottom: number } {
  const lines: string[] = [];
  const labels: string[] = [];
  const starts = new Map<ChartMessage, Point>();
  const colourOf = (lane: number): string => roleColour(chart.lanes[lane]?.colour ?? 0);
  let y = top;
  for (const row of chart.rows) {
    if (row.kind === "note") labels.push(drawNote(row, { x: xs[row.lane] as number, y }, colourOf(row.lane)));
    else {
      const { kind, message } = row;
      const { from, to, inFlight, tooltip } = message;
      const level = y + (kind === "receipt" ? 12 : 26);
      const start = starts.get(message) ?? { x: xs[from.lane] as number, y: level };
      const end = { x: xs[to.lane] as number, y: level };
      const side = end.x > start.x ? 1 : -1;
      const colour = from.marked || to.marked ? MARKED : FORWARD;
      const remark = (x: number, towards: number): string =>
        caption(
          remarksOf(kind, message),
          { x: x + towards * PADDING, y: level + 15 },
          towards,
          MUTED,
          SMALL_FONT_SIZE,
        );
      starts.set(message, start);
      // The head stops before a mark, which would hide it.
      const tip = { x: end.x - (to.marked ? side * 7 : 0), y: level };
      if (inFlight) lines.push(arrow(start, { x: end.x - side * 18, y: level }, colour, true));
      else if (kind !== "send") lines.push(withTooltip(tooltip, arrow(start, tip, colour, false)));
      if (kind === "receipt") labels.push(remark(end.x, -side));
      else {
        const label = caption(message.label, { x: start.x + side * PADDING, y: level - 7 }, side, INK);
        const dot = element("circle", { cx: start.x, cy: level, r: 3.5, fill: colourOf(from.lane) });
        labels.push(
          withTooltip(tooltip, label + remark(start.x, side) + (from.marked ? diamond(start, MARKED) : dot)),
        );
      }
      if (kind !== "send" && to.marked) labels.push(diamond(end, MARKED));
    }
    y += rowHeight(row);
  }
  return { lines, labels, bottom: y + PADDING };
}

function drawNote({ lines, tooltip, isProblem }: Note, { x, y }: Point, colour: string): string {
  const width = boxWidth(lines);
  const box = { x: x - width / 2, y: y + 8, width, height: lines.length * LINE + 10, rx: 5 };
  const paint = isProblem
    ? { fill: "#fef2f2", stroke: PROBLEM, "stroke-width": 1.5 }
    : { fill: "#f8fafc", stroke: colour, "stroke-width": 1 };
  const texts = lines.map((line, at) =>
    text(line, { x, y: y + 26 + at * LINE }, isProblem ? PROBLEM : INK, CENTRED),
  );
  return withTooltip(tooltip, element("rect", { ...box, ...paint }) + texts.join(""));
}
