import type { Turn } from "../../engine/index.js";
import { describeEnding } from "../../support/child.door.js";
import { escapeControls, excerpt, LineDecoder, truncate } from "../../support/index.js";
import { PolledChild } from "../child/polled.js";
import { Printed } from "./printed.js";
import { MAX_LINE_BYTES } from "./sent.js";

const MAX_CAUSE_LENGTH = 300;

/** One process of a role's program, seen as lines. */
export class RoleProcess {
  readonly child: PolledChild;
  readonly printed: Printed;
  private readonly decoder = new LineDecoder();
  /** Those from `taken` on are unread. */
  private lines: string[] = [];
  private taken = 0;

  constructor(command: string, cwd: string, past: readonly Turn[]) {
    this.child = new PolledChild(command, { cwd });
    this.printed = new Printed(past);
  }

  /** The unread line that is `ahead` of the oldest. */
  peek(ahead = 0): string | undefined {
    return this.lines[this.taken + ahead];
  }

  drop(ahead = 0): void {
    if (ahead > 0) this.lines.splice(this.taken + ahead, 1);
    else if (++this.taken === this.lines.length) {
      this.lines = [];
      this.taken = 0;
    }
  }

  /** Reads what it has written. With `waits`, this takes a few milliseconds if there is nothing. */
  listen(waits: boolean): void {
    const { child, decoder } = this;
    if (child.ending) return;
    const bytes = child.read(waits ? undefined : 0);
    if (bytes) this.keep(decoder.write(bytes));
    if (child.ending) this.keep(decoder.end());
    if (child.ending || decoder.unfinished.length > MAX_LINE_BYTES) {
      this.keep([decoder.unfinished]);
      decoder.unfinished = "";
    }
    // Read second, it holds all that was printed before those lines.
    this.overhear();
  }

  overhear(): void {
    const bytes = this.child.readErrors();
    if (bytes) this.printed.write(bytes);
  }

  /** `exited with code 1 WHEN: its last words`, once it has ended and every line is taken. */
  describeEnd(when: string): string | undefined {
    const { ending } = this.child;
    if (!ending) return undefined;
    if (ending.kind === "unstarted") return describeEnding(ending);
    this.printed.end();
    const hasCrashed = ending.kind === "killed" || ending.code !== 0;
    const words = hasCrashed && escapeControls(truncate(this.printed.lastWords, MAX_CAUSE_LENGTH));
    return `${describeEnding(ending)} ${when}${words ? `: ${words}` : ""}`;
  }

  /** The likeliest reason why no frame has come. */
  describeSilence(): string {
    const { unfinished } = this.decoder;
    return unfinished.trim()
      ? `It wrote no line end after ${excerpt(unfinished)}`
      : "Does it flush its stdout?";
  }

  private keep(lines: readonly string[]): void {
    for (const line of lines) if (line.trim() !== "") this.lines.push(line);
  }
}
