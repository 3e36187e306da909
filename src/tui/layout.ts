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
] as const;

/** The panel holds an answer or a question, across the bottom of the screen. */
export type PaneName = (typeof PANE_NAMES)[number] | "panel";

export interface Slot {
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

/** Below this there is room for one pane only. */
const SMALLEST = { columns: 50, rows: 9 };
const THIRD_COLUMN_FROM = 150;
const RULE_PANE_FROM = 32;
const STEPS_AND_LOG_FROM = 16;

export function singlePane(pane: PaneName, { columns, rows }: Size): Column[] {
  return [{ width: columns, slots: [{ pane, height: Math.max(0, rows - 2) }] }];
}

export function isCramped({ columns, rows }: Size): boolean {
  return columns < SMALLEST.columns || rows < SMALLEST.rows;
}

/** Shares the rows out by weight; panes in a column share their borders. */
function column(width: number, rows: number, weights: readonly (readonly [PaneName, number])[]): Column {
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

export function arrange({ columns, rows }: Size, processes: number): Column[] {
  const roles = Math.max(2, Math.min(5, processes));
  const roomy = rows >= RULE_PANE_FROM;
  const lower = rows >= STEPS_AND_LOG_FROM;
  const left: [PaneName, number][] = [
    ["processes", roomy ? 2 * roles + 1 : Math.max(4, roles + 1)],
    ["monitors", roomy ? 3 * roles : 2 * roles],
  ];
  const right: [PaneName, number][] = [
    ["global", 7],
    ["queue", roomy ? 6 : 5],
  ];
  if (lower) {
    left.push(["steps", roomy ? 6 : Math.max(4, 10 - 2 * roles)]);
    right.push(["log", roomy ? 6 : 4]);
  }
  if (roomy) left.push(["rule", 13]);
  if (columns < THIRD_COLUMN_FROM) {
    const width = Math.round(columns * 0.53);
    return [column(width, rows, left), column(columns - width, rows, right)];
  }
  const [first, second] = [Math.round(columns * 0.38), Math.round(columns * 0.28)];
  const third = column(columns - first - second, rows, [
    ["chart", 1],
    ["source", 1],
  ]);
  return [column(first, rows, left), column(second, rows, right), third];
}
