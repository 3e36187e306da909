// Asks Z3 without the event loop, so that every caller stays synchronous. It starts at the first question.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { builtFile, excerpt, grouped, UsageError } from "../../support/index.js";

export interface Setup {
  readonly port: MessagePort;
  /** Counts the worker's replies. */
  readonly replies: Int32Array;
}

export type Reply = { readonly text: string } | { readonly failure: string };

const DEFAULT_TIME_LIMIT = 20_000;
/** Starting can be slow on a busy machine, and says nothing of the question. */
const STARTING_LIMIT = 60_000;

/** The solver, or the translation for it, can go no further. The message says why. */
export class GaveUp extends Error {}

/** A guard looks inside a string that was taken as a whole. */
export class NeedsText extends Error {}

let thread: (Setup & { readonly worker: Worker }) | undefined;

function timeLimit(): number {
  const text = process.env.RMP_TUI_SOLVER_LIMIT;
  if (!text) return DEFAULT_TIME_LIMIT;
  if (Number(text) > 0) return Number(text);
  throw new UsageError(
    `RMP_TUI_SOLVER_LIMIT must be a positive number of milliseconds, not "${excerpt(text)}"`,
  );
}

/** Questions that share one time limit. */
export class Solver {
  private readonly limit: number;
  private left: number;
  spellsText = false;
  /** For each small question, whether it has no solution. Long protocols ask the same ones again and again. */
  readonly impossible = new Map<string, boolean>();

  constructor(most = Number.POSITIVE_INFINITY) {
    this.limit = Math.min(timeLimit(), most);
    this.left = this.limit;
  }

  /** Does the work with strings as wholes, and again with their characters if a guard needs those. */
  within<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof NeedsText)) throw cause;
      this.spellsText = true;
      return work();
    }
  }

  /** What Z3 prints for a script in SMT-LIB. */
  run(script: string): string {
    const tooLong = `the solver took more than ${grouped(this.limit)} ms (RMP_TUI_SOLVER_LIMIT sets that)`;
    if (this.left <= 0) throw new GaveUp(tooLong);
    thread ??= started();
    const before = performance.now();
    try {
      thread.port.postMessage(script);
      return awaitReply(thread, this.left, tooLong);
    } catch (cause) {
      void thread.worker.terminate();
      thread = undefined;
      throw cause;
    } finally {
      this.left -= performance.now() - before;
    }
  }
}

function started(): NonNullable<typeof thread> {
  const { port1: port, port2 } = new MessageChannel();
  const replies = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(builtFile("solver-worker.js"), {
    workerData: { port: port2, replies } satisfies Setup,
    transferList: [port2],
    stdout: true,
    stderr: true,
    execArgv: [],
  });
  // A worker that dies falls silent, and the time limit reports it.
  worker.on("error", () => {});
  worker.unref();
  awaitReply({ port, replies }, STARTING_LIMIT, "the solver did not start");
  return { port, replies, worker };
}

function awaitReply({ port, replies }: Setup, limit: number, tooLong: string): string {
  const deadline = performance.now() + limit;
  for (;;) {
    const seen = Atomics.load(replies, 0);
    const reply: Reply | undefined = receiveMessageOnPort(port)?.message;
    if (reply && "text" in reply) return reply.text;
    if (reply) throw new GaveUp(`the solver failed: ${reply.failure}`);
    if (Atomics.wait(replies, 0, seen, deadline - performance.now()) === "timed-out")
      throw new GaveUp(tooLong);
  }
}
