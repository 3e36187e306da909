// Commands for what lies outside the screen: the editor, the clipboard, the mouse and the shell.
import { type Command, CommandError, execute, oneOf, type Task } from "../../debugger/index.js";
import { allThreads, placeOfCode } from "../../engine/index.js";
import { atOf } from "../../history/index.js";
import { count, isFile, onDisk } from "../../support/index.js";
import { runEditor } from "../editor.js";
import { sourceStamp } from "../keeping.js";
import { messageText } from "../panes/message.js";
import { shownMessage } from "../panes/pane.js";
import { filePlace } from "../places.js";
import type { Screen } from "../screen.js";
import type { Terminal } from "../store.js";
import { plainText } from "../text.js";
import { currentRow, selectedRow } from "./rows.js";

function terminalOf({ terminal }: Screen): Terminal {
  if (!terminal) throw new CommandError("there is no terminal");
  return terminal;
}

/** The selected row's place; with none, that of the problem, the recorded message or the thread that moved. */
function placeToEdit(screen: Screen): string {
  const { scene, view } = screen;
  const { outcome, move, run } = scene;
  const row = view.focus === "source" ? currentRow(screen) : selectedRow(screen);
  const message = row?.message ?? (row && view.focus !== "message" ? null : shownMessage(scene, view));
  if (row?.at) return row.at;
  if (message?.kind === "message") return atOf(message);
  const action = row?.action ?? (view.focus === "message" || row ? message : null);
  if (action) return placeOfCode(action.code);
  const mover = allThreads(run.configuration).find(
    ({ location }) => location === (row?.step ?? move?.step)?.actor,
  );
  return (
    outcome.problems[0]?.at ??
    (mover ? placeOfCode(mover.code) : `${run.system.program.module.source.path}:1`)
  );
}

function* edit(screen: Screen): Task {
  const { shell } = screen;
  const place = filePlace(placeToEdit(screen));
  if (!place || !isFile(onDisk(place.path)))
    throw new CommandError(`${place?.path ?? "its source"} is not a file on this disk`);
  const stamp = sourceStamp(shell.run);
  const failure = terminalOf(screen).lend(() => runEditor({ ...place, path: onDisk(place.path) }));
  if (sourceStamp(shell.run) !== stamp) yield* execute(shell, "reload");
  else if (failure) throw new CommandError(failure);
  else shell.say("the source is as it was");
}

function copy(screen: Screen): void {
  const { scene, view, shell } = screen;
  const row = selectedRow(screen);
  const isOfMessage = !row || (view.focus === "message" && view.selection?.row === 0);
  const message = row?.message ?? (isOfMessage && view.focus !== "panel" ? shownMessage(scene, view) : null);
  const rows = view.focus === "panel" && !row ? screen.page.focused?.content.rows : undefined;
  const whole =
    rows && Array.from({ length: rows.length }, (_, at) => plainText(rows.at(at)?.line ?? [])).join("\n");
  const text = row?.copy?.() ?? (message ? messageText(message) : row ? plainText(row.line).trim() : whole);
  if (!text) throw new CommandError("there is nothing to copy; select a row first");
  terminalOf(screen).copy(text);
  shell.say(`sent ${count(text.length, "character")} to the terminal's clipboard`);
}

export function terminalCommands(screen: Screen): Command[] {
  const { view, shell } = screen;
  return [
    {
      name: "editor",
      forms: [
        ["editor", "opens $VISUAL or $EDITOR at the selected line, and reloads if the source has changed"],
      ],
      execute: () => edit(screen),
    },
    {
      name: "copy",
      forms: [["copy", "sends the selected message, value or row to the clipboard, by OSC 52"]],
      execute: () => copy(screen),
    },
    {
      name: "mouse",
      forms: [
        [
          "mouse on|off",
          "off leaves the mouse to the terminal, to select text; so do --no-mouse and RMP_MOUSE=off",
        ],
      ],
      execute(_, text) {
        view.hasMouse = oneOf(text, ["on", "off"], "the mouse") === "on";
        screen.terminal?.setMouse(view.hasMouse);
        shell.say(`mouse ${text.toLowerCase()}`);
      },
      completions: () => ["on", "off"],
    },
    {
      name: "redraw",
      forms: [["redraw", "paints the screen afresh"]],
      execute: () => screen.terminal?.redraw(),
    },
    {
      name: "suspend",
      forms: [["suspend", "goes to the shell, until its fg"]],
      execute: () => screen.terminal?.suspend(),
    },
    {
      name: "leave",
      forms: [["leave", "closes the panel or the zoom, and if there is none quits"]],
      execute: () => (view.hasOverlay ? view.close() : screen.quit()),
    },
    { name: "quit", forms: [["quit", "leaves the debugger"]], execute: () => screen.quit() },
  ];
}
