// The tap's file. Failing to write it costs the recording, and never the connection.
import {
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fstatSync,
  ftruncateSync,
  openSync,
  realpathSync,
  renameSync,
  statSync,
  writeSync,
} from "node:fs";
import { getSystemErrorMap } from "node:util";
import { atDeath } from "../../support/child.door.js";
import { messageOf } from "../../support/index.js";

export type Warn = (message: string) => void;

const OWNER_ONLY = 0o600;
/** Without waiting, since a named pipe may have no reader, or one that has stalled. */
const FOR_APPENDING = constants.O_WRONLY | constants.O_CREAT | constants.O_APPEND | constants.O_NONBLOCK;
const PATIENCE_MS = 1000;
/** `kill -9` can stop a write between two pages. This takes such a part of a line off again. */
const MEND =
  '[ -z "$(tail -c 1 "$0")" ] || dd if=/dev/null of="$0" bs=1 seek=$(($(wc -c <"$0") - $(tail -n 1 "$0" | wc -c)))';

/** The system's words for a failure, without the call and the path. */
export function causeOf(failure: unknown): string {
  const { errno, errors } = failure as NodeJS.ErrnoException & Partial<AggregateError>;
  return errors?.length
    ? causeOf(errors[0])
    : (getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(failure));
}

/** Nothing is buffered: each line is with the system before its message is passed on, so `kill -9` loses none. */
export class TapFile {
  private descriptor: number | undefined;
  /** Where the last whole write ended, and where it began. */
  private size = 0;
  private sizeBefore = 0;

  constructor(
    readonly path: string,
    private readonly warn: Warn,
  ) {}

  get isOpen(): boolean {
    return this.descriptor !== undefined;
  }

  open(): void {
    try {
      setAside(this.path);
      const descriptor = openSync(this.path, FOR_APPENDING, OWNER_ONLY);
      const stats = fstatSync(descriptor);
      if (stats.isFile() && (stats.mode & 0o077) !== 0) fchmodSync(descriptor, OWNER_ONLY);
      if (stats.isFile()) process.once("exit", atDeath(MEND, realpathSync(this.path)));
      this.descriptor = descriptor;
    } catch (failure) {
      this.warn(`cannot write ${this.path}: ${causeOf(failure)}; nothing is recorded`);
    }
  }

  append(lines: string): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    try {
      const length = writeWhole(descriptor, lines);
      this.sizeBefore = this.size;
      this.size += length;
    } catch (failure) {
      this.giveUp(descriptor, causeOf(failure));
    }
  }

  /** Leaves whole lines, and if at all possible a last one which keeps the file from passing as the whole run. */
  private giveUp(descriptor: number, cause: string): void {
    this.descriptor = undefined;
    this.warn(`cannot write ${this.path}: ${cause}; the rest is not recorded`);
    const last = `${JSON.stringify({ from: "tap", lost: cause })}\n`;
    const endAt = (size: number, line: string): boolean => {
      try {
        ftruncateSync(descriptor, size);
        writeWhole(descriptor, line);
        return true;
      } catch {
        return false;
      }
    };
    if (!endAt(this.size, last) && !endAt(this.sizeBefore, last)) endAt(this.sizeBefore, "");
    closeSync(descriptor);
  }
}

/** A host starts a crashed server again at once, and the run that crashed is the one to keep. */
function setAside(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0) return;
  const real = realpathSync(path);
  let number = 1;
  while (existsSync(`${real}.${number}`)) number++;
  renameSync(real, `${real}.${number}`);
}

/** Gives the number of bytes. */
function writeWhole(descriptor: number, text: string): number {
  const length = Buffer.byteLength(text);
  let bytes: Buffer | undefined;
  for (let written = 0, waited = 0; written < length; ) {
    try {
      if (written > 0) bytes ??= Buffer.from(text);
      written += bytes ? writeSync(descriptor, bytes, written) : writeSync(descriptor, text);
      waited = 0;
    } catch (failure) {
      if ((failure as NodeJS.ErrnoException).code !== "EAGAIN" || waited++ >= PATIENCE_MS) throw failure;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
  return length;
}
