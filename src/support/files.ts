import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { UsageError } from "./diagnostics.js";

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

/** Writes beside the file and then renames, so that a failure halfway leaves the old file whole. */
export function replaceFile(path: string, chunks: Iterable<string>): void {
  let temporary: string | undefined;
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced, only written to.
    const target = old?.isFile() ? realpathSync(path) : old ? null : path;
    const draft = target === null ? path : `${target}.${process.pid}.tmp`;
    const descriptor = openSync(draft, "w", old?.mode);
    if (target !== null) temporary = draft;
    try {
      for (const chunk of chunks) writeFileSync(descriptor, chunk);
      if (target !== null) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (target !== null) renameSync(draft, target);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw unwritable(path, error);
  }
}
