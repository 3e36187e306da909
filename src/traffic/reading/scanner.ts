// From the lines of one input to its records, whatever they are wrapped in.
import { isObject, tryJson } from "../../support/index.js";
import type { Fields } from "../formats/fields.js";
import { JsonDocument } from "./document.js";
import { isTooDeep, MAX_RECORD_DEPTH, MAX_RECORD_LENGTH, TOO_DEEP, tooLong } from "./limits.js";
import type { Recogniser } from "./recogniser.js";
import { enclosedLine, type Unwrapped, withoutPrefix } from "./wrappings.js";

const OPENING_BRACE = 0x7b;
const STARTS_JSON = /^\s*(?:\{|\[\s*(?:[[{]|$))/;
/** Where JSON may begin after a logger's own prefix. */
const EMBEDDED_JSON = /\{\s*(?:"|$)/g;
const MOST_TRIES = 4;
const LONGEST_WRECK = 2 ** 16;

interface Held {
  readonly text: string;
  readonly line: number;
}

/** A record of many lines that broke off, with the rest of its lines: any of them may show what it was meant as. */
interface Wreck {
  text: string;
  readonly culprit: Held;
  /** That of its first line. */
  readonly indent: number;
}

export class Scanner {
  private wreck: Wreck | undefined;
  private document: JsonDocument | undefined;
  /** The document's lines since its last record, in case it turns out to be no JSON. */
  private held: Held[] = [];
  /** The line at hand has come in pieces. */
  private isLong = false;
  /** Whether the document is one record that has given nothing yet, rather than a list. */
  private isLone = false;
  private lastLine = 0;
  private readonly partial = new Map<string, Held>();
  /** Scans the lines inside Docker's or journald's JSON. */
  private inner: Scanner | undefined;

  constructor(
    private readonly formats: Recogniser,
    private readonly isInner = false,
  ) {}

  line(text: string, line: number): void {
    if (text.charCodeAt(0) === OPENING_BRACE || this.isLong) this.content(text, line);
    // Joined files have a byte-order mark in their middle.
    else this.unwrapped(withoutPrefix(text.replace(/^\ufeff/, "")), line, this);
  }

  /** A part of a line that is too long to be one record. It may be a list of them. */
  piece(text: string, line: number): void {
    if (!this.document && !STARTS_JSON.test(text.slice(0, 100))) throw tooLong("the line");
    this.isLong = true;
    this.lastLine = line;
    if (!this.opened().write(text.replace(/^\ufeff/, ""), line)) throw tooLong("the line");
  }

  /** `isCut`: the input ended within its last line. */
  finish(isCut: boolean): void {
    for (const { text, line } of this.partial.values()) (this.inner ?? this).content(text, line);
    this.partial.clear();
    while (this.document?.isOpen) {
      const [first] = this.held;
      if (isCut && first && this.held.length === 1 && this.isLone) {
        this.formats.cut(first.line);
        this.document = undefined;
      } else this.abandon(undefined);
    }
    this.clearWreck();
    this.inner?.finish(false);
  }

  private unwrapped({ text, time, isPartial, stream }: Unwrapped, line: number, next: Scanner): void {
    const earlier = this.partial.get(stream);
    const whole = earlier ? { text: earlier.text + text, line: earlier.line } : { text, line };
    if (whole.text.length > MAX_RECORD_LENGTH) throw tooLong("the line");
    if (isPartial) {
      this.partial.set(stream, whole);
      return;
    }
    if (earlier) this.partial.delete(stream);
    this.formats.time = time ?? (this.isInner ? this.formats.time : undefined);
    if (next === this) this.content(whole.text, whole.line);
    else for (const each of whole.text.split(/\r?\n/)) next.line(each, whole.line);
  }

  private content(text: string, line: number): void {
    if (this.wreck && this.joinsWreck(this.wreck, text)) return;
    if (this.document) this.feed(text, line);
    else if (this.inner || !this.formats.continues(text, line)) this.fresh(text, line);
  }

  private fresh(text: string, line: number): void {
    const trimmed = text.trim();
    if (trimmed === "") return;
    if (trimmed.charCodeAt(0) === OPENING_BRACE || STARTS_JSON.test(trimmed)) {
      const value = tryJson(trimmed);
      if (value === undefined) this.feed(text, line);
      else if (!this.value(value, line, trimmed)) this.formats.skip(line);
    } else if (!this.formats.text(trimmed, line) && !this.embedded(trimmed, line))
      this.formats.damaged(trimmed, line);
  }

  /** Reads the JSON that follows a prefix of any kind. */
  private embedded(text: string, line: number): boolean {
    const end = text.lastIndexOf("}") + 1;
    let tries = 0;
    for (const { index } of text.matchAll(EMBEDDED_JSON)) {
      if (index === text.length - 1 && tries === 0) {
        this.feed("{", line);
        return true;
      }
      const json = text.slice(index, end);
      const value = tryJson(json);
      if (value !== undefined) return this.value(value, line, json);
      if (++tries === MOST_TRIES) break;
    }
    return false;
  }

  /** False if no format knows it. `text` is its JSON, if that is at hand. */
  private value(value: unknown, line: number, text?: string): boolean {
    if (!isObject(value)) return false;
    if (text && text.length > 2 * MAX_RECORD_DEPTH && isTooDeep(value)) {
      this.formats.refuse(line, TOO_DEEP, text);
      return true;
    }
    if (!Array.isArray(value)) return this.record(value, line, text);
    for (const item of value) if (!this.value(item, this.formats.lineOf(item, line))) this.formats.skip(line);
    return true;
  }

  private record(fields: Fields, line: number, text: string | undefined): boolean {
    if (this.formats.record(fields, line, text)) return true;
    const enclosed = this.isInner ? undefined : enclosedLine(fields);
    if (!enclosed) return this.formats.recordInOtherCase(fields, line, text);
    this.inner ??= new Scanner(this.formats, true);
    this.unwrapped(enclosed, line, this.inner);
    return true;
  }

  private opened(): JsonDocument {
    if (this.document) return this.document;
    const document = new JsonDocument((value, line) => {
      this.held = [];
      this.isLone = false;
      this.formats.lines = document.lines;
      if (!this.value(value, line)) this.formats.skip(line);
      this.formats.lines = undefined;
    });
    this.document = document;
    this.held = [];
    return document;
  }

  private feed(text: string, line: number): void {
    if (!this.document) this.isLone = text.trimStart().startsWith("{");
    const document = this.opened();
    this.isLong = false;
    this.lastLine = line;
    this.held.push({ text, line });
    if (!document.write(`${text}\n`, line)) this.abandon({ text, line });
    else if (!document.isOpen) this.document = undefined;
  }

  /** The document is no JSON after all. Its later lines may still be records of their own. */
  private abandon(culprit: Held | undefined): void {
    const [first = culprit, ...later] = this.held;
    const wasLone = this.isLone;
    this.document = undefined;
    this.held = [];
    const own = later.filter(isOwn);
    const text = [first, ...later.filter((held) => !isOwn(held))].map((held) => held?.text).join("\n");
    const line = (culprit && !own.some((held) => held.line === culprit.line) ? culprit : first)?.line;
    if (!culprit && !wasLone && this.formats.hasRecords)
      this.formats.refuse(this.lastLine, "the file ends in the middle of its JSON");
    else if (first && culprit && later.length > 0 && own.length === 0)
      this.wreck = { text, culprit, indent: indentOf(first.text) };
    else this.formats.damaged(text, line ?? this.lastLine);
    for (const held of own) this.content(held.text, held.line);
  }

  private joinsWreck(wreck: Wreck, text: string): boolean {
    const joins = indentOf(text) > wreck.indent && !isOwn({ text }) && wreck.text.length < LONGEST_WRECK;
    if (joins) wreck.text += `\n${text}`;
    else this.clearWreck();
    return joins;
  }

  private clearWreck(): void {
    if (!this.wreck) return;
    const { text, culprit } = this.wreck;
    this.wreck = undefined;
    this.formats.damaged(text, culprit.line, culprit.text.trim());
  }
}

/** Whether the line may be a record by itself. */
function isOwn({ text }: Pick<Held, "text">): boolean {
  return !/^\s/.test(text) || /^\s*\{.*\},?$/.test(text);
}

function indentOf(text: string): number {
  return text.search(/\S|$/);
}
