// Commands that change what the screen shows, and leave the run alone.
import { type Command, oneOf } from "../debugger/commands/command.js";
import { CommandError } from "../debugger/task.js";
import { placeOf } from "../syntax/source.js";
import type { Controller } from "./controller.js";
import { helpRows } from "./help.js";
import { PANE_NAMES } from "./layout.js";
import { wrapRow } from "./pane-view.js";
import { theme } from "./theme.js";
import { warningsOf } from "./view.js";

const MOVES = ["up", "down", "page-up", "page-down", "first", "last"] as const;

function select({ frame, view, typesetter }: Controller, text: string): void {
  const move = oneOf(text, MOVES, "the move");
  const pane = frame.focused;
  if (!pane) throw new CommandError("no pane has the focus; tab gives it to one");
  const { content, room, selection } = pane;
  const last = content.rows.length - 1;
  const distance = {
    up: -1,
    down: 1,
    "page-up": -room.height,
    "page-down": room.height,
    first: -last - 1,
    last: last + 1,
  }[move];
  const from = Math.min(last, selection?.row ?? content.follow);
  const row = content.rows.at(from);
  // A row that is taller than the pane is read through before the selection moves on.
  const hidden = row && selection ? Math.max(0, wrapRow(typesetter, row, room).length - room.height) : 0;
  const line = Math.max(0, Math.min(hidden, (selection?.line ?? 0) + distance));
  if (selection && line !== selection.line && move !== "first" && move !== "last")
    view.selection = { row: from, line };
  // The first press only shows where the selection starts.
  else
    view.selection = {
      row: Math.max(0, Math.min(last, from + (selection || Math.abs(distance) > 1 ? distance : 0))),
      line: 0,
    };
}

function focusPane({ frame: { order }, view }: Controller, text: string): void {
  const word = oneOf(text, ["next", "previous", ...PANE_NAMES], "the pane");
  if (word === "next" || word === "previous") {
    const index = order.indexOf(view.focus) + (word === "next" ? 1 : order.length - 1);
    view.focusOn(order[index % order.length] ?? "steps");
  } else if (order.includes(word)) view.focusOn(word);
  else view.visit(word, true);
}

function zoom({ view, frame }: Controller, text: string): void {
  const pane = text === "" ? view.focus : oneOf(text, PANE_NAMES, "the pane");
  if (pane !== view.focus || (!view.zoomed && !frame.focused)) view.visit(pane, true);
  else if (!view.zoomed) view.zoomed = true;
  else if (pane === "panel") view.zoomed = false;
  else view.goBack();
}

function close({ view }: Controller): void {
  if (view.panel) view.closePanel();
  else if (view.zoomed) view.goBack();
  else view.selection = null;
}

function listWarnings({ shell, view }: Controller): void {
  const warnings = warningsOf(shell.run);
  if (warnings.length === 0) throw new CommandError("the static check has no warnings");
  const rows = warnings.map(({ span, message, hint }) => ({
    line: [
      [`${placeOf(span).replace(/^.*[\\/]/, "")} `, theme.dim] as const,
      hint ? `${message}; ${hint}` : message,
    ],
    lines: 4,
    indent: 2,
  }));
  view.showPanel({ title: "Warnings", rows });
}

export function viewCommands(screen: Controller): Command[] {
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
      execute: () => close(screen),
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
        view.panel?.title === "Help"
          ? view.closePanel()
          : view.showPanel({ title: "Help", rows: helpRows(screen.commands) }, true),
    },
    { name: "quit", forms: [["quit", "leaves the debugger"]], execute: () => screen.quit() },
  ];
}
