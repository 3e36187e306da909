const NARROW =
  /^[\x20-\x7e\u00a1-\u00ac\u00ae-\u017f\u03b1-\u03c9\u2013-\u2026\u2039\u203a\u2190-\u22ff\u2500-\u25fc\u2691\u2713\u2717]*$/;

/** Whether each code unit is a character of one cell, which holds for nearly all that is ever shown. */
export function isNarrow(text: string): boolean {
  return NARROW.test(text);
}
