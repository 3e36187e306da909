import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, stringifyJson, UsageError } from "../support/index.js";

/** One line of a trace. */
export interface TraceRecord {
  readonly role: string;
  readonly op: "send" | "receive";
  readonly peer: string;
  readonly label?: string;
  readonly values?: readonly unknown[];
  readonly session?: string;
  /** Milliseconds since 1970. */
  readonly time?: number;
  readonly at?: string;
  /** Why the monitor refused it. */
  readonly error?: string;
}

/** A file, a stream that takes lines, or a function that takes records. */
export type TraceTarget =
  string | URL | { write(line: string): unknown } | ((record: TraceRecord) => unknown);

export interface Recorder {
  /** The file, if it is one. */
  readonly name?: string;
  write(record: TraceRecord): void;
  close(): void;
}

/** The files that this process has written. Its later sessions add to them. */
const started = new Set<string>();

export function createRecorder(target: TraceTarget, append: boolean): Recorder {
  if (typeof target === "function") return { write: target, close() {} };
  if (typeof target === "string") return fileRecorder(target, append);
  if (target instanceof URL) return fileRecorder(fileURLToPath(target), append);
  return { write: (record) => target.write(lineOf(record)), close() {} };
}

/** Each record is written at once, so the trace is whole even if the process is killed. */
function fileRecorder(path: string, append: boolean): Recorder {
  let descriptor: number | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    if (!append && !started.has(path)) writeFileSync(path, "");
    descriptor = openSync(path, "a");
  } catch (cause) {
    throw new UsageError(describeUnwritable(path, cause));
  }
  started.add(path);
  return {
    name: path,
    // A role that goes on past its end writes after the file is closed.
    write: (record) => writeFileSync(descriptor ?? path, lineOf(record), { flag: "a" }),
    close() {
      if (descriptor !== undefined) closeSync(descriptor);
      descriptor = undefined;
    },
  };
}

export function describeUnwritable(path: string | undefined, cause: unknown): string {
  // Node's own words stand between a code and the call that failed.
  const reason = messageOf(cause).replace(/^E[A-Z]+: (.*?), \w+(?: '.*')?$/s, "$1");
  return `the trace ${path === undefined ? "" : `${path} `}cannot be written: ${reason}`;
}

function lineOf(record: TraceRecord): string {
  return `${stringifyJson(record)}\n`;
}
