// Where each pane goes. Sizes depend on the terminal and the program, not on the state, so nothing jumps about.
export const PANE_NAMES = [
  "processes",
  "monitors",
  "steps",
  "rule",
  "global",
  "queue",
  "log",
  "chart",
  "source",
  "message",
  "problems",
] as const;

/** The panel holds an answer or a question, across the bottom of the screen. */
export type PaneName = (typeof PANE_NAMES)[number] | "panel";

interface Slot {
  readonly pane: PaneName;
  /** Lines of content, without borders. */
  readonly height: number;
}

export interface Column {
  /** With its borders. */
  readonly width: number;
  readonly slots: readonly Slot[];
}

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** What decides which panes there are. */
export interface Subject {
  readonly terminal: Size;
  readonly processes: number;
  readonly notation: boolean;
  /** Recorded traffic leads with the chart. It has monitors to show only if a protocol is laid over it. */
  readonly traffic: "none" | "unchecked" | "checked" | "records";
}

type Weights = (readonly [PaneName, number])[];

/** Below this there is room for one pane only. */
const SMALLEST = { columns: 50, rows: 9 };
const CHART_FROM = { columns: 120, rows: 40 };
const SOURCE_FROM = 150;
const TALL_FROM = 30;
const RULE_PANE_FROM = 46;
const STEPS_AND_LOG_FROM = 16;

export function singlePane(pane: PaneName, { columns, rows }: Size): Column[] {
  return [{ width: columns, slots: [{ pane, height: Math.max(0, rows - 2) }] }];
}

export function isCramped({ columns, rows }: Size): boolean {
  return columns < SMALLEST.columns || rows < SMALLEST.rows;
}

/** Shares the rows out by weight; panes in a column share their borders. */
function column(width: number, rows: number, weights: Weights): Column {
  let left = rows - weights.length - 1;
  let weightLeft = weights.reduce((sum, [, weight]) => sum + weight, 0);
  const slots = weights.map(([pane, weight]) => {
    const height = Math.max(1, Math.round((left * weight) / weightLeft));
    left -= height;
    weightLeft -= weight;
    return { pane, height };
  });
  return { width, slots };
}

/** Shares the width out; the last column has what is left. */
function columnsOf({ columns, rows }: Size, parts: readonly (readonly [share: number, Weights])[]): Column[] {
  let left = columns;
  return parts.map(([share, weights], index) => {
    const width = index === parts.length - 1 ? left : Math.round(columns * share);
    left -= width;
    return column(width, rows, weights);
  });
}

// biome-ignore format: a table
function arrangeTraffic(size: Size, { traffic }: Subject): Column[] {
  const chart: Weights = [["chart", 1]];
  // A trace record that is refused never becomes a message, so there the problem is the subject.
  const beside: Weights = traffic === "records" ? [["problems", 4], ["message", 5]] : [["message", 7], ["problems", 3]];
  const protocol: Weights = [["monitors", 3], ["global", 4]];
  if (traffic !== "unchecked" && size.columns >= SOURCE_FROM) return columnsOf(size, [[0.42, chart], [0.3, beside], [0, protocol]]);
  const isTall = traffic !== "unchecked" && size.rows >= TALL_FROM;
  return columnsOf(size, [[0.54, chart], [0, isTall ? [...beside, ...protocol] : beside]]);
}

// biome-ignore format: a table
export function arrange(size: Size, subject: Subject): Column[] {
  if (subject.traffic !== "none") return arrangeTraffic(size, subject);
  const { terminal, notation } = subject;
  const roles = Math.max(2, Math.min(5, subject.processes));
  const isTall = size.rows >= TALL_FROM;
  const hasChart = size.columns >= SOURCE_FROM || (size.columns >= CHART_FROM.columns && terminal.rows >= CHART_FROM.rows);
  const left: Weights = [["processes", isTall ? 3 * roles + 1 : 2 * roles], ["monitors", isTall ? 2 * roles + 1 : roles]];
  const right: Weights = [["global", 7], ["queue", isTall ? 6 : 5]];
  const third: Weights = [["chart", 4], [size.columns >= SOURCE_FROM ? "source" : "log", 3]];
  if (size.rows >= STEPS_AND_LOG_FROM) {
    left.push(["steps", isTall ? 6 : 3]);
    if (!hasChart || size.columns >= SOURCE_FROM) right.push(["log", isTall ? 6 : 4]);
  }
  if (size.rows >= (notation ? TALL_FROM : RULE_PANE_FROM)) left.push(["rule", 11]);
  if (!hasChart) return columnsOf(size, [[0.53, left], [0, right]]);
  return columnsOf(size, [[0.325, left], [0.31, right], [0, third]]);
}
