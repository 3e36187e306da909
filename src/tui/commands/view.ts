// Commands that change what the screen shows, and leave the run alone.
import { type Command, CommandError, oneOf } from "../../debugger/index.js";
import { placeOf } from "../../support/index.js";
import { helpRows } from "../help.js";
import { PANE_NAMES } from "../layout.js";
import type { Screen } from "../screen.js";
import { MOVES, movedSelection } from "../scrolling.js";
import { theme } from "../theme.js";
import { warningsOf } from "../view.js";
import { currentRow } from "./rows.js";

function select(screen: Screen, text: string): void {
  const move = oneOf(text, MOVES, "the move");
  const { view, typesetter } = screen;
  // A low terminal has no room for some panes.
  if (!screen.page.focused) view.focusOn("processes");
  const pane = screen.page.focused;
  if (pane) view.selection = movedSelection(typesetter, pane, move);
}

function focusPane({ page: { order }, view }: Screen, text: string): void {
  const word = oneOf(text, ["next", "previous", ...PANE_NAMES], "the pane");
  if (word === "next" || word === "previous") {
    const index = order.indexOf(view.focus);
    view.focusOn(order.at(word === "next" ? (index + 1) % order.length : Math.max(0, index) - 1) ?? "steps");
  } else if (order.includes(word)) view.focusOn(word);
  else view.visit(word);
}

function zoom({ view, page }: Screen, text: string): void {
  const pane = text === "" ? view.focus : oneOf(text, PANE_NAMES, "the pane");
  if (pane !== view.focus || (!view.zoomed && !page.focused)) view.visit(pane);
  else if (!view.zoomed) view.zoomed = true;
  else if (pane === "panel") view.zoomed = false;
  else view.goBack();
}

function fold(screen: Screen): void {
  const row = currentRow(screen);
  if (!row?.fold)
    throw new CommandError("select a branch of the global type, or of a message's JSON, to fold it");
  screen.view.look.folds.set(row.fold.key, !row.fold.isOpen);
}

function listWarnings({ shell, view }: Screen): void {
  const warnings = warningsOf(shell.run);
  if (warnings.length === 0) throw new CommandError("the static check has no warnings");
  const rows = warnings.map(({ span, message, hint }) => ({
    line: [
      [`${placeOf(span).replace(/^.*[\\/]/, "")} `, theme.dim] as const,
      hint ? `${message}; ${hint}` : message,
    ],
    at: placeOf(span),
    lines: 8,
    indent: 2,
  }));
  view.showPanel({
    title: shell.run.system.program.main.rejection ? "Why the protocol is rejected" : "Warnings",
    rows,
  });
}

export function viewCommands(screen: Screen): Command[] {
  const { view, prompt } = screen;
  return [
    {
      name: "pane",
      forms: [["pane NAME|next|previous", "gives a pane the focus"]],
      execute: (_, text) => focusPane(screen, text),
      completions: () => PANE_NAMES,
    },
    {
      name: "select",
      forms: [["select MOVE", `moves the selection: ${MOVES.join(", ")}`]],
      execute: (_, text) => select(screen, text),
      completions: () => MOVES,
    },
    {
      name: "zoom",
      forms: [["zoom [NAME]", "shows one pane on the full screen, or goes back"]],
      execute: (_, text) => zoom(screen, text),
      completions: () => PANE_NAMES,
    },
    {
      name: "close",
      forms: [["close", "closes the panel, the zoom or the selection"]],
      execute: () => view.close(),
    },
    {
      name: "warnings",
      forms: [["warnings", "lists the static check's warnings"]],
      execute: () => listWarnings(screen),
    },
    {
      name: "prompt",
      forms: [["prompt [TEXT]", "opens the command line with that text"]],
      execute: (_, text) => prompt.open(text === "" ? "" : `${text} `),
    },
    {
      name: "help",
      forms: [["help", "lists the keys, symbols and commands"]],
      execute: () =>
        view.focus === "panel" && view.panel?.title === "Help"
          ? view.closePanel()
          : view.showPanel(
              { title: "Help", rows: helpRows(screen.commands, screen.typesetter), isText: true },
              true,
            ),
    },
    { name: "fold", forms: [["fold", "folds or unfolds the selected branch"]], execute: () => fold(screen) },
  ];
}
