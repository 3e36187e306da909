import type { Turn } from "../../engine/index.js";
import { LineDecoder } from "../../support/index.js";
import { MAX_OUTPUT_LINE_LENGTH, MAX_OUTPUT_LINES, shortened } from "../output-limits.js";

const LEFT_OUT = /^… (\d+) more lines are left out$/;

/** What a program writes to its standard error, as the lines of a role's output. */
export class Printed {
  /** Most programs end a crash with its cause. */
  lastWords = "";
  private readonly decoder = new LineDecoder();
  private lines: string[] = [];
  private leftOut = 0;
  /** The lines that the past has shown already, and that a second run prints again. */
  private repeated = 0;

  constructor(past: readonly Turn[]) {
    for (const { answer } of past) {
      if (!answer.output) continue;
      const [, more] = LEFT_OUT.exec(answer.output[MAX_OUTPUT_LINES] ?? "") ?? [];
      this.repeated += more ? MAX_OUTPUT_LINES + Number(more) : answer.output.length;
    }
  }

  write(bytes: Uint8Array): void {
    const { decoder } = this;
    for (const line of decoder.write(bytes)) this.add(line);
    decoder.unfinished = decoder.unfinished.slice(0, MAX_OUTPUT_LINE_LENGTH + 1);
  }

  end(): void {
    const { decoder } = this;
    for (const line of decoder.end()) this.add(line);
    if (decoder.unfinished) this.add(decoder.unfinished);
    decoder.unfinished = "";
  }

  /** The lines since the last call, if there are any. */
  take(): string[] | undefined {
    const { lines, leftOut } = this;
    if (lines.length === 0) return undefined;
    this.lines = [];
    this.leftOut = 0;
    return leftOut > 0 ? [...lines, `… ${leftOut} more lines are left out`] : lines;
  }

  private add(line: string): void {
    // Node prints an error's stack, its fields and its own version below its message.
    if (/^[^\s}]/.test(line) && !line.startsWith("Node.js v")) this.lastWords = line;
    if (this.repeated > 0) this.repeated--;
    else if (this.lines.length < MAX_OUTPUT_LINES) this.lines.push(shortened(line));
    else this.leftOut++;
  }
}
