// Every command loads this file, so it does without chalk and string-width, which are slow to import.
import { eastAsianWidth } from "get-east-asian-width";
import type { Diagnostic } from "./diagnostics.js";
import { lineOf, lineSpan, placeOf, type Span } from "./source.js";
import { escapeControls, truncate } from "./text.js";

export interface ReportStyle {
  readonly color?: boolean;
  readonly ascii?: boolean;
}

/** How much of a long line is shown, in UTF-16 units: before the place, of it, and after it. */
const WINDOW = { before: 80, marked: 80, after: 60 };
const LONGEST_MESSAGE = 2000;

const COLORS = { bold: 1, dim: 2, red: 31, yellow: 33, cyan: 36 };
type Color = keyof typeof COLORS;

/** The place and cause, the line with the place underlined, the hint, then each related place. */
export function formatDiagnostic(diagnostic: Diagnostic, style: ReportStyle = {}): string {
  const { severity, code, message, span, hint, related = [] } = diagnostic;
  const accent = severity === "error" ? "red" : "yellow";
  const heading = (at: Span, word: string, color: Color): string =>
    `${paint(`${escapeControls(placeOf(at))}:`, "bold", style)} ${paint(`${word}:`, color, style)}`;
  const lines = [
    `${heading(span, severity, accent)} ${shown(message)} ${paint(`[${code}]`, "dim", style)}`,
    ...excerpt(span, accent, style),
  ];
  if (hint) lines.push(`  ${paint("hint:", "cyan", style)} ${shown(hint)}`);
  for (const other of related)
    lines.push(
      `${heading(other.span, "note", "cyan")} ${shown(other.message)}`,
      ...excerpt(other.span, "cyan", style),
    );
  return lines.join("\n");
}

export function diagnosticJson({ severity, code, message, span, hint }: Diagnostic): {
  severity: Diagnostic["severity"];
  code: string;
  message: string;
  at: string;
  hint?: string;
} {
  return { severity, code, message, at: placeOf(span), hint };
}

function shown(message: string): string {
  return escapeControls(truncate(message, LONGEST_MESSAGE));
}

function excerpt(span: Span, accent: Color, style: ReportStyle): string[] {
  const { text } = span.source;
  if (text === "") return [];
  const number = lineOf(span);
  const line = lineSpan(span.source, number);
  const [bar, ellipsis] = style.ascii ? ["|", "..."] : ["│", "…"];
  // Tabs become spaces, so that the underline does not depend on the terminal's tab stops.
  const piece = (start: number, end: number): string =>
    escapeControls(text.slice(whole(text, start), whole(text, end)).replaceAll("\t", "    "));
  const from = Math.max(line.start, span.start - WINDOW.before);
  const markEnd = Math.min(span.end, line.end, span.start + WINDOW.marked);
  const to = Math.min(line.end, markEnd + WINDOW.after);
  const before = (from > line.start ? ellipsis : "") + piece(from, span.start);
  const marked = piece(span.start, markEnd);
  const after = piece(markEnd, to) + (to < line.end ? ellipsis : "");
  const underline =
    " ".repeat(widthOf(before)) + paint("^".repeat(Math.max(1, widthOf(marked))), accent, style);
  const gutter = (label: string): string =>
    paint(`  ${label.padStart(String(number).length)} ${bar}`, "dim", style);
  return [`${gutter(String(number))} ${before}${marked}${after}`, `${gutter("")} ${underline}`];
}

function paint(text: string, color: Color, style: ReportStyle): string {
  return style.color ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text;
}

/** In terminal columns. Marks, format characters, skin tones and emoji joined to another take none. */
function widthOf(text: string): number {
  // biome-ignore lint/complexity/useRegexLiterals: a literal would load Unicode's tables at every start
  const widthless = new RegExp(
    "\\u200d\\p{Extended_Pictographic}|[\\p{Mn}\\p{Me}\\p{Cf}\\p{Emoji_Modifier}]",
    "gu",
  );
  let width = 0;
  for (const character of text.normalize().replace(widthless, ""))
    width += eastAsianWidth(character.codePointAt(0) ?? 0);
  return width;
}

/** Moves an offset out of the middle of a surrogate pair. */
function whole(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset + 1 : offset;
}
