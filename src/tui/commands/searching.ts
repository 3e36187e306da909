// Searching from the keys: the log through the debugger's own commands, and any other pane by its rows.
import { type Command, CommandError, execute, type Task } from "../../debugger/index.js";
import { grouped } from "../../support/index.js";
import type { Rows } from "../panes/pane.js";
import type { Screen } from "../screen.js";
import { plainText } from "../text.js";

const ROWS_PER_PAUSE = 256;

function* matchingRows(rows: Rows, text: string): Task<number[]> {
  const spaced = (words: string): string => words.replace(/\s+/g, " ").toLowerCase();
  const wanted = spaced(text);
  const found: number[] = [];
  for (let index = 0; index < rows.length; index++) {
    const { line = [], below = [], asides = [], copy } = rows.at(index) ?? {};
    const shown = [plainText(line), ...below.map(plainText), ...asides, copy?.() ?? ""].join(" ");
    if (spaced(shown).includes(wanted)) found.push(index);
    if (index % ROWS_PER_PAUSE === 0) yield `row ${grouped(index)} of ${grouped(rows.length)}`;
  }
  return found;
}

function* match(screen: Screen, text: string, isReversed: boolean): Task {
  const { view, shell } = screen;
  const pane = screen.page.focused;
  if (text === "") throw new CommandError("match needs some text");
  if (!pane) throw new CommandError("no pane has the focus; tab gives it to one");
  const found = yield* matchingRows(screen.page.wholeRows(pane), text);
  if (found.length === 0) throw new CommandError(`no row of ${pane.content.title} holds "${text}"`);
  const from = pane.selection?.row ?? pane.content.follow - 1;
  const index = isReversed
    ? found.findLastIndex((row) => row < from)
    : Math.max(
        0,
        found.findIndex((row) => row > from),
      );
  view.selection = { row: found.at(index) as number, line: 0 };
  shell.say(
    `"${text}" in ${pane.content.title}: match ${grouped(index < 0 ? found.length : index + 1)} of ${grouped(found.length)}`,
  );
}

export function searchingCommands(screen: Screen): Command[] {
  const { shell, view, prompt } = screen;
  return [
    {
      name: "seek",
      forms: [["seek", "opens the command line with the search that suits the focused pane"]],
      execute() {
        const isOfLog =
          screen.page.focused?.content.isOfEvents || (view.focus === "steps" && !view.selection);
        prompt.open(isOfLog ? "search " : "match ");
      },
    },
    {
      name: "match",
      forms: [["match TEXT", "selects the next row of the focused pane that holds the text, wrapping round"]],
      execute: (_, text) => match(screen, text, false),
    },
    {
      name: "again",
      forms: [["again [reversed]", "repeats the last search, or does so the other way"]],
      execute(_, way) {
        if (view.lastSearch === null) throw new CommandError("there is no search to repeat; / starts one");
        const { command, text } = view.lastSearch;
        if (command === "match") return match(screen, text, way !== "");
        return execute(shell, `${(command === "search") === (way === "") ? "search" : "find"} ${text}`);
      },
    },
  ];
}
