import { escapeControls, truncate } from "../support/index.js";

/** Cut to `limit`, with escapes for what a terminal would obey or XML forbids. */
export function printable(text: string, limit: number): string {
  return escapeControls(truncate(text, limit)).replace(
    /[\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16)}`,
  );
}

/** Lines of at most `length` characters, broken at a space where there is one. */
export function wrap(text: string, length: number): string[] {
  const line = new RegExp(`.{1,${length}}(?= |$)|.{${length}}`, "gu");
  return (text.match(line) ?? []).map((part) => part.trim());
}
