import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
  type WorkerOptions,
} from "node:worker_threads";
import type { Answer, EffectResult } from "../../engine/index.js";
import { builtFile } from "../../support/index.js";
import { PREPARING_LIMIT, withinLimit } from "../live-role.js";
import {
  type MarkedLine,
  type Place,
  pack,
  type Report,
  type Request,
  Signal,
  unpack,
  type WorkerSetup,
} from "./messages.js";

const POLL_MILLISECONDS = 4;
/** A role that spins on effects posts reports without end. */
const REPORTS_A_POLL = 4000;
const HEAP_MEGABYTES = 2048;

const DOING: Readonly<Record<MarkedLine["kind"], string>> = {
  loop: "in or after this loop",
  await: "at or after this `await`",
  return: "at or after this `return`",
};

interface Connection {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly signals: Int32Array;
}

/** The worker of one role, driven without this thread's event loop. */
export class RoleThread {
  private connection: Connection | undefined;
  private output: string[] = [];
  private effects: EffectResult[] = [];
  private seen: { readonly place: Place; readonly doing: string } = { place: {}, doing: "" };
  private sites: MarkedLine[] = [];
  private progress = 0;
  private progressTime = 0;

  constructor(
    private readonly module: string,
    private readonly timeLimit: number,
  ) {}

  request(request: Request): void {
    if (!this.connection) this.seen = { place: { at: `${this.module}:1` }, doing: "while its module loads" };
    this.connection ??= startWorker(this.module);
    if (request.kind === "start") {
      // Whatever the old execution's timers have logged since its last answer is rewound with it.
      this.read(this.connection.port);
      this.output = [];
      this.effects = [];
    }
    this.connection.port.postMessage(pack(request));
    this.progressTime = performance.now();
  }

  /** The answer to the request, if it comes within a few milliseconds or the time limit has passed. */
  poll(): Answer | undefined {
    if (!this.connection) return undefined;
    const { port, signals } = this.connection;
    const answers = Atomics.load(signals, Signal.answers);
    let answer = this.read(port);
    if (!answer) {
      Atomics.wait(signals, Signal.answers, answers, POLL_MILLISECONDS);
      answer = this.read(port) ?? this.enforceTimeLimit(signals);
    }
    return answer && this.complete(answer);
  }

  stop(): void {
    this.connection?.port.close();
    void this.connection?.worker.terminate();
    this.connection = undefined;
    this.sites = [];
  }

  private read(port: MessagePort): Answer | undefined {
    for (let count = 0; count < REPORTS_A_POLL; count++) {
      const packed = receiveMessageOnPort(port);
      if (!packed) break;
      const report = unpack<Report>(packed.message);
      if (report.kind === "answer") return report.answer;
      if (report.kind === "output") this.output.push(report.line);
      else if (report.kind === "effect") this.effects[report.index] = report.result;
      else if (report.kind === "site") this.sites.push(report.site);
      else this.seen = report;
    }
    return undefined;
  }

  private enforceTimeLimit(signals: Int32Array): Answer | undefined {
    const now = performance.now();
    const limit = Atomics.load(signals, Signal.preparing) ? PREPARING_LIMIT : this.timeLimit;
    const progress = Atomics.load(signals, Signal.progress);
    if (progress !== this.progress) {
      this.progress = progress;
      this.progressTime = now;
    }
    if (now - this.progressTime < limit) return undefined;
    const site = this.sites[Atomics.load(signals, Signal.site) - 1];
    const { place, doing } = site ? { place: site.place, doing: DOING[site.kind] } : this.seen;
    this.stop();
    this.effects = [];
    const message = `the role spins or hangs ${doing}: it did nothing ${withinLimit(limit)}`;
    return { op: "fail", message, ...place };
  }

  private complete(answer: Answer): Answer {
    const { output } = this;
    // A role that fails may leave an effect unfinished, and a hole in its place.
    const effects = this.effects.filter(Boolean);
    this.output = [];
    this.effects = [];
    this.seen = { place: { at: answer.at, text: answer.text }, doing: "after this call" };
    return { ...answer, ...(output.length > 0 && { output }), ...(effects.length > 0 && { effects }) };
  }
}

function startWorker(module: string): Connection {
  const { port1: port, port2: workerPort } = new MessageChannel();
  const signals = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Signal).length));
  signals[Signal.preparing] = 1;
  const library = builtFile("index.js");
  const options: WorkerOptions = {
    workerData: { module, library, port: workerPort, signals } satisfies WorkerSetup,
    transferList: [workerPort],
    // With these, the worker's streams are not piped to the terminal.
    stdout: true,
    stderr: true,
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  };
  const worker = new Worker(builtFile("live-worker.js"), options);
  // A worker that dies falls silent, and the time limit reports it.
  worker.on("error", () => {});
  worker.unref();
  return { worker, port, signals };
}
