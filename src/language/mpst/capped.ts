import { type Diagnostic, error, MAX_ERRORS } from "../../support/index.js";

/** One file's diagnostics in reading order, cut off at the limit. */
export function capped(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const ordered = diagnostics.toSorted((a, b) => a.span.start - b.span.start);
  const firstUntold = ordered[MAX_ERRORS];
  if (!firstUntold) return ordered;
  const message = `too many errors: only the first ${MAX_ERRORS} are shown`;
  return [...ordered.slice(0, MAX_ERRORS), error("too-many-errors", message, firstUntold.span)];
}
