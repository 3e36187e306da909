import { basename } from "node:path";
import { type ListLine, type Reporter, type Shell, textOfLine } from "../debugger/index.js";
import { stringifyJson } from "../support/index.js";
import { firstOf, type Row } from "./panes/pane.js";
import { stepRows } from "./panes/steps.js";
import { theme } from "./theme.js";
import type { Panel, View } from "./view.js";

const LISTED_CHOICES = 1000;
const STATE_LINES = 5000;

/** What a command had to say, kept until it ends, so that the view changes once. */
export class ScreenReporter implements Reporter {
  private said: string[] = [];
  private isWarning = false;
  private panel: Panel | null = null;
  private lasts: Parameters<NonNullable<Reporter["highlight"]>>[0] | null = null;

  constructor(private readonly shell: Shell) {}

  readonly say = (text: string): void => {
    this.said.push(text);
  };

  readonly warn = (text: string): void => {
    this.said.push(text);
    this.isWarning = true;
  };

  readonly list: Reporter["list"] = (title, lines) => {
    this.panel = { title, rows: lines.map(rowOf) };
  };

  readonly state: Reporter["state"] = (state) => {
    this.list?.("State", firstOf(stringifyJson(state, 1).split("\n"), STATE_LINES));
  };

  readonly highlight: Reporter["highlight"] = (lasts) => {
    this.lasts = lasts;
  };

  readonly choose: Reporter["choose"] = (steps) => {
    const choices = steps.slice(0, LISTED_CHOICES);
    const rows = stepRows(this.shell.run, choices, 60);
    const title = steps[0]?.accepts ? "Choose the partners" : `${steps[0]?.actor.name} must choose`;
    this.panel = { title, rows: choices.map((_, index) => rows.at(index) as Row), choices };
  };

  get isAsking(): boolean {
    return this.panel?.choices !== undefined;
  }

  showIn(view: View): void {
    if (this.said.length > 0)
      view.message = { text: this.said.join("; "), tone: this.isWarning ? "notice" : "plain" };
    if (this.panel) {
      view.showPanel(this.panel);
      view.highlight = this.lasts && { kind: "past", cut: this.lasts };
    }
    this.clear();
  }

  clear(): void {
    this.said = [];
    this.isWarning = false;
    this.panel = null;
    this.lasts = null;
  }
}

function rowOf(line: ListLine): Row {
  const { action, command, isDetail } = typeof line === "string" ? ({} as Exclude<ListLine, string>) : line;
  // The folder of a place would crowd out what is there.
  const shown = textOfLine(line, basename);
  return {
    line: [[shown, isDetail ? theme.dim : undefined]],
    actionName: action,
    command,
    lines: isDetail ? 1 : 4,
    indent: 4,
  };
}
