import { dirname } from "node:path";
import {
  error,
  InputError,
  lineCount,
  lineSpan,
  placeOf,
  type Source,
  textOf,
  UsageError,
} from "../support/index.js";
import { execute } from "./commands/index.js";
import type { Shell } from "./shell.js";
import { CommandError, type Task } from "./task.js";

/** Blank lines and those that start with `#` are not. */
export function isCommand(line: string): boolean {
  return !/^\s*(?:#|$)/.test(line);
}

/** Runs a command a line, and stops at the first that fails, with an error that names its line. */
export function* runScript(shell: Shell, source: Source): Task {
  const { folder } = shell;
  shell.folder = dirname(source.path);
  try {
    for (let number = 1; number <= lineCount(source); number++) {
      const whole = lineSpan(source, number);
      const line = textOf(whole).trim();
      if (!isCommand(line)) continue;
      const start = whole.start + textOf(whole).indexOf(line);
      const span = { source, start, end: start + line.length };
      try {
        yield* execute(shell, line);
      } catch (failure) {
        if (failure instanceof CommandError)
          throw new InputError([error("command-failed", failure.message, span)]);
        throw failure instanceof UsageError
          ? new UsageError(`${placeOf(span)}: ${failure.message}`)
          : failure;
      }
    }
  } finally {
    shell.folder = folder;
  }
  if (shell.isOpen) return;
  const span = { source, start: 0, end: 0 };
  throw new InputError([
    error("empty-script", "the script has no commands", span, `start it with "load FILE"`),
  ]);
}
