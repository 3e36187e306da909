import { existsSync } from "node:fs";
import { isatty } from "node:tty";
import { CommandError, findExample, RefusedTarget } from "../debugger/light.door.js";
import { loadModule } from "../language/index.js";
import { builtInPath, InputError, isFile, readSource, UsageError } from "../support/index.js";
import { TraceError } from "../traffic/error.door.js";
import type { ValuesOf } from "./flags.js";
import type { Output } from "./output.js";
import type { SharedFlags, Usage } from "./usage/shared.js";

export const EXIT = { ok: 0, fault: 1, usage: 2, noVerdict: 3 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** With a declaration, as in `Invocation<typeof TRACE>`, it has that subcommand's own flags too. */
export interface Invocation<Declared extends Usage = Usage> {
  /** The words after the command. */
  readonly files: readonly string[];
  /** The words after `--`, untouched, for a subcommand that starts a command. */
  readonly command: readonly string[];
  readonly flags: SharedFlags & ValuesOf<Declared["flags"]>;
  readonly output: Output;
}

/** The file itself, or the bundled example of that name if there is no such file. */
export function locate(file: string, output: Pick<Output, "note">): string {
  const example = existsSync(file) ? undefined : findExample(file);
  if (example) output.note(`There is no ${file} here, so this is the bundled example.`);
  return example ?? file;
}

/** As `locate`, but `mcp` and the like are the built-in protocols, unless a protocol here has that name. */
export function locateProtocol(name: string, output: Pick<Output, "note">): string {
  const builtIn = builtInPath(name);
  return builtIn === undefined || isProtocol(name) ? locate(name, output) : builtIn;
}

function isProtocol(path: string): boolean {
  try {
    return isFile(path) && (path.endsWith(".mpst") || loadModule(path, readSource).globals.length > 0);
  } catch {
    return false;
  }
}

export function onlyFile({ files, output }: Invocation, command: string): string {
  const [file] = files;
  if (file === undefined || files.length > 1)
    throw new UsageError(`${command} takes one FILE; see rmp-tui --help`);
  return locateProtocol(file, output);
}

/** A dumb terminal cannot move its cursor, so it gets what a pipe would. */
export function canDraw(): boolean {
  return isatty(1) && process.env.TERM !== "dumb";
}

export function hasTerminal(): boolean {
  return isatty(0) && canDraw();
}

/** Tells the user what went wrong, never with a stack trace. */
export function reportFailure(failure: unknown, output: Output): ExitCode {
  if (failure instanceof InputError) output.diagnostics(failure.diagnostics);
  else if (failure instanceof TraceError)
    for (const { at, message, text } of failure.notices) {
      output.note(`${at}: error: ${message}`);
      if (text) output.note(`  ${text}`);
    }
  else if (failure instanceof UsageError || failure instanceof CommandError)
    output.note(`rmp-tui: ${failure.message}`);
  else if (failure instanceof RangeError)
    output.note(`rmp-tui: the input is too large to handle: ${failure.message}`);
  else {
    output.note(`rmp-tui: internal error: ${failure instanceof Error ? failure.message : String(failure)}`);
    if (process.env.RMP_TUI_DEBUG && failure instanceof Error)
      for (const line of failure.stack?.split("\n") ?? []) output.note(line);
  }
  return failure instanceof UsageError || failure instanceof RefusedTarget ? EXIT.usage : EXIT.fault;
}
