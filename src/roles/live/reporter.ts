import type { Answer, EffectResult } from "../../engine/index.js";
import { NO_SITE } from "../loader/messages.js";
import { MAX_OUTPUT_LINES } from "../output-limits.js";
import { type MarkedLine, type Place, pack, type Report, Signal, type WorkerSetup } from "./messages.js";

/** The worker's end of the line to the oracle. */
export class Reporter {
  beforeAnswer: () => void = () => {};
  private outputLines = 0;
  private readonly sites: MarkedLine[] = [];

  constructor(private readonly setup: WorkerSetup) {}

  output(line: string): void {
    this.outputLines++;
    if (this.outputLines <= MAX_OUTPUT_LINES) this.post({ kind: "output", line });
    else if (this.outputLines === MAX_OUTPUT_LINES + 1)
      this.post({ kind: "output", line: `… output past ${MAX_OUTPUT_LINES} lines is left out` });
  }

  effect(index: number, result: EffectResult): void {
    this.post({ kind: "effect", index, result });
  }

  seen(place: Place, doing: string): void {
    this.mark(NO_SITE);
    this.post({ kind: "seen", place, doing });
  }

  /** Gives the site its number. */
  addSite(site: MarkedLine): number {
    this.post({ kind: "site", site });
    return this.sites.push(site);
  }

  mark(site: number): void {
    this.setup.signals[Signal.site] = site;
  }

  get lastSite(): MarkedLine | undefined {
    return this.sites[Atomics.load(this.setup.signals, Signal.site) - 1];
  }

  answer(answer: Answer): void {
    this.beforeAnswer();
    this.outputLines = 0;
    this.post({ kind: "answer", answer });
    Atomics.add(this.setup.signals, Signal.answers, 1);
    Atomics.notify(this.setup.signals, Signal.answers);
  }

  progressed(): void {
    Atomics.add(this.setup.signals, Signal.progress, 1);
  }

  preparing(): void {
    Atomics.store(this.setup.signals, Signal.preparing, 1);
  }

  prepared(): void {
    this.progressed();
    Atomics.store(this.setup.signals, Signal.preparing, 0);
  }

  private post(report: Report): void {
    this.setup.port.postMessage(pack(report));
  }
}
