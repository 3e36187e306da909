/** A decoded file. Line ends are always `\n`. */
export interface Source {
  /** As the user wrote it, or joined to the importing file's folder. */
  readonly path: string;
  readonly text: string;
}

/** A range of a source, in UTF-16 offsets; `end` is exclusive. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1; the column counts code points. */
interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (let at = source.text.indexOf("\n"); at >= 0; at = source.text.indexOf("\n", at + 1))
      starts.push(at + 1);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

export function lineOf(span: Span): number {
  const starts = lineStarts(span.source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= span.start) low = middle;
    else high = middle - 1;
  }
  return low + 1;
}

export function positionOf(span: Span): Position {
  const line = lineOf(span);
  const before = span.source.text.slice(lineStarts(span.source)[line - 1], span.start);
  const surrogatePairs = before.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0;
  return { line, column: before.length - surrogatePairs + 1 };
}

/** `file:line:column` */
export function placeOf(span: Span): string {
  const { line, column } = positionOf(span);
  return `${span.source.path}:${line}:${column}`;
}

export function lineCount(source: Source): number {
  return lineStarts(source).length;
}

/** The span of a whole line, without its line end. */
export function lineSpan(source: Source, line: number): Span {
  const starts = lineStarts(source);
  const start = starts[line - 1] ?? source.text.length;
  return { source, start, end: (starts[line] ?? source.text.length + 1) - 1 };
}

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

/** Gives a file's text, or throws a `UsageError`. A saved log supplies one that never touches the disk. */
export type SourceReader = (path: string) => Source;
