import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { type Ending, stopTree } from "../../support/child.door.js";
import { builtFile, messageOf, UsageError } from "../../support/index.js";
import { openFifos } from "./fifos.js";
import { Cell, GONE, type Order, type Request, TICK_MILLISECONDS } from "./messages.js";
import { openSpool } from "./spool.js";
import type { Streams } from "./streams.js";

let keeper: Worker | undefined;
const unstopped = new Set<PolledChild>();

function startKeeper(): Worker {
  // It closes descriptors that this thread has opened.
  const worker = new Worker(builtFile("child-keeper.js"), { execArgv: [], trackUnmanagedFds: false });
  worker.unref();
  process.on("exit", () => {
    for (const child of unstopped) child.stop();
  });
  return worker;
}

/** A program that is driven without the event loop, as the debugger's commands need. It never outlives this process. */
export class PolledChild {
  /** How it ended. It is set by the `read` that finds no more of its output. */
  ending: Ending | undefined;
  private readonly channel = new MessageChannel();
  private readonly cells = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Cell).length));
  private readonly streams: Streams;
  private isStopped = false;

  /** A string is a line for the shell, and an array is a program with its arguments. */
  constructor(command: Order["command"], { cwd = process.cwd(), env = process.env }: Order["options"] = {}) {
    this.streams = this.openStreams();
    const port = this.channel.port2;
    const options = { cwd, env: { ...env } };
    keeper ??= startKeeper();
    keeper.postMessage({ ...this.streams.lent, command, options, port, cells: this.cells } satisfies Order, [
      port,
    ]);
    unstopped.add(this);
  }

  /** Until then, the time that passes is not the program's. */
  get hasStarted(): boolean {
    return Atomics.load(this.cells, Cell.pid) !== 0;
  }

  /** What does not fit in the pipe is written during later reads. */
  write(text: string): void {
    if (!this.isStopped) this.streams.write(text);
  }

  endInput(): void {
    if (!this.isStopped) this.streams.endInput();
  }

  /** What it has written to its standard output. Unless `wait` is 0, this may wait a few milliseconds for some. */
  read(wait: number = TICK_MILLISECONDS): Buffer | undefined {
    if (this.isStopped || this.ending) return undefined;
    const { cells } = this;
    if (!this.hasStarted) Atomics.wait(cells, Cell.pid, 0, Math.min(wait, TICK_MILLISECONDS));
    const pid = Atomics.load(cells, Cell.pid);
    if (pid > 0 && wait > 0) {
      Atomics.store(cells, Cell.reading, 1);
      if (!Atomics.exchange(cells, Cell.ringing, 1)) this.ask({ kind: "ring" });
      const bytes = this.streams.read(true);
      Atomics.store(cells, Cell.reading, 0);
      return bytes;
    }
    const bytes = this.streams.read(false);
    if (!bytes && pid === GONE) this.ending = receiveMessageOnPort(this.channel.port1)?.message;
    return bytes;
  }

  /** What it has written to its standard error. Call this often: a program waits while that pipe is full. */
  readErrors(): Buffer | undefined {
    return this.isStopped ? undefined : this.streams.readErrors();
  }

  /** Whether it is gone. Some of its output may still be unread. */
  get isGone(): boolean {
    return Atomics.load(this.cells, Cell.pid) === GONE;
  }

  /** After its `ending`: whether it is known to have left some of its input unread. */
  leftInput(): boolean {
    return !this.isStopped && this.streams.leftInput();
  }

  /** Kills it with all that it started, and frees the pipes. Call this even after its `ending`. */
  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    unstopped.delete(this);
    const pid = Atomics.load(this.cells, Cell.pid);
    if (pid > 0) stopTree(pid);
    this.streams.close();
    this.ask({ kind: "stop" });
  }

  private ask(request: Request): void {
    this.channel.port1.postMessage(request);
  }

  private openStreams(): Streams {
    let folder: string;
    try {
      folder = mkdtempSync(join(tmpdir(), "rmp-tui-"));
    } catch (thrown) {
      throw new UsageError(`a program's pipes need a temporary folder: ${messageOf(thrown)}`);
    }
    const streams = openFifos(folder) ?? openSpool(folder, (request) => this.ask(request));
    try {
      rmSync(folder, { recursive: true });
    } catch {
      // Older Windows keeps a folder whose files are open.
    }
    return streams;
  }
}
