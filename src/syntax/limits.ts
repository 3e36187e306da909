/** The largest source file, in bytes. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** The most words, numbers, strings and signs in one `.mpst` file. An exchange with its processes takes about 25. */
export const MAX_TOKENS = 2_000_000;

/**
 * How deep an expression may be; each operator of a chain such as `1 + 1 + …` is a level. A plain recursive
 * walk of an expression is therefore safe. Processes and session types have no such limit.
 */
export const MAX_EXPRESSION_DEPTH = 1000;

/** How deep `proc(…)` may nest in a value type, aliases included. */
export const MAX_TYPE_DEPTH = 100;

/** How deep abstractions, and conditions within conditions, may nest with no parentheses around them. */
export const MAX_OPEN_PHRASES = 50;

/** How many errors are reported for one file. */
export const MAX_ERRORS = 100;
