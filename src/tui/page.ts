// What the debugger shows now: which panes there are, how large, and what is in each.

import { messageLine, problemLines } from "./bars.js";
import { arrange, type Column, isCramped, type PaneName, type Size, singlePane } from "./layout.js";
import { CHROME_WIDTH, type PaneView } from "./pane-view.js";
import { chartPane } from "./panes/chart.js";
import { globalPane } from "./panes/global.js";
import { logPane } from "./panes/log.js";
import { monitorsPane } from "./panes/monitors.js";
import { type Content, holdsAction, type Pane, type Room, type Scene } from "./panes/pane.js";
import { processesPane } from "./panes/processes.js";
import { queuePane } from "./panes/queue.js";
import { sourcePane } from "./panes/source.js";
import { inspectorPane, stepsPane } from "./panes/steps.js";
import type { Prompt } from "./prompt.js";
import type { Typesetter } from "./text.js";
import type { View } from "./view.js";

const PANES: Record<Exclude<PaneName, "rule" | "panel">, Pane> = {
  processes: processesPane,
  monitors: monitorsPane,
  steps: stepsPane,
  global: globalPane,
  queue: queuePane,
  log: logPane,
  chart: chartPane,
  source: sourcePane,
};

/** The header and the footer. */
const BARS = 2;

/** The four main panes keep at least this many rows above a panel. */
const ROWS_ABOVE_PANEL = 9;

export interface PlacedPane extends PaneView {
  readonly name: PaneName;
}

export class Page {
  /** The problems and the message, between the panes and the footer. */
  readonly notes: readonly string[];
  /** Bands from top to bottom, each of columns from left to right. */
  readonly bands: readonly (readonly (readonly PlacedPane[])[])[];
  /** The panes that tab goes through. */
  readonly order: readonly PaneName[];

  constructor(
    private readonly scene: Scene,
    private readonly view: View,
    prompt: Prompt,
    size: Size,
    private readonly typesetter: Typesetter,
  ) {
    const { columns } = size;
    const { panel, zoomed, focus } = view;
    const isLow = size.rows < 16;
    this.notes = [
      ...(panel ? [] : problemLines(scene, typesetter, columns, isLow ? 1 : size.rows < 30 ? 3 : 5)),
      ...typesetter.wrap(messageLine(scene, view, prompt), columns, view.shownMessage && !isLow ? 3 : 1, 3),
    ];
    const rows = size.rows - BARS - this.notes.length;
    const wanted =
      panel?.rows
        .slice(0, rows)
        .reduce(
          (sum, row) => sum + typesetter.wrap(row.line, columns - CHROME_WIDTH, row.lines ?? 1).length,
          2,
        ) ?? 0;
    const panelRows = Math.min(wanted, Math.floor(rows / 2), rows - ROWS_ABOVE_PANEL);
    const main = arrange({ columns, rows: rows - Math.max(0, panelRows) }, scene.run.system.sites.length);
    this.order = [
      ...main.flatMap(({ slots }) => slots.map(({ pane }) => pane)),
      ...(panel ? (["panel"] as const) : []),
    ];
    const isAlone = zoomed || isCramped({ columns, rows }) || (panel !== null && panelRows < 3);
    const bands = isAlone
      ? [singlePane(focus, { columns, rows })]
      : [main, ...(panel ? [singlePane("panel", { columns, rows: panelRows })] : [])];
    this.bands = bands.map((band) => band.map((column) => this.fill(column)));
  }

  /** Undefined if the terminal has become too small to show it. */
  get focused(): PlacedPane | undefined {
    return this.bands.flat(2).find(({ name }) => name === this.view.focus);
  }

  private fill({ width, slots }: Column): PlacedPane[] {
    const { view, typesetter } = this;
    return slots.map(({ pane: name, height }, index) => {
      const focused = name === view.focus;
      const room = {
        width: Math.max(1, width - CHROME_WIDTH),
        height,
        focused,
        zoomed: view.zoomed,
        typesetter,
      };
      const content = this.contentOf(name, room);
      // In a list to pick from, what enter would do shows from the start.
      const row = name === "panel" ? (view.panel?.rows.findIndex(({ command }) => command) ?? -1) : -1;
      const selection = focused ? (view.selection ?? (row < 0 ? null : { row, line: 0 })) : null;
      return {
        name,
        content,
        room,
        selection,
        highlight: view.highlight,
        isFirst: index === 0,
        isLast: index === slots.length - 1,
      };
    });
  }

  private contentOf(name: PaneName, room: Room): Content {
    const { scene, view } = this;
    if (name === "panel") {
      const { title = "", rows = [] } = view.panel ?? {};
      return {
        title,
        rows,
        follow: 0,
        isText: !rows.some((row) => row.command || holdsAction(row)),
      };
    }
    if (name !== "rule") return PANES[name](scene, room);
    const steps = view.panel?.choices ?? scene.steps;
    const isPicking = view.focus === (view.panel?.choices ? "panel" : "steps");
    return inspectorPane(scene, steps[isPicking ? (view.selection?.row ?? 0) : 0]);
  }
}
