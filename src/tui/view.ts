// What the screen shows, beyond the run itself: focus, selection, zoom, the panel and the message line.
import type { Debugger } from "../debugger/index.js";
import type { Step } from "../engine/index.js";
import { checkProgram } from "../protocol/index.js";
import type { Diagnostic } from "../support/index.js";
import type { PaneName } from "./layout.js";
import type { Selection } from "./pane-view.js";
import type { Highlight, Row } from "./panes/pane.js";

export interface Panel {
  readonly title: string;
  readonly rows: readonly Row[];
  /** The steps of a choice that is put to the user. */
  readonly choices?: readonly Step[];
  /** The command that waits for a yes. */
  readonly confirms?: string;
  /** Stays on the message line while nothing else needs it. */
  readonly message?: Message;
}

export interface Message {
  readonly text: string;
  readonly tone: "plain" | "notice" | "error";
}

type Place = Readonly<Pick<View, "focus" | "zoomed" | "selection">>;

const FIRST_PLACE: Place = { focus: "steps", zoomed: false, selection: null };

export class View {
  focus: PaneName = FIRST_PLACE.focus;
  zoomed = false;
  selection: Selection | null = null;
  panel: Panel | null = null;
  highlight: Highlight | null = null;
  message: Message | null = null;
  /** What a long command is doing. */
  progress: string | null = null;
  sourceChanged = false;
  lastSearch: string | null = null;
  /** Where the focus was before the panel, or a pane that is zoomed for a while, took it. */
  private trail: Place[] = [];

  get shownMessage(): Message | null {
    return this.message ?? this.panel?.message ?? null;
  }

  focusOn(pane: PaneName): void {
    this.focus = pane;
    this.selection = null;
    this.trail = [];
  }

  /** Zooms a pane for a while. One such visit takes the place of another. */
  visit(pane: PaneName): void {
    if (this.trail.length === 0 || this.focus === "panel") this.trail.push(this.place);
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
    if (this.focus === "panel") this.place = this.trail.pop() ?? FIRST_PLACE;
    this.panel = null;
    this.highlight = null;
  }

  /** The state has changed, so every pane follows the run again. */
  follow(): void {
    this.selection = null;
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
