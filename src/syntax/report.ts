import { Chalk, type ChalkInstance } from "chalk";
import stringWidth from "string-width";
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

/** The place and cause, the line with the place underlined, the hint, then each related place. */
export function formatDiagnostic(diagnostic: Diagnostic, style: ReportStyle = {}): string {
  const { severity, code, message, span, hint, related = [] } = diagnostic;
  const chalk = new Chalk({ level: style.color ? 1 : 0 });
  const accent = severity === "error" ? chalk.red : chalk.yellow;
  const place = (at: Span): string => chalk.bold(`${escapeControls(placeOf(at))}:`);
  const lines = [
    `${place(span)} ${accent.bold(`${severity}:`)} ${shown(message)} ${chalk.dim(`[${code}]`)}`,
    ...excerpt(span, accent, chalk.dim, style),
  ];
  if (hint) lines.push(`  ${chalk.cyan("hint:")} ${shown(hint)}`);
  for (const other of related)
    lines.push(
      `${place(other.span)} ${chalk.cyan("note:")} ${shown(other.message)}`,
      ...excerpt(other.span, chalk.cyan, chalk.dim, style),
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

function excerpt(span: Span, accent: ChalkInstance, dim: ChalkInstance, style: ReportStyle): string[] {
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
  const underline = " ".repeat(stringWidth(before)) + accent("^".repeat(Math.max(1, stringWidth(marked))));
  return [
    `${dim(`  ${number} ${bar}`)} ${before}${marked}${after}`,
    `${dim(`  ${" ".repeat(String(number).length)} ${bar}`)} ${underline}`,
  ];
}

/** Moves an offset out of the middle of a surrogate pair. */
function whole(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset + 1 : offset;
}
