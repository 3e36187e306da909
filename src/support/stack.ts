import nativePaths, { type PlatformPath } from "node:path";
import { fileURLToPath } from "node:url";

export interface StackEntry {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A place begins as a URL, or as a path from the root, from a drive or from a share. */
const FRAME = /^\s+at (?:async )?(?:.*? \((?=file:|[\\/]|[A-Za-z]:[\\/]))?(.+):(\d+):(\d+)\)?$/;

/** The frames of a stack trace that lie in files, innermost first. Each file is spelt as `resolve` spells it. */
export function stackEntries(stack: string, paths: PlatformPath = nativePaths): StackEntry[] {
  const frames: StackEntry[] = [];
  for (const text of stack.split(/\r?\n/)) {
    const [, where, line, column] = FRAME.exec(text) ?? [];
    const file = where?.startsWith("file://") ? fileURLToPath(where, { windows: paths.sep === "\\" }) : where;
    if (file && paths.isAbsolute(file))
      frames.push({ file: paths.normalize(file), line: Number(line), column: Number(column) });
  }
  return frames;
}

/** The stack of whoever called `callee`. A frame costs about a microsecond, so ask for few. */
export function stackAbove(callee: (...operands: never[]) => unknown, depth: number): string {
  const holder = { stack: "" };
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(holder, callee);
  Error.stackTraceLimit = limit;
  return String(holder.stack);
}
