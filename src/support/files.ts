import {
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { atDeath } from "./death.js";
import { Decoder } from "./decode.js";
import { InputError, UsageError } from "./diagnostics.js";
import { readSource } from "./read.js";
import { finish } from "./recursion.js";
import type { Source } from "./source.js";

const START_BYTES = 1 << 16;

const CAUSES: Record<string, string> = {
  ENOENT: "no such folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** Whether it can be read more than once: a pipe is used up by reading, and a device may keep the reader waiting. */
export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** A system error as a `UsageError`; any other error as it is. */
function unwritable(path: string, error: unknown): unknown {
  if (!(error instanceof Error) || !("code" in error) || typeof error.code !== "string") return error;
  return new UsageError(`cannot write ${path}: ${CAUSES[error.code] ?? error.message}`);
}

/** Whether two paths lead to one file, through links of any kind. */
export function isSameFile(one: string, other: string): boolean {
  if (!isFile(one) || !isFile(other)) return false;
  const [first, second] = [statSync(one, { bigint: true }), statSync(other, { bigint: true })];
  return first.dev === second.dev && first.ino === second.ino;
}

/** The beginning of a file as text, to tell its kind by. It is empty for whatever cannot be read twice, or at all. */
export function readStart(path: string): string {
  let descriptor: number | undefined;
  try {
    if (!isFile(path)) return "";
    descriptor = openSync(path, "r");
    const start = Buffer.alloc(START_BYTES);
    return new Decoder().end(start.subarray(0, readSync(descriptor, start)));
  } catch {
    return "";
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Writes beside the file and then renames, so that a failure halfway leaves the old file whole. */
export function replaceFile(path: string, chunks: Iterable<string>): void {
  finish(replacingFile(path, chunks));
}

/** `replaceFile` with a pause after each chunk. If it is given up, the old file stays and the draft goes. */
export function* replacingFile(path: string, chunks: Iterable<string>): Generator<void, void, void> {
  let draft: string | undefined;
  let dismiss: (() => void) | undefined;
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced, only written to.
    const target = old && !old.isFile() ? null : linkTarget(path);
    if (target !== null) removeOldDrafts(target);
    const written = target === null ? path : `${target}.${process.pid}.tmp`;
    const descriptor = openSync(written, "w", old?.mode);
    if (target !== null) draft = written;
    try {
      let chunksDone = 0;
      for (const chunk of chunks) {
        if (draft && chunksDone++ === 1) dismiss = atDeath('rm -f -- "$0"', draft);
        writeFileSync(descriptor, chunk);
        yield;
      }
      if (target !== null) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (target !== null) renameSync(written, target);
  } catch (error) {
    throw unwritable(path, error);
  } finally {
    if (draft) rmSync(draft, { force: true });
    dismiss?.();
  }
}

/** Where the path leads, even if no file is there yet. A circle of links has failed in `statSync` already. */
function linkTarget(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return linkTarget(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

function removeOldDrafts(target: string): void {
  const stem = `${basename(target)}.`;
  try {
    for (const name of readdirSync(dirname(target))) {
      const pid = name.startsWith(stem) && /^(\d+)\.tmp$/.exec(name.slice(stem.length))?.[1];
      if (pid && !isRunning(Number(pid))) rmSync(join(dirname(target), name));
    }
  } catch {
    // A folder that cannot be listed may still be written to.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** Whether the file on disk still reads as it did. */
export function isUnchanged(source: Source): boolean {
  try {
    return isFile(source.path) && readSource(source.path).text === source.text;
  } catch (error) {
    if (error instanceof UsageError || error instanceof InputError) return false;
    throw error;
  }
}
