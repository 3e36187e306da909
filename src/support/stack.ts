import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";

export interface StackEntry {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

const FRAME = /^\s+at (?:async )?(?:.*? \((?=file:|\/|[A-Za-z]:\\))?(.+):(\d+):(\d+)\)?$/;

/** The frames of a stack trace that lie in files, innermost first. */
export function stackEntries(stack: string): StackEntry[] {
  const frames: StackEntry[] = [];
  for (const text of stack.split("\n")) {
    const [, where, line, column] = FRAME.exec(text) ?? [];
    const file = where?.startsWith("file:///") ? fileURLToPath(where) : where;
    if (file && isAbsolute(file)) frames.push({ file, line: Number(line), column: Number(column) });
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
