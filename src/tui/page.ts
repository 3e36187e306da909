// What the debugger shows now: which panes there are, where, and what is in each.

import type { Debugger, Shell } from "../debugger/index.js";
import { recordingOf } from "../history/index.js";
import { problemLines, statusLine, watchLines } from "./bars.js";
import type { Cell } from "./keys.js";
import {
  arrange,
  type Column,
  isCramped,
  type PaneName,
  type Size,
  type Subject,
  singlePane,
} from "./layout.js";
import { CHROME_WIDTH, type PaneView, wrapRow } from "./pane-view.js";
import { chartPane } from "./panes/chart.js";
import { globalPane } from "./panes/global.js";
import { slicesPane } from "./panes/instances.js";
import { logPane } from "./panes/log.js";
import { messagePane } from "./panes/message.js";
import { monitorsPane } from "./panes/monitors.js";
import type { Content, Pane, Room, Rows, Scene } from "./panes/pane.js";
import { problemsPane } from "./panes/problems.js";
import { processesPane } from "./panes/processes.js";
import { queuePane } from "./panes/queue.js";
import { sourcePane } from "./panes/source.js";
import { inspectorPane, stepRows, stepsPane } from "./panes/steps.js";
import type { Prompt } from "./prompt.js";
import type { Typesetter } from "./text.js";
import { timelineLine } from "./timeline-bar.js";
import type { Panel, View } from "./view.js";

const PANES: Record<Exclude<PaneName, "rule" | "panel">, Pane> = {
  processes: processesPane,
  monitors: monitorsPane,
  steps: stepsPane,
  global(scene, room) {
    const recording = recordingOf(scene.run.system);
    return recording ? slicesPane(scene, room, recording) : globalPane(scene, room);
  },
  queue: queuePane,
  log: logPane,
  chart: chartPane,
  source: sourcePane,
  message: messagePane,
  problems: problemsPane,
};

/** The header and the footer. */
const BARS = 2;

/** The main panes keep at least this many rows above a panel. */
const ROWS_ABOVE_PANEL = 9;

export interface PlacedPane extends PaneView {
  readonly name: PaneName;
  /** The corner of its top border. */
  readonly corner: Cell;
}

function trafficOf({ system }: Debugger): Subject["traffic"] {
  const recording = recordingOf(system);
  if (!recording) return system.recordings ? "records" : "none";
  return recording.protocol === null ? "unchecked" : "checked";
}

export function firstFocus(shell: Shell): PaneName {
  return shell.isOpen && trafficOf(shell.run) !== "none" ? "chart" : "steps";
}

export class Page {
  /** The problems, the watches, the message and the timeline, between the panes and the footer. */
  readonly notes: readonly string[];
  readonly timelineRow: number | null;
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
    const { panel, zoomed, focus, look } = view;
    const isLow = size.rows < 16;
    const traffic = trafficOf(scene.run);
    const hasProblemLines = !panel && traffic === "none";
    this.notes = [
      ...(hasProblemLines
        ? problemLines(scene, typesetter, columns, isLow ? 1 : size.rows < 30 ? 3 : 5)
        : []),
      ...typesetter.wrap(statusLine(scene, view, prompt), columns, view.shownMessage && !isLow ? 3 : 1, 3),
      ...(isLow
        ? []
        : [
            ...watchLines(scene, typesetter, columns),
            timelineLine(scene.run, view.motion, typesetter, columns),
          ]),
    ];
    this.timelineRow = isLow ? null : size.rows - 2;
    const rows = size.rows - BARS - this.notes.length;
    const panelRows = panel
      ? Math.min(this.heightOf(panel, columns, rows), Math.floor(0.6 * rows), rows - ROWS_ABOVE_PANEL)
      : 0;
    const subject = {
      terminal: size,
      processes: scene.run.system.sites.length,
      notation: look.notation,
      traffic,
    };
    const main = arrange({ columns, rows: rows - Math.max(0, panelRows) }, subject);
    this.order = [
      ...main.flatMap(({ slots }) => slots.map(({ pane }) => pane)),
      ...(panel ? (["panel"] as const) : []),
    ];
    const isAlone = zoomed || isCramped({ columns, rows }) || (panel !== null && panelRows < 3);
    this.bands = isAlone
      ? [this.place(singlePane(focus, { columns, rows }), 1)]
      : [
          this.place(main, 1),
          ...(panel
            ? [this.place(singlePane("panel", { columns, rows: panelRows }), 1 + rows - panelRows)]
            : []),
        ];
  }

  /** Undefined if the terminal has become too small to show it. */
  get focused(): PlacedPane | undefined {
    return this.paneNamed(this.view.focus);
  }

  paneNamed(wanted: PaneName): PlacedPane | undefined {
    return this.bands.flat(2).find(({ name }) => name === wanted);
  }

  /** A pane's rows with nothing cut for want of width, to search them. */
  wholeRows({ name, room, content }: PlacedPane): Rows {
    const { rows } = this.contentOf(name, {
      ...this.roomOf(room.width + CHROME_WIDTH, room.height, true),
      isWhole: true,
    });
    return rows.length === content.rows.length ? rows : content.rows;
  }

  paneAt({ column, row }: Cell): PlacedPane | undefined {
    return this.bands.flat(2).find(({ corner, room }) => {
      const [across, down] = [column - corner.column, row - corner.row];
      return across >= 0 && across < room.width + CHROME_WIDTH && down >= 0 && down <= room.height;
    });
  }

  private roomOf(width: number, height: number, focused: boolean): Room {
    const {
      typesetter,
      view: { zoomed, look },
    } = this;
    return { width: Math.max(1, width - CHROME_WIDTH), height, focused, zoomed, typesetter, look };
  }

  /** With its borders, and counted no further than `most`. */
  private heightOf(panel: Panel, columns: number, most: number): number {
    const room = { ...this.roomOf(columns, most, true), zoomed: false };
    const { rows } = this.panelContent(panel, room);
    let height = 2;
    for (let index = 0; index < rows.length && height < most; index++)
      height += wrapRow(this.typesetter, rows.at(index) ?? { line: [] }, room).length;
    return height;
  }

  private place(columns: readonly Column[], top: number): PlacedPane[][] {
    const { view } = this;
    let column = 0;
    return columns.map(({ width, slots }) => {
      let row = top;
      const panes = slots.map(({ pane: name, height }, index): PlacedPane => {
        const room = this.roomOf(width, height, name === view.focus);
        const content = this.contentOf(name, room);
        // In a list to pick from, what enter would do shows from the start.
        const first = name === "panel" && content.follow >= 0 && content.rows.at(content.follow)?.command;
        const selection = room.focused
          ? (view.selection ?? (first ? { row: content.follow, line: 0 } : null))
          : null;
        // Every row of an answer is a cause.
        const highlight = name === "panel" && view.highlight?.kind === "past" ? null : view.highlight;
        const corner = { column, row };
        row += height + 1;
        const ends = { isFirst: index === 0, isLast: index === slots.length - 1 };
        return { name, corner, content, room, selection, highlight, ...ends };
      });
      column += width;
      return panes;
    });
  }

  private panelContent({ title, note, rows = [], choices, isText, follow = 0 }: Panel, room: Room): Content {
    return { title, note, rows: choices ? stepRows(this.scene.run, choices, room) : rows, follow, isText };
  }

  private contentOf(name: PaneName, room: Room): Content {
    const { scene, view } = this;
    if (name === "panel") return this.panelContent(view.panel ?? { title: "" }, room);
    if (name !== "rule") return PANES[name](scene, room);
    const steps = view.panel?.choices ?? scene.steps;
    const isPicking = view.focus === (view.panel?.choices ? "panel" : "steps");
    return inspectorPane(scene, steps[isPicking ? (view.selection?.row ?? 0) : 0]);
  }
}
