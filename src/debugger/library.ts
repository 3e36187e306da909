// The debugger as a library, for testing protocols from a test runner.

import { fileURLToPath } from "node:url";
import {
  decodeSource,
  finish,
  readSource,
  type Source,
  type SourceReader,
  stringifyJson,
} from "../support/index.js";
import {
  type CheckResult,
  checkFile,
  fileCheckJson,
  type RecoveryJson,
  recoveryTables,
} from "../verify/index.js";
import { execute } from "./commands/index.js";
import { kindOf } from "./file-kinds.js";
import { openProgram } from "./open.js";
import { openFile } from "./open-file.js";
import { type Reporter, textOfLine } from "./reporter.js";
import type { Result } from "./results.js";
import { isCommand, runScript } from "./script.js";
import { type OpenOptions, Shell } from "./shell.js";
import { type State, stateOf } from "./state.js";

/** A run that is driven by the debugger's commands. */
export interface Run {
  /**
   * Runs commands, a line each, and returns what they said. A command that fails, such as an `expect` that is
   * not true, throws a `CommandError`.
   */
  execute(commands: string): string[];
  /** As `execute`, but it returns what the commands found or did, as data. */
  perform(commands: string): Result[];
  state(): State;
  /** Stops the threads of live roles. They do not keep Node running, so this is only needed to free them early. */
  close(): void;
}

export interface LoadOptions extends OpenOptions {
  /** The text of the program or script. With it the path need not exist: it only names the notation and the folder. */
  readonly text?: string;
}

/** Opens a program at its start, a script at its end, or a log where it was saved. Bad input throws an `InputError`. */
export function load(path: string | URL, options: LoadOptions = {}): Run {
  const file = fileOf(path);
  let said: string[] = [];
  let results: Result[] = [];
  const say = (text: string): void => {
    said.push(text);
  };
  const reporter: Reporter = {
    result: (result) => results.push(result),
    say,
    warn: say,
    list(title, lines) {
      said = [...said, `${title}:`, ...lines.map((line) => textOfLine(line))];
    },
    state: (state) => say(stringifyJson(state)),
  };
  const shell = new Shell(reporter, options);
  try {
    if (options.text === undefined) openFile(shell, file);
    else openText(shell, decodeSource(file, Buffer.from(options.text)));
  } catch (failure) {
    // A script may have started live roles before it failed.
    shell.close();
    throw failure;
  }
  const perform = (commands: string): Result[] => {
    said = [];
    results = [];
    for (const line of commands.split(/\r\n?|\n/)) if (isCommand(line)) finish(execute(shell, line));
    return results;
  };
  return {
    perform,
    execute(commands) {
      perform(commands);
      return said;
    },
    state: () => stateOf(shell.run),
    close: () => shell.close(),
  };
}

/** All that `rmp-tui check` does with a file. Faults in it are diagnostics; only a file that cannot be read throws. */
export function check(
  path: string | URL,
  options: LoadOptions & { readonly recovery?: boolean } = {},
): CheckResult & { readonly recovery?: RecoveryJson[] } {
  const file = fileOf(path);
  const read =
    options.text === undefined ? readSource : readerOf(decodeSource(file, Buffer.from(options.text)));
  const result = checkFile(file, { ...options, read });
  return { ...fileCheckJson(result), ...(options.recovery && { recovery: recoveryTables(result) }) };
}

function fileOf(path: string | URL): string {
  return typeof path === "string" ? path : fileURLToPath(path);
}

function readerOf(source: Source): SourceReader {
  return (path) => (path === source.path ? source : readSource(path));
}

function openText(shell: Shell, source: Source): void {
  if (kindOf(source.path) === "script") finish(runScript(shell, source));
  else openProgram(shell, source.path, { ...shell.options, read: readerOf(source) });
}
