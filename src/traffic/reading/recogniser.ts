// Offers each record of one input to the formats, and accounts for what none of them takes.
import { escapeControls, isObject, stringifyJson, truncate } from "../../support/index.js";
import type { TrafficEvent } from "../events.js";
import { type Fields, inLowerCase } from "../formats/fields.js";
import type { Format, FormatReader, Reading, Shared } from "../formats/format.js";
import { formatsFor } from "../formats/known.js";

const SHOWN_LENGTH = 200;

export class Recogniser implements Reading {
  time: number | undefined;
  /** Where the objects of a document of many lines began. */
  lines: WeakMap<object, number> | undefined;
  /** The format of the latest record, which is asked first. */
  format: Format | undefined;
  refusals = 0;
  private reader: FormatReader | undefined;
  private readonly readers: readonly (readonly [Format, FormatReader])[];
  private skipped = 0;
  private firstSkipped = 0;
  private cutLine = 0;

  constructor(
    readonly file: string,
    readonly shared: Shared,
  ) {
    this.readers = formatsFor(shared.options).map((format) => [format, format.open(this)]);
  }

  get hasRecords(): boolean {
    return this.format !== undefined;
  }

  emit(event: TrafficEvent): void {
    this.shared.events.push(event);
  }

  lineOf(value: unknown, otherwise: number): number {
    return (isObject(value) ? this.lines?.get(value) : undefined) ?? otherwise;
  }

  refuse(line: number | undefined, message: string, text?: string): void {
    this.refusals++;
    const shown = text && { text: escapeControls(truncate(text, SHOWN_LENGTH)) };
    this.emit({ kind: "unreadable", notice: { at: this.at(line), message, ...shown } });
  }

  warn(line: number | undefined, message: string): void {
    this.emit({ kind: "skipped", notice: { at: this.at(line), message } });
  }

  record(fields: Fields, line: number, text: string | undefined): boolean {
    return (
      this.reader?.record?.(fields, line, text) || this.offer((reader) => reader.record?.(fields, line, text))
    );
  }

  recordInOtherCase(fields: Fields, line: number, text: string | undefined): boolean {
    const lowered = inLowerCase(fields);
    return lowered !== undefined && this.record(lowered, line, text ?? stringifyJson(fields));
  }

  text(text: string, line: number): boolean {
    return this.reader?.text?.(text, line) || this.offer((reader) => reader.text?.(text, line));
  }

  continues(text: string, line: number): boolean {
    return this.reader?.continues?.(text, line) ?? false;
  }

  skip(line: number): void {
    if (this.skipped++ === 0) this.firstSkipped = line;
  }

  /** Text that is not JSON. If it was meant as a record, leaving it out could hide a fault. */
  damaged(text: string, line: number, shown = text): void {
    if (!this.readers.some(([{ fragment }]) => fragment?.test(text))) this.skip(line);
    else this.refuse(line, `this looks like a record, but ${whyNotJson(shown)}`, shown);
  }

  /** A crash may cut the last line short. What is before it is still a recording, one that stops earlier. */
  cut(line: number): void {
    this.cutLine = line;
  }

  finish(): void {
    for (const [, reader] of this.readers) reader.finish?.();
    const { skipped, cutLine } = this;
    if (!this.hasRecords && this.refusals === 0) {
      const isEmpty = skipped === 0 && cutLine === 0;
      if (isEmpty && this.shared.inputs > 1) this.warn(undefined, "the file is empty");
      else this.refuse(undefined, noRecords(isEmpty, this.shared.options.mapping !== undefined));
      return;
    }
    const lines =
      skipped === 1
        ? "1 line that is not a record"
        : `${skipped} lines that are not records; this is the first`;
    if (skipped > 0) this.warn(this.firstSkipped, `skipped ${lines}`);
    if (cutLine > 0) this.warn(cutLine, "skipped the last line, which is cut short");
  }

  idle(): void {
    this.reader?.idle?.();
  }

  private offer(takes: (reader: FormatReader) => boolean | undefined): boolean {
    const taker = this.readers.find(([, reader]) => reader !== this.reader && takes(reader));
    if (taker) [this.format, this.reader] = taker;
    return taker !== undefined;
  }

  private at(line: number | undefined): string {
    return line === undefined ? this.file : `${this.file}:${line}`;
  }
}

function whyNotJson(text: string): string {
  return /[[,:]\s*-?(?:NaN|Infinity)\s*(?:[\],}]|$)/.test(text)
    ? "JSON has no NaN or Infinity"
    : "it is not valid JSON";
}

/** A file without records would pass every check, which is never what its user wants to hear. */
function noRecords(isEmpty: boolean, isMapped: boolean): string {
  if (isEmpty) return "no records: the file is empty";
  if (isMapped) return "no records: no line fits a rule of the mapping";
  return "no records: it is not a tap's file, an MCP host's log, an LSP trace, spans (OTLP, Jaeger, Zipkin) or trace records; another JSON log needs --map";
}
