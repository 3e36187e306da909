import { didYouMean } from "../../support/index.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { askingCommands } from "./asking.js";
import { type Command, splitWord } from "./command.js";
import { crashCommand } from "./crash.js";
import { expectCommand } from "./expect.js";
import { exploreCommand } from "./explore.js";
import { fileCommands } from "./files.js";
import { findingCommands } from "./finding.js";
import { globalCommand } from "./global.js";
import { inspectingCommands } from "./inspecting.js";
import { playingCommands } from "./playing.js";
import { printingCommands, reportChangedWatches } from "./printing.js";
import { redoCommands } from "./redo.js";
import { rollbackCommands } from "./rollback.js";
import { settingCommands } from "./settings.js";
import { steppingCommands } from "./stepping.js";
import { travelCommands } from "./travel.js";

/** The one language of scripts and of the `:` prompt. */
export const COMMANDS: readonly Command[] = [
  ...steppingCommands,
  globalCommand,
  ...rollbackCommands,
  crashCommand,
  ...redoCommands,
  ...askingCommands,
  ...inspectingCommands,
  exploreCommand,
  ...travelCommands,
  ...playingCommands,
  ...findingCommands,
  ...printingCommands,
  ...settingCommands,
  ...fileCommands,
  expectCommand,
];

export function* execute(shell: Shell, line: string, commands = COMMANDS): Task {
  const [word, text] = splitWord(line);
  const command = commands.find(({ name }) => name === word.toLowerCase());
  if (!command) {
    const names = commands.map(({ name }) => name);
    throw new CommandError(
      `there is no command "${word}"; ${didYouMean(word, names) ?? `the commands are ${names.join(", ")}`}`,
    );
  }
  yield* command.execute(shell, text) ?? [];
  shell.followCursor();
  reportChangedWatches(shell);
}

/** The whole lines that begin like the one being typed. */
export function completions(shell: Shell, line: string, commands = COMMANDS): string[] {
  const [word] = splitWord(line);
  const command = /\s/.test(line.trimStart())
    ? commands.find(({ name }) => name === word.toLowerCase())
    : undefined;
  const lines = command
    ? Array.from(command.completions?.(shell) ?? [], (text) => `${command.name} ${text}`)
    : commands.map(({ name }) => name);
  const typed = line.trimStart().toLowerCase();
  return [...new Set(lines)].filter((candidate) => candidate.toLowerCase().startsWith(typed));
}
