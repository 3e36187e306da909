// What the screen shows, beyond the run itself: focus, selection, zoom, the panel and the message line.
import type { Debugger } from "../debugger/debugger.js";
import type { Step } from "../engine/step.js";
import type { Diagnostic } from "../syntax/diagnostics.js";
import { checkProgram } from "../types/check/index.js";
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
}

export interface Message {
  readonly text: string;
  readonly tone: "plain" | "notice" | "error";
}

export class View {
  focus: PaneName = "steps";
  zoomed = false;
  selection: Selection | null = null;
  panel: Panel | null = null;
  highlight: Highlight | null = null;
  message: Message | null = null;
  /** What a long command is doing. */
  progress: string | null = null;
  sourceChanged = false;
  lastSearch: string | null = null;
  /** Where the focus was before the panel, or a pane that is not in the layout, took it. */
  private home: {
    readonly focus: PaneName;
    readonly zoomed: boolean;
    readonly selection: Selection | null;
  } | null = null;

  focusOn(pane: PaneName): void {
    this.focus = pane;
    this.selection = null;
    this.home = null;
  }

  /** Goes to a pane for a while. */
  visit(pane: PaneName, zoomed: boolean): void {
    this.home ??= { focus: this.focus, zoomed: this.zoomed, selection: this.selection };
    this.focus = pane;
    this.zoomed = zoomed;
    this.selection = null;
  }

  /** Ends a visit or a zoom. */
  goBack(): void {
    Object.assign(
      this,
      this.home ?? { zoomed: false, selection: this.selection && { ...this.selection, line: 0 } },
    );
    this.home = null;
  }

  showPanel(panel: Panel, zoomed = false): void {
    this.panel = panel;
    this.visit("panel", zoomed);
  }

  closePanel(): void {
    if (this.focus === "panel") this.goBack();
    this.panel = null;
    this.highlight = null;
  }

  /** The state has changed, so every pane follows the run again. */
  follow(): void {
    this.selection = null;
    this.home &&= { ...this.home, selection: null };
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
