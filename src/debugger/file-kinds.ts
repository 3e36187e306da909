// Telling programs, scripts, logs and recorded traffic apart, and which files a save may replace.
import { realpathSync, statSync } from "node:fs";
import { extname } from "node:path";
import { FORMAT } from "../history/index.js";
import { isFile, isSameFile, readStart } from "../support/index.js";
import { isTrafficFile } from "../traffic/index.js";
import type { Debugger } from "./debugger.js";
import { RefusedTarget } from "./task.js";

export type FileKind = "program" | "script" | "log" | "traffic";

const SOURCE_EXTENSIONS = /^\.(?:mpst|scr|nuscr|global|[cm]?[jt]s)$/i;
const LOG_START = new RegExp(`^\\s*\\{\\s*"format"\\s*:\\s*"${FORMAT}"`);

export function isScriptName(path: string): boolean {
  return extname(path).toLowerCase() === ".rmp";
}

/** A log is known by its first line, and traffic by its records, whatever they are called; all else by the extension. */
export function kindOf(path: string): FileKind {
  if (extname(path).toLowerCase() === ".rmplog" || LOG_START.test(readStart(path))) return "log";
  if (isScriptName(path)) return "script";
  return !SOURCE_EXTENSIONS.test(extname(path)) && isTrafficFile(path) ? "traffic" : "program";
}

function holdsLogOrScript(path: string): boolean {
  const start = readStart(path);
  const command = start.split(/\r\n?|\n/).find((line) => !/^\s*(?:#|$)/.test(line));
  return LOG_START.test(start) || (isScriptName(realpathSync(path)) && /^\s*load\s/i.test(command ?? ""));
}

/** Throws unless a save of the run may write there. A link counts as the file that it leads to. */
export function checkReplaceable({ system }: Debugger, path: string): void {
  const advice = "call a log NAME.rmplog, or a script NAME.rmp";
  if (SOURCE_EXTENSIONS.test(extname(path)))
    throw new RefusedTarget(`${path} is named like a source file; ${advice}`);
  if (!isFile(path)) return;
  const inUse = [
    ...system.program.module.sources.map((source) => source.path),
    ...system.sites.flatMap(({ module }) => module ?? []),
  ].find((source) => isSameFile(source, path));
  if (inUse !== undefined)
    throw new RefusedTarget(`${path} is not replaced, as the run's program is read from it; ${advice}`);
  if (statSync(path).size > 0 && !holdsLogOrScript(path))
    throw new RefusedTarget(`${path} is not replaced, as it is neither a log nor a script; give a new name`);
}
