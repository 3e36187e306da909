import type { Protocol } from "../protocol/index.js";
import { escapeControls, parseJson, truncate } from "../support/index.js";
import { type Lines, MAX_LINE_LENGTH, readLines, type TraceInput } from "./lines.js";
import { type Entry, RecordParser } from "./record.js";

/** An error or a warning about a trace's text. */
export interface Notice {
  /** `file:line`, or the file alone. */
  readonly at: string;
  readonly message: string;
  /** The start of the line, safe to print. */
  readonly text?: string;
}

/** The traces cannot be judged, because records in them are malformed. */
export class TraceError extends Error {
  override readonly name = "TraceError";

  constructor(readonly notices: readonly Notice[]) {
    super(notices.map(({ at, message }) => `${at}: ${message}`).join("\n"));
  }
}

export type EntryHandler = (entry: Entry, text: string) => void;

const MAX_ERRORS = 20;
const SHOWN_LENGTH = 200;
const OPENING_BRACE = 0x7b;
const PIECE_OF_RECORD = /["']op["']\s*:\s*["'](?:send|receive)["']/;

/** Reads the records of one input, a chunk at a time. */
export class TraceReader {
  records = 0;
  private readonly chunks: AsyncGenerator<Lines>;
  private readonly parser: RecordParser;
  private readonly errors: Notice[] = [];
  private line = 0;
  private foreign = 0;
  private firstForeign = 0;
  private cut: Notice | undefined;
  /** The first skipped line that was probably meant as a record. */
  misshapen: Notice | undefined;

  constructor(
    readonly input: TraceInput,
    protocol: Protocol,
    private readonly onEntry: EntryHandler,
  ) {
    this.chunks = readLines(input);
    this.parser = new RecordParser(protocol);
  }

  /** False at the end. After a malformed record, it reads on only to find more of them, and throws. */
  async readChunk(): Promise<boolean> {
    for (;;) {
      const { value: chunk } = await this.chunks.next();
      if (chunk) this.readAll(chunk);
      if (this.errors.length === 0) return chunk !== undefined;
      // A pipe may never end.
      if (!chunk || this.errors.length >= MAX_ERRORS || !this.input.isRepeatable)
        throw new TraceError(this.errors.slice(0, MAX_ERRORS));
    }
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  get warnings(): Notice[] {
    const { foreign, misshapen, cut } = this;
    const message =
      foreign === 1
        ? "skipped 1 line that is not a record"
        : `skipped ${foreign} lines that are not records; this is the first`;
    const skipped = foreign > 0 ? [{ at: `${this.input.name}:${this.firstForeign}`, message }] : [];
    return [...skipped, misshapen, cut].filter((notice) => notice !== undefined);
  }

  private readAll({ lines, ending }: Lines): void {
    for (const text of lines) {
      this.line++;
      // Trimming also drops a byte-order mark, which joined files have in their middle.
      this.read(text.charCodeAt(0) === OPENING_BRACE ? text : text.trim(), ending === "cut");
    }
    if (ending !== "long") return;
    this.line++;
    this.errors.push(this.notice(`the line is longer than the limit of ${MAX_LINE_LENGTH / 2 ** 20} MiB`));
  }

  private read(text: string, isLast: boolean): void {
    if (text === "") return;
    const looksLikeJson = text.charCodeAt(0) === OPENING_BRACE;
    const fields = looksLikeJson ? parseObject(text) : undefined;
    const entry = fields && this.parser.parse(fields, this.input.name, this.line);
    if (typeof entry === "object") {
      this.records++;
      if (this.errors.length === 0) this.onEntry(entry, text);
    } else if (entry) this.errors.push(this.notice(entry, text));
    else if (isLast && looksLikeJson && !fields)
      this.cut = this.notice("skipped the last line, which is cut short");
    else this.skip(text, fields !== undefined);
  }

  private skip(text: string, isObject: boolean): void {
    if (this.foreign++ === 0) this.firstForeign = this.line;
    if (isObject || this.misshapen || !PIECE_OF_RECORD.test(text)) return;
    this.misshapen = this.notice(`this looks like a record, but was skipped: ${whyNoObject(text)}`);
  }

  private notice(message: string, text?: string): Notice {
    const at = `${this.input.name}:${this.line}`;
    return { at, message, ...(text && { text: escapeControls(truncate(text, SHOWN_LENGTH)) }) };
  }
}

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    // In an array written with a record a line, all but the last end in a comma.
    return parseJson(text.endsWith(",") ? text.slice(0, -1) : text) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function whyNoObject(text: string): string {
  if (!text.startsWith("{")) return "each record must be one JSON object, alone on its line";
  return /[[,:]\s*-?(?:NaN|Infinity)\s*[\],}]/.test(text)
    ? "JSON has no NaN or Infinity"
    : "it is not valid JSON";
}

/** A trace without records would pass every check, which is never what its user wants to hear. */
export function requireRecords(readers: readonly TraceReader[]): void {
  if (readers.some(({ records }) => records > 0)) return;
  const message = 'no records: a record is a line such as {"role": "P", "op": "send", "peer": "Q"}';
  throw new TraceError(
    readers.flatMap(({ input, misshapen }) => [
      { at: input.name, message },
      ...(misshapen ? [misshapen] : []),
    ]),
  );
}
