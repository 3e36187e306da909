// What the screen shows, beyond the run itself: focus, selection, zoom, the panel and the message line.
import type { Debugger } from "../debugger/index.js";
import type { Step } from "../engine/index.js";
import { checkProgram } from "../protocol/index.js";
import type { Diagnostic } from "../support/index.js";
import type { PaneName } from "./layout.js";
import { Look } from "./look.js";
import type { Selection } from "./pane-view.js";
import type { Highlight, Rows } from "./panes/pane.js";
import type { Line } from "./text.js";

export interface Panel {
  readonly title: string;
  readonly note?: Line;
  readonly rows?: Rows;
  readonly isText?: boolean;
  /** The row that is selected at first. */
  readonly follow?: number;
  /** It stays open while the cursor travels, so that one can go from row to row. */
  readonly outlastsTravel?: boolean;
  /** The command that shows the same subject the other way. */
  readonly alternative?: string;
  /** The steps of a choice that is put to the user. */
  readonly choices?: readonly Step[];
  /** The command that waits for a yes. */
  readonly confirms?: string;
  /** Stays on the message line while nothing else needs it. */
  readonly message?: Message;
}

interface Message {
  readonly text: string;
  readonly tone: "plain" | "notice" | "error";
}

/** How the cursor came to be where it is. */
export type Motion = "none" | "stepped" | "rewound" | "travelled";

const SEARCHES = ["search", "find", "match"] as const;

/** Which way `search` and `find` go, or that the rows of the focused pane are searched. */
interface Search {
  readonly command: (typeof SEARCHES)[number];
  readonly text: string;
}

type Place = Readonly<Pick<View, "focus" | "zoomed" | "selection">>;

export class View {
  readonly look = new Look();
  focus: PaneName;
  zoomed = false;
  selection: Selection | null = null;
  panel: Panel | null = null;
  highlight: Highlight | null = null;
  message: Message | null = null;
  /** What a long command is doing. */
  progress: string | null = null;
  sourceChanged = false;
  lastSearch: Search | null = null;
  /** Whether the last command was a search, or went on with one. */
  isSearching = false;
  motion: Motion = "none";
  hasMouse = true;
  /** Where the focus was before the panel, or a pane that is zoomed for a while, took it. */
  private trail: Place[] = [];

  constructor(private readonly home: PaneName) {
    this.focus = home;
  }

  /** Whether there is something that esc, q and ctrl-c would close. */
  get hasOverlay(): boolean {
    return this.zoomed || this.panel !== null;
  }

  get shownMessage(): Message | null {
    return this.message ?? this.panel?.message ?? null;
  }

  /** Remembers the command line if it is a search. */
  noteSearch(line: string): void {
    const [, word = "", text = ""] = /^(\S+)\s*(.*)$/s.exec(line) ?? [];
    const command = SEARCHES.find((name) => name === word.toLowerCase());
    if (command && text !== "") this.lastSearch = { command, text };
    this.isSearching = command !== undefined || word === "again";
  }

  /** Closes the topmost of the zoom, the panel and the selection. */
  close(): void {
    if (this.zoomed && this.focus !== "panel") this.goBack();
    else if (this.panel) this.closePanel();
    else {
      this.selection = null;
      this.look.message = null;
    }
  }

  focusOn(pane: PaneName): void {
    this.focus = pane;
    this.selection = null;
    this.trail = [];
  }

  /** Zooms a pane for a while. One such visit takes the place of another, but a message opens on top. */
  visit(pane: PaneName): void {
    if (this.trail.length === 0 || this.focus === "panel" || pane === "message") this.trail.push(this.place);
    this.place = { focus: pane, zoomed: true, selection: null };
  }

  /** Ends a visit or a zoom. */
  goBack(): void {
    const selection = this.selection && { ...this.selection, line: 0 };
    this.place = this.trail.pop() ?? { focus: this.focus, zoomed: false, selection };
  }

  showPanel(panel: Panel, zoomed = false): void {
    this.closePanel();
    this.panel = panel;
    this.trail.push(this.place);
    this.place = { focus: "panel", zoomed, selection: null };
  }

  closePanel(): void {
    this.trail = this.trail.filter(({ focus }) => focus !== "panel");
    if (this.focus === "panel")
      this.place = this.trail.pop() ?? { focus: this.home, zoomed: false, selection: null };
    this.panel = null;
    this.highlight = null;
  }

  /** The state has changed, so every pane follows the run again. */
  follow(): void {
    if (this.focus !== "panel") this.selection = null;
    this.look.message = null;
    this.trail = this.trail.map((place) => ({ ...place, selection: null }));
  }

  private get place(): Place {
    return { focus: this.focus, zoomed: this.zoomed, selection: this.selection };
  }

  private set place(place: Place) {
    Object.assign(this, place);
  }
}

const warningsByRun = new WeakMap<Debugger, readonly Diagnostic[]>();

/** An ill-typed program still runs, so here the static check only warns. */
export function warningsOf(run: Debugger): readonly Diagnostic[] {
  const { program, recordings } = run.system;
  const warnings = warningsByRun.get(run) ?? [
    ...(recordings ? [] : checkProgram(program)),
    ...program.warnings,
  ];
  warningsByRun.set(run, warnings);
  return warnings;
}
