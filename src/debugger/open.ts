// Opening a program or a saved log.
import { closeSync, openSync, readSync } from "node:fs";
import { extname } from "node:path";
import { FORMAT, readLineBlocks, readLog, type Settings } from "../history/index.js";
import { loadProgram } from "../protocol/index.js";
import { isFile, type SourceReader } from "../support/index.js";
import { Debugger } from "./debugger.js";
import type { OpenOptions, Shell } from "./shell.js";
import { CommandError } from "./task.js";

export type FileKind = "program" | "script" | "log";

/** By the extension, in any case. A log is also known by its first line, whatever it is called. */
export function kindOf(path: string): FileKind {
  const extension = extname(path).toLowerCase();
  if (extension === ".rmp") return "script";
  return extension === ".rmplog" || startsLikeLog(path) ? "log" : "program";
}

function startsLikeLog(path: string): boolean {
  try {
    if (!isFile(path)) return false;
    const descriptor = openSync(path, "r");
    const start = Buffer.alloc(64);
    readSync(descriptor, start);
    closeSync(descriptor);
    return new RegExp(`\\{\\s*"format"\\s*:\\s*"${FORMAT}"`).test(start.toString());
  } catch {
    return false;
  }
}

export function chosenSettings({ mode, queues, seed }: OpenOptions): Partial<Settings> {
  return { ...(mode && { mode }), ...(queues && { queues }), ...(seed !== undefined && { seed }) };
}

export function openProgram(
  shell: Shell,
  path: string,
  options: OpenOptions & { readonly read?: SourceReader } = shell.options,
): void {
  shell.open(Debugger.start(loadProgram(path, options), chosenSettings(options)));
}

/** If the log is damaged, all that is valid is open by the time this throws. */
export function openLog(shell: Shell, path: string): void {
  const { run, fault } = readLog(readLineBlocks(path));
  if (run)
    shell.open(Debugger.resume({ ...run, settings: { ...run.settings, ...chosenSettings(shell.options) } }));
  if (!fault) return;
  const kept = run ? "; all before it is open" : "";
  if (fault.severity === "error") throw new CommandError(`${path}:${fault.line}: ${fault.message}${kept}`);
  shell.report({ kind: "warning", message: `${path}:${fault.line}: ${fault.message}` });
}
