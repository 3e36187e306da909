import { EventEmitter } from "node:events";
import type { Size } from "./layout.js";

export function terminalSize(): Size {
  return { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 };
}

/**
 * The stream that Ink draws whole frames on. Left to itself, Ink erases and redraws by relative moves, which
 * flickers, loses its place on a resize and can wipe the scrollback. This rewrites just the lines that changed.
 */
export class Canvas extends EventEmitter {
  isOpen = true;
  private frame = "";
  private painted: string[] = [];

  get columns(): number {
    return terminalSize().columns;
  }

  write(frame: string, done?: () => void): boolean {
    done?.();
    if (!this.isOpen || !frame.includes("\n")) return true;
    this.frame = frame;
    const lines = frame.split("\n").slice(0, terminalSize().rows);
    const isFresh = this.painted.length !== lines.length;
    const changes = lines.map((line, row) =>
      isFresh || line !== this.painted[row] ? `\x1b[${row + 1};1H\x1b[2K${line}` : "",
    );
    const text = (isFresh ? `\x1b[${lines.length};1H\x1b[J` : "") + changes.join("");
    this.painted = lines;
    // Terminals that know synchronised updates show the frame all at once.
    if (text !== "") process.stdout.write(`\x1b[?2026h${text}\x1b[?2026l`);
    return true;
  }

  forget(): void {
    this.painted = [];
  }

  repaint(): void {
    this.forget();
    this.write(this.frame);
  }
}
