// Named pipes, which this thread reads and writes itself. Passing each line through another thread costs several
// times as much. Node cannot ask whether a read would block, so a token is put in the pipe to end it, and taken out.
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Descriptors } from "./messages.js";
import { SCRATCH, type Streams } from "./streams.js";

const { O_RDONLY, O_WRONLY, O_RDWR, O_NONBLOCK } = constants;
const TOKEN = Buffer.from(`\0${randomUUID()}`);
/** A write to a full pipe throws, which is slow, so it is not tried again at once. */
const RETRY_MILLISECONDS = 0.25;

/** Undefined where the system has none. The folder may be removed afterwards. */
export function openFifos(folder: string): Streams | undefined {
  const paths = ["in", "out", "err"].map((name) => join(folder, name)) as [string, string, string];
  const isMade = process.platform !== "win32" && spawnSync("mkfifo", paths, { stdio: "ignore" }).status === 0;
  return isMade ? new Fifos(paths) : undefined;
}

/** The number of bytes that the pipe had room for. */
function offer(descriptor: number, bytes: Uint8Array): number {
  try {
    return writeSync(descriptor, bytes);
  } catch {
    return 0;
  }
}

class Outlet {
  private readonly descriptor: number;
  readonly bell: number;

  constructor(path: string) {
    this.descriptor = openSync(path, O_RDWR);
    this.bell = openSync(path, O_WRONLY | O_NONBLOCK);
  }

  read(waits: boolean): Buffer | undefined {
    if (!waits) offer(this.bell, TOKEN);
    let length = readSync(this.descriptor, SCRATCH, 0, SCRATCH.length, null);
    if (!waits && length === TOKEN.length) return undefined;
    for (
      let at = SCRATCH.subarray(0, length).indexOf(TOKEN);
      at >= 0;
      at = SCRATCH.subarray(0, length).indexOf(TOKEN, at)
    ) {
      SCRATCH.copyWithin(at, at + TOKEN.length, length);
      length -= TOKEN.length;
    }
    return length > 0 ? Buffer.from(SCRATCH.subarray(0, length)) : undefined;
  }

  close(): void {
    closeSync(this.descriptor);
    closeSync(this.bell);
  }
}

class Fifos implements Streams {
  readonly lent: Descriptors;
  private readonly output: Outlet;
  private readonly errors: Outlet;
  /** The program's end of its input, which tells afterwards what it never read. */
  private readonly intake: number;
  private input: number | undefined;
  private readonly unwritten: Uint8Array[] = [];
  private retryTime = 0;
  private isEnding = false;

  constructor([input, output, errors]: readonly [string, string, string]) {
    this.intake = openSync(input, O_RDONLY | O_NONBLOCK);
    this.input = openSync(input, O_WRONLY | O_NONBLOCK);
    this.output = new Outlet(output);
    this.errors = new Outlet(errors);
    this.lent = {
      stdio: [openSync(input, O_RDONLY), openSync(output, O_WRONLY), openSync(errors, O_WRONLY)],
      bell: { descriptor: openSync(output, O_WRONLY | O_NONBLOCK), token: TOKEN.toString() },
    };
  }

  write(text: string): void {
    if (text !== "" && !this.isEnding) this.unwritten.push(Buffer.from(text));
    this.flush();
  }

  endInput(): void {
    this.isEnding = true;
    this.flush();
  }

  read(waits: boolean): Buffer | undefined {
    this.flush();
    const bytes = this.output.read(waits);
    if (!bytes && waits && this.input === undefined) this.letInputOpen();
    return bytes;
  }

  readErrors(): Buffer | undefined {
    return this.errors.read(false);
  }

  leftInput(): boolean {
    this.closeInput();
    return this.unwritten.length > 0 || readSync(this.intake, SCRATCH, 0, 1, null) > 0;
  }

  close(): void {
    this.closeInput();
    closeSync(this.intake);
    this.output.close();
    this.errors.close();
  }

  private flush(): void {
    if (this.input === undefined || (this.retryTime > 0 && performance.now() < this.retryTime)) return;
    this.retryTime = 0;
    for (let [bytes] = this.unwritten; bytes; [bytes] = this.unwritten) {
      const written = offer(this.input, bytes);
      if (written < bytes.length) {
        this.unwritten[0] = bytes.subarray(written);
        this.retryTime = performance.now() + RETRY_MILLISECONDS;
        return;
      }
      this.unwritten.shift();
    }
    if (this.isEnding) this.closeInput();
  }

  private closeInput(): void {
    if (this.input !== undefined) closeSync(this.input);
    this.input = undefined;
  }

  /** On Linux, a program that opens /dev/stdin waits for a writer, even one that leaves at once. */
  private letInputOpen(): void {
    try {
      closeSync(openSync(`/proc/self/fd/${this.intake}`, O_WRONLY | O_NONBLOCK));
    } catch {
      // Elsewhere it does not wait.
    }
  }
}
