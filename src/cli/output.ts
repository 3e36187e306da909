import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import {
  type Diagnostic,
  escapeControls,
  formatDiagnostic,
  stringifyJson,
  toAscii,
} from "../support/index.js";

const STDOUT = 1;
const STDERR = 2;
const BUFFER_LENGTH = 1 << 15;

/** JSON leaves these as they are, but a terminal would obey them. */
const UNSAFE_IN_JSON = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** Results go to stdout and diagnostics to stderr. Users' text is escaped on its way to either. */
export class Output {
  ascii = false;
  private buffer = "";
  private readonly closing = new AbortController();
  private readonly toTerminal = isatty(STDOUT);
  private readonly notesToTerminal = isatty(STDERR) && process.env.TERM !== "dumb";
  private showsProgress = false;
  private nextProgress = performance.now() + (this.notesToTerminal ? 500 : 5000);

  /**
   * Aborts when the reader of stdout has gone, as with `| head`. Work goes on unseen, so that the exit code is still
   * its verdict; work that has no end of its own should stop at this.
   */
  readonly closed: AbortSignal = this.closing.signal;

  line(text: string): void {
    if (this.closed.aborted) return;
    this.raw(`${this.plain(text)}\n`);
  }

  json(data: unknown): void {
    const text = stringifyJson(data).replace(
      UNSAFE_IN_JSON,
      (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
    this.raw(`${text}\n`);
  }

  /** For text that is safe already. */
  raw(text: string): void {
    this.buffer += text;
    if (this.toTerminal || this.buffer.length > BUFFER_LENGTH) this.flush();
  }

  note(text: string): void {
    this.toStderr(`${this.plain(text)}\n`);
  }

  diagnostics(diagnostics: readonly Diagnostic[]): void {
    const color = this.notesToTerminal && !process.env.NO_COLOR;
    for (const diagnostic of diagnostics) {
      const text = formatDiagnostic(diagnostic, { color, ascii: this.ascii });
      this.toStderr(`${this.ascii ? toAscii(text) : text}\n`);
    }
  }

  /** One line that rewrites itself on a terminal, and a line every few seconds elsewhere. */
  progress(text: () => string): void {
    const now = performance.now();
    if (now < this.nextProgress) return;
    this.nextProgress = now + (this.notesToTerminal ? 100 : 5000);
    this.toStderr(this.notesToTerminal ? this.plain(text()) : `${this.plain(text())}\n`);
    this.showsProgress = this.notesToTerminal;
  }

  flush(): void {
    const text = this.buffer;
    this.buffer = "";
    if (this.showsProgress) writeAll(STDERR, "\r\x1b[K");
    this.showsProgress = false;
    if (text !== "" && !this.closed.aborted && !writeAll(STDOUT, text)) this.closing.abort();
  }

  private plain(text: string): string {
    return escapeControls(this.ascii ? toAscii(text) : text);
  }

  private toStderr(text: string): void {
    this.flush();
    writeAll(STDERR, text);
  }
}

/** Writes without the event loop, so a long run cannot pile its output up in memory. False if nobody reads it. */
function writeAll(descriptor: number, text: string): boolean {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      else if (descriptor === STDERR || code === "EPIPE" || code === "ECONNRESET") return false;
      else {
        writeAll(STDERR, `rmp-tui: cannot write the output: ${message}\n`);
        process.exit(2);
      }
    }
  }
  return true;
}
