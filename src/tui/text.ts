// Styled text, and fitting it to cells of the terminal. All text passes here, so this is where it is made safe.
import stringWidth from "string-width";
import { escapeControls, toAscii } from "../support/index.js";
import { isNarrow } from "./narrow.js";
import type { Style } from "./theme.js";

export type Piece = string | readonly [text: string, style: Style | undefined];

export type Line = readonly Piece[];

type Run = readonly [text: string, style: Style | undefined];

let segmenter: Intl.Segmenter | undefined;

export function widthOf(text: string): number {
  return isNarrow(text) ? text.length : stringWidth(text);
}

export function lineWidth(line: Line): number {
  return line.reduce((sum, piece) => sum + widthOf(textOfPiece(piece)), 0);
}

export function textOfPiece(piece: Piece): string {
  return typeof piece === "string" ? piece : piece[0];
}

export function plainText(line: Line): string {
  return line.map(textOfPiece).join("");
}

export function restyled(line: Line, style: Style | undefined): Line {
  return line.map((piece) => [textOfPiece(piece), style]);
}

export function padded(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}

const UNSEEN = /[\p{Default_Ignorable_Code_Point}\p{Format}\p{Mark}]/u;

/** Ink gives a cell to a character that a terminal gives none, so such a one is spelt out. That also shows it is there. */
function withoutEmptyCells(text: string): string {
  segmenter ??= new Intl.Segmenter();
  const spelt = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return Array.from(segmenter.segment(text), ({ segment }) =>
    // A joiner that joins nothing would have the terminal swallow the next cell.
    stringWidth(segment) === 0
      ? Array.from(segment, spelt).join("")
      : segment.replace(/\u200d+$/, (end) => Array.from(end, spelt).join("")),
  ).join("");
}

/** The longest start of the text that fits in so many cells. */
function clipped(text: string, cells: number): string {
  if (isNarrow(text.slice(0, cells + 1))) return text.slice(0, Math.max(0, cells));
  segmenter ??= new Intl.Segmenter();
  let start = "";
  let left = cells;
  for (const { segment } of segmenter.segment(text.slice(0, 16 * cells))) {
    left -= widthOf(segment);
    if (left < 0) break;
    start += segment;
  }
  return start;
}

/** Lays lines out in exact widths. */
export class Typesetter {
  constructor(private readonly ascii: boolean) {}

  safe(text: string): string {
    const shown = escapeControls(this.ascii ? toAscii(text) : text);
    return isNarrow(shown) || !UNSEEN.test(shown) ? shown : withoutEmptyCells(shown);
  }

  widthOf(line: Line): number {
    return lineWidth(this.runs(line));
  }

  /** For text whose width others count on, which ASCII spellings and escapes would change. */
  shortened(text: string, cells: number): string {
    return this.cut(this.runs([text]), cells)
      .map(([part]) => part)
      .join("");
  }

  /** The line, cut with an ellipsis if it is wider. */
  clip(line: Line, cells: number): Line {
    return this.cut(this.runs(line), cells);
  }

  padded(text: string, width: number): string {
    return padded(this.safe(text), width);
  }

  /** One line of exactly `width` cells: cut with an ellipsis, or filled out. */
  fit(line: Line, width: number, fill: Piece = " "): string {
    return this.paint(this.cut(this.runs(line), width), width, fill);
  }

  /** At most `most` lines of exactly `width` cells, broken at spaces where there are any. */
  wrap(line: Line, width: number, most: number, indent: number | Run = 0): string[] {
    const lines: string[] = [];
    const [wanted, marginStyle] = typeof indent === "number" ? [" ".repeat(indent)] : indent;
    const margin = wanted.length < width / 2 ? this.safe(wanted) : "";
    let rest = this.runs(line);
    while (lines.length < most - 1) {
      let [head, tail] = split(rest, width, true);
      // A word that is too long for what is left of the line is broken, rather than the rest cut off.
      if (tail.length > 0 && lineWidth(head) <= margin.length) [head, tail] = split(rest, width, false);
      if (tail.length === 0 || lineWidth(head) <= margin.length) break;
      lines.push(this.paint(head, width, " "));
      rest = [[margin, marginStyle], ...tail];
    }
    return [...lines, this.paint(this.cut(rest, width), width, " ")];
  }

  private runs(line: Line): Run[] {
    return line.map((piece) =>
      typeof piece === "string" ? [this.safe(piece), undefined] : [this.safe(piece[0]), piece[1]],
    );
  }

  private cut(runs: readonly Run[], width: number): readonly Run[] {
    if (split(runs, width, false)[1].length === 0) return runs;
    const ellipsis = (this.ascii ? "~" : "…").slice(0, Math.max(0, width));
    return [...split(runs, width - 1, false)[0], [ellipsis, undefined]];
  }

  private paint(runs: readonly Run[], width: number, fill: Piece): string {
    const [[filler, fillStyle]] = this.runs([fill]) as [Run];
    const rest: Run = [filler.repeat(Math.max(0, width - lineWidth(runs))), fillStyle];
    return [...runs, rest].map(([text, style]) => (style ? style(text) : text)).join("");
  }
}

/** What fits in the width, and what is left over. */
function split(runs: readonly Run[], width: number, atSpace: boolean): [Run[], Run[]] {
  const head: Run[] = [];
  const longestWord = 0.6 * width;
  let left = width;
  for (const [index, [text, style]] of runs.entries()) {
    let start = clipped(text, left);
    if (start.length < text.length) {
      const space = atSpace && text[start.length] !== " " ? start.lastIndexOf(" ") : -1;
      if (space >= 0 && start.length - space < longestWord) start = start.slice(0, space + 1);
      else if (atSpace && space < 0 && text[start.length] !== " " && left < longestWord) start = "";
      const rest = text.slice(start.length);
      return [
        [...head, [start, style]],
        [[atSpace ? rest.replace(/^ /, "") : rest, style], ...runs.slice(index + 1)],
      ];
    }
    head.push([text, style]);
    left -= widthOf(text);
  }
  return [head, []];
}
