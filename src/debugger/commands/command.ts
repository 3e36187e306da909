import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";

export interface Command {
  readonly name: string;
  /** Each way to call it, with what that does. The help and the manual are made from these. */
  readonly forms: readonly (readonly [usage: string, summary: string])[];
  /** `text` is all that follows the name. A command that may take long returns a task. */
  readonly execute: ((shell: Shell, text: string) => Task) | ((shell: Shell, text: string) => void);
  /** Whole argument texts that make sense now. */
  completions?(shell: Shell): Iterable<string>;
}

export function wholeNumberIn(text: string, what: string): number {
  const number = /^\d[\d_,]*$/.test(text) ? Number(text.replace(/[_,]/g, "")) : Number.NaN;
  if (!Number.isSafeInteger(number))
    throw new CommandError(`${what} must be a whole number, not ${shown(text)}`);
  return number;
}

export function oneOf<Word extends string>(text: string, words: readonly Word[], what: string): Word {
  const word = words.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
  if (word) return word;
  throw new CommandError(
    `${what} must be ${words.slice(0, -1).join(", ")} or ${words.at(-1)}, not ${shown(text)}`,
  );
}

export function noArguments(name: string, text: string): void {
  if (text !== "") throw new CommandError(`${name} takes no arguments, but was given ${shown(text)}`);
}

/** The first word, and the rest. */
export function splitWord(text: string): [string, string] {
  const [, word = "", rest = ""] = /^(\S*)\s*(.*)$/s.exec(text.trim()) ?? [];
  return [word, rest];
}

/** A path is the rest of the line, spaces and all; quotes around it are dropped. */
export function pathArgument(text: string, command: string): string {
  const path = text.replace(/^["'“‘](.*)["'”’]$/s, "$1");
  if (path === "") throw new CommandError(`${command} needs a file name`);
  return path;
}

function shown(text: string): string {
  return text === "" ? "nothing" : `"${text}"`;
}
