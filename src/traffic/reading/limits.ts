/** The longest message or record, in characters. A file may be any size. */
export const MAX_RECORD_LENGTH = 16 * 2 ** 20;

/** The most text that the spans of one service or trace may take in a JSON document of many lines. */
export const MAX_SPAN_GROUP_LENGTH = 256 * 2 ** 20;

/** How deep a record may nest. Code that recurses over a payload is safe up to this. */
export const MAX_RECORD_DEPTH = 1000;

/** Gzip may unpack to this many times its size, and to `FREE_UNPACKED_BYTES` whatever its size. */
export const MAX_GZIP_RATIO = 500;
export const FREE_UNPACKED_BYTES = 64 * 2 ** 20;

/** After this many unreadable records, a reader gives up on its input. */
export const MAX_UNREADABLE = 20;

/** An input is past a limit, and is read no further. */
export class LimitError extends Error {}

export function tooLong(what: string, limit = MAX_RECORD_LENGTH): LimitError {
  return new LimitError(`${what} is longer than the limit of ${limit / 2 ** 20} MiB`);
}

export const TOO_DEEP = `the record is nested deeper than the limit of ${MAX_RECORD_DEPTH} levels`;

export function isTooDeep(value: object, room = MAX_RECORD_DEPTH): boolean {
  if (room === 0) return true;
  if (Array.isArray(value)) {
    for (const item of value) if (typeof item === "object" && item && isTooDeep(item, room - 1)) return true;
    return false;
  }
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key];
    if (typeof item === "object" && item && isTooDeep(item, room - 1)) return true;
  }
  return false;
}
