import { expect } from "vitest";
import { parseMpst } from "../../../src/language/mpst/parse.js";
import { resolveNames } from "../../../src/language/mpst/resolve.js";
import type { Declarations, GlobalType, Process, ValueType } from "../../../src/language/terms.js";
import type { Diagnostic } from "../../../src/support/diagnostics.js";
import { positionOf, type Source } from "../../../src/support/source.js";

export const HEAD = "global G = A -> B : <int>\nprocess P = request k(x : G @ A). ";

export function sourceOf(text: string): Source {
  return { path: "test.mpst", text };
}

export function parsed(text: string): Declarations {
  const { declarations, diagnostics } = parseMpst(sourceOf(text));
  expect(diagnostics.map(brief)).toEqual([]);
  return declarations;
}

export function resolved(
  text: string,
  imported: Parameters<typeof resolveNames>[1] = { globals: [], types: [] },
): { declarations: Declarations; diagnostics: Diagnostic[] } {
  const first = parseMpst(sourceOf(text));
  const { declarations, diagnostics } = resolveNames(first.declarations, imported);
  return { declarations, diagnostics: [...first.diagnostics, ...diagnostics] };
}

export function brief({ span, message, hint }: Diagnostic): string {
  const { line, column } = positionOf(span);
  return `${line}:${column} ${message}${hint ? ` (${hint})` : ""}`;
}

export function errorsOf(text: string): string[] {
  return resolved(text).diagnostics.map(brief);
}

export function codesOf(text: string): string[] {
  return resolved(text).diagnostics.map(({ code }) => code);
}

export function globalOf(text: string): GlobalType {
  return parsed(`global G = ${text}`).globals[0]?.body as GlobalType;
}

export function processOf(text: string): Process {
  return parsed(HEAD + text).processes[0]?.body as Process;
}

export function valueTypeOf(text: string): ValueType {
  return parsed(`global G = end type T = ${text}`).types[0]?.definition as ValueType;
}

export function withoutSpans(term: unknown): unknown {
  return JSON.parse(JSON.stringify(term, (key, value) => (key === "span" ? undefined : value)));
}
