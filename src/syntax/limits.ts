/** The largest source file, in bytes. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/**
 * How deep an expression may be; each operator of a chain such as `1 + 1 + …` is a level. A plain recursive
 * walk of an expression is therefore safe. Processes and session types have no such limit.
 */
export const MAX_EXPRESSION_DEPTH = 1000;

/** How deep `proc(…)` may nest in a value type, aliases included. */
export const MAX_TYPE_DEPTH = 100;

/** How deep phrases may nest with no closed bracket around them, as in `if if if …`. */
export const MAX_OPEN_PHRASES = 100;

/** How many errors are reported for one file. */
export const MAX_ERRORS = 100;
