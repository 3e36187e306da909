import { printable, wrap } from "./text.js";

export const LONGEST_TOOLTIP = 1000;
export const NOTE_LINE = 44;

export interface Note {
  readonly kind: "note";
  readonly lane: number;
  readonly lines: readonly string[];
  readonly tooltip: string;
  readonly isProblem: boolean;
}

/** A note that ends with its place in the user's file. */
export function placedNote(
  { kind, message, at }: { kind: string; message: string; at: string },
  lane: number,
  isProblem: boolean,
): Note {
  // A long path loses its start, so that the file, line and column stay.
  const place = printable(at.length > 200 ? `…${at.slice(-200)}` : at, Number.POSITIVE_INFINITY);
  return {
    kind: "note",
    lane,
    lines: [...wrap(printable(`${kind}: ${message}`, 300), NOTE_LINE), ...wrap(`at ${place}`, 2 * NOTE_LINE)],
    tooltip: printable(message, LONGEST_TOOLTIP),
    isProblem,
  };
}
