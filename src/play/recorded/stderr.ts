const KEPT_BYTES = 4096;
const SHOWN_LINES = 12;

/** The end of what a program writes to its stderr, which usually says why it stopped. */
export class LastWords {
  private kept: Buffer = Buffer.alloc(0);

  add(chunk: Buffer): void {
    this.kept = Buffer.concat([this.kept, chunk]).subarray(-KEPT_BYTES);
  }

  get lines(): string[] {
    const lines = this.kept.toString().split(/\r?\n/);
    return lines.filter((line) => line.trim() !== "").slice(-SHOWN_LINES);
  }
}
