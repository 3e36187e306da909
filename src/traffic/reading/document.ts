// JSON that spans many lines, or one very long line: an array of records, or a pretty-printed one.
import { Tokenizer, TokenParser, TokenType } from "@streamparser/json";
import { isObject, parseJson } from "../../support/index.js";
import {
  LimitError,
  MAX_RECORD_DEPTH,
  MAX_RECORD_LENGTH,
  MAX_SPAN_GROUP_LENGTH,
  TOO_DEEP,
  tooLong,
} from "./limits.js";

/** Keys of a document's root whose elements are handed over one by one, if they hold spans. */
const SPAN_LISTS = new Set<unknown>(["resourceSpans", "resource_spans", "batches", "data"]);
const SPAN_KEYS = ["scopeSpans", "scope_spans", "instrumentationLibrarySpans", "spans"];
/** OTLP's spans are the deepest objects whose line is wanted. */
const LOCATED_DEPTH = 7;
const STRIDE = 64 * 1024;

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(digits: string): number {
    return parseJson(digits) as number;
  }
}

/** Takes text until a value is whole, and hands over the elements of an array as they end. */
export class JsonDocument {
  /** The line on which each object near the root began. */
  readonly lines = new WeakMap<object, number>();
  private readonly tokenizer = new ExactTokenizer({ separator: "" });
  private readonly parser = new TokenParser({ separator: "" });
  private readonly opened: number[] = [];
  private line = 0;
  private length = 0;
  private limit = MAX_RECORD_LENGTH;

  constructor(onRecord: (value: unknown, line: number) => void) {
    this.tokenizer.onToken = (token) => {
      if (token.token === TokenType.LEFT_BRACE || token.token === TokenType.LEFT_BRACKET) {
        if (this.opened.push(this.line) > MAX_RECORD_DEPTH) throw new LimitError(TOO_DEEP);
      } else if (this.opened.length === 0 && token.token === TokenType.COMMA) return;
      this.parser.write(token);
    };
    this.parser.onValue = ({ value, key, parent, stack }) => {
      const line = (isObject(value) ? this.opened.pop() : undefined) ?? this.line;
      const depth = stack.length;
      if (depth > LOCATED_DEPTH) return;
      if (isObject(value)) this.lines.set(value, line);
      const list = stack[1]?.key;
      if (SPAN_LISTS.has(list) && (key === "spanId" || key === "spanID" || key === "span_id"))
        this.limit = MAX_SPAN_GROUP_LENGTH;
      const isElement = Array.isArray(parent);
      const isGroup = isElement && depth === 2 && SPAN_LISTS.has(list) && holdsSpans(value);
      if (depth > 0 && !isGroup && !(isElement && depth === 1)) return;
      if (isElement) parent.pop();
      this.length = 0;
      onRecord(isGroup ? { [String(list)]: [value] } : value, line);
    };
  }

  get isOpen(): boolean {
    return this.opened.length > 0;
  }

  /** False if the text is not JSON, and then the document is of no more use. Throws `LimitError`. */
  write(text: string, line: number): boolean {
    this.line = line;
    try {
      for (let at = 0; at < text.length; at += STRIDE) {
        const part = text.slice(at, at + STRIDE);
        this.length += part.length;
        if (this.length > this.limit) throw tooLong("the record", this.limit);
        this.tokenizer.write(part);
      }
      return true;
    } catch (failure) {
      if (failure instanceof LimitError) throw failure;
      return false;
    }
  }
}

function holdsSpans(value: unknown): boolean {
  return isObject(value) && SPAN_KEYS.some((key) => Array.isArray(value[key]));
}
