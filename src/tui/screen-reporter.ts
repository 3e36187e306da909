import { basename } from "node:path";
import { type ListLine, type Reporter, textOfLine } from "../debugger/index.js";
import { stringifyJson } from "../support/index.js";
import { firstOf, type Highlight, holdsAction, type Row } from "./panes/pane.js";
import { theme } from "./theme.js";
import type { Panel, View } from "./view.js";
import { answerPanel, pastPanel } from "./why-panel.js";

const STATE_LINES = 5000;

/** What a command had to say, kept until it ends, so that the view changes once. */
export class ScreenReporter implements Reporter {
  private said: string[] = [];
  private isWarning = false;
  private hasFoundRun = false;
  private panel: Panel | null = null;
  private highlight: Highlight | null = null;

  readonly result: Reporter["result"] = (result) => {
    this.hasFoundRun = result.kind === "explored" && "steps" in result.verdict;
  };

  readonly say = (text: string): void => {
    this.said.push(text);
  };

  /** The strip above the footer shows them. */
  readonly watched = (): void => {};

  readonly warn = (text: string): void => {
    this.said.push(text);
    this.isWarning = true;
  };

  readonly list: Reporter["list"] = (title, lines) => {
    const rows = lines.map(rowOf);
    const follow = Math.max(
      0,
      rows.findIndex(({ command }) => command),
    );
    this.panel = { title, rows, follow, isText: !rows.some((row) => row.command || holdsAction(row)) };
  };

  readonly state: Reporter["state"] = (state) => {
    this.list?.("State", firstOf(stringifyJson(state, 1).split("\n"), STATE_LINES));
  };

  readonly answer: Reporter["answer"] = (answer, run) => {
    ({ panel: this.panel, highlight: this.highlight } = answerPanel(answer, run));
  };

  readonly past: Reporter["past"] = (past, run) => {
    ({ panel: this.panel, highlight: this.highlight } = pastPanel(past, run));
  };

  readonly choose: Reporter["choose"] = (steps) => {
    const title = steps[0]?.accepts ? "Choose the partners" : `${steps[0]?.actor.name} must choose`;
    this.panel = { title, choices: steps };
  };

  get isAsking(): boolean {
    return this.panel?.choices !== undefined;
  }

  showIn(view: View, hasProblem: boolean): void {
    if (this.said.length > 0)
      view.message = { text: this.said.join("; "), tone: this.isWarning ? "notice" : "plain" };
    // A bad run is on the screen already: its steps are in the log, and its problem is under the panes.
    if (this.panel && !(this.hasFoundRun && hasProblem)) {
      view.showPanel(this.panel);
      view.highlight = this.highlight;
    }
    this.clear();
  }

  clear(): void {
    this.said = [];
    this.isWarning = false;
    this.hasFoundRun = false;
    this.panel = null;
    this.highlight = null;
  }
}

function rowOf(line: ListLine): Row {
  const { action, command, isDetail, at } =
    typeof line === "string" ? ({} as Exclude<ListLine, string>) : line;
  // The folder of a place would crowd out what is there.
  const shown = textOfLine(line, basename);
  return {
    line: [[shown, isDetail ? theme.dim : undefined]],
    target: action,
    at: at?.place,
    command,
    lines: isDetail ? 1 : 4,
    indent: 4,
  };
}
