import { EOF, type TokenType } from "chevrotain";
import {
  type Diagnostic,
  error,
  MAX_ERRORS,
  quote,
  type Source,
  tokenLimit,
  tooManyTokens,
} from "../../support/index.js";
import { quotedLabelAt } from "./spellings.js";
import { isQuote, readString } from "./strings.js";
import * as t from "./tokens.js";
import { is, type Token } from "./tokens.js";
import { wordEnd } from "./words.js";

/** `\s` covers no-break spaces and a stray byte-order mark; the rest is invisible and comes with pasted text. */
const SPACE = /[\s\x85\xad\u200b\u200e\u200f\u2060]*/y;
const FLOAT = /\d+(?:\.\d+(?:[eE][+-]?\d+)?|[eE][+-]?\d+)/y;
const SLICE_HEADER = /^(?:for|per|once|lenient|watching)$/;
const BINDER_WORDS: Readonly<Record<string, TokenType>> = {
  μ: t.MuWord,
  µ: t.MuWord,
  λ: t.LambdaWord,
  ν: t.NuWord,
};

interface Lexeme {
  readonly type: TokenType;
  readonly end: number;
  readonly value: string;
}

/** The tokens of a source, ending in `EOF`, with brackets paired and the starts of declarations marked. */
export function scan(source: Source): { tokens: Token[]; diagnostics: Diagnostic[] } {
  const scanner = new Scanner(source);
  scanner.run();
  markDeclarations(scanner.tokens);
  pairBrackets(scanner.tokens);
  return scanner;
}

class Scanner {
  readonly tokens: Token[] = [];
  readonly diagnostics: Diagnostic[] = [];
  private readonly text: string;

  constructor(private readonly source: Source) {
    this.text = source.text;
  }

  run(): void {
    const limit = tokenLimit();
    let end = 0;
    while (this.diagnostics.length <= MAX_ERRORS) {
      const start = this.skipBlanks(end);
      if (start === this.text.length) break;
      if (this.tokens.length === limit) {
        this.diagnostics.push(tooManyTokens({ source: this.source, start, end: start + 1 }));
        this.tokens.length = 0;
        break;
      }
      const lexeme = this.read(start);
      this.add(lexeme, start, end === 0 || (start > end && this.text.slice(end, start).includes("\n")));
      end = lexeme.end;
    }
    this.add({ type: EOF, end, value: "" }, end, true);
  }

  private add({ type, end, value }: Lexeme, startOffset: number, startsLine: boolean): void {
    const tokenTypeIdx = type.tokenTypeIdx ?? 0;
    const closer = undefined;
    this.tokens.push({
      image: value,
      value,
      startOffset,
      end,
      tokenType: type,
      tokenTypeIdx,
      startsLine,
      closer,
    });
  }

  private skipBlanks(from: number): number {
    const { text } = this;
    for (let at = from; ; ) {
      SPACE.lastIndex = at;
      SPACE.test(text);
      at = SPACE.lastIndex;
      if (text.startsWith("//", at)) {
        at = text.indexOf("\n", at);
        if (at < 0) return text.length;
      } else if (text.startsWith("/*", at)) {
        const close = text.indexOf("*/", at + 2);
        if (close < 0) return at;
        at = close + 2;
      } else return at;
    }
  }

  private read(start: number): Lexeme {
    const { text } = this;
    const end = wordEnd(text, start);
    if (end > start) return /\d/.test(text.charAt(start)) ? this.number(start, end) : this.word(start, end);
    if (isQuote(text.charAt(start))) return this.string(start);
    const pair = text.slice(start, start + 2);
    if (pair === "/*") {
      this.report(
        "unterminated-comment",
        "this comment is never closed",
        start,
        start + 2,
        "end it with `*/`",
      );
      return { type: t.Invalid, end: text.length, value: "" };
    }
    // In `x!<1>==…` the `>` closes the payload.
    const spelling = t.symbols.has(pair) && !text.startsWith(">==", start) ? pair : text.charAt(start);
    const type = t.symbols.get(spelling);
    if (type) return { type, end: start + spelling.length, value: type.LABEL?.slice(1, -1) ?? spelling };
    return this.stray(start);
  }

  private number(start: number, end: number): Lexeme {
    const { text } = this;
    const previous = this.tokens.at(-1);
    // `x <| 250.0` selects the label 250 and ends.
    const isLabel = is(previous, t.Select) || is(previous, t.Branch);
    FLOAT.lastIndex = start;
    if (!isLabel && FLOAT.test(text) && wordEnd(text, FLOAT.lastIndex) === FLOAT.lastIndex)
      return { type: t.Float, end: FLOAT.lastIndex, value: text.slice(start, FLOAT.lastIndex) };
    const value = text.slice(start, end).normalize();
    return { type: /^\d+$/.test(value) ? t.Int : t.DigitWord, end, value };
  }

  private word(start: number, lettersEnd: number): Lexeme {
    const { text } = this;
    const keyword = t.keywords.get(text.slice(start, lettersEnd));
    let end = lettersEnd;
    const takesPrimes = !keyword && !t.declarers.has(text.slice(start, lettersEnd));
    while (takesPrimes && (text[end] === "'" || text[end] === "′")) end++;
    const value = text.slice(start, end).normalize();
    return { type: keyword ?? BINDER_WORDS[value.charAt(0)] ?? t.Word, end, value };
  }

  private string(start: number): Lexeme {
    const { value, end, closed, badEscape } = readString(this.text, start);
    if (!closed) {
      const hint = "close it on the same line; write \\n for a line break";
      this.report("unterminated-string", "this string is never closed", start, end, hint);
    } else if (badEscape !== undefined) {
      const message = `unknown escape \`${this.text.slice(badEscape, badEscape + 2)}\``;
      this.report("bad-escape", message, badEscape, badEscape + 2, "write \\\\ for a backslash");
    }
    return { type: closed ? t.Text : t.Invalid, end, value };
  }

  /** A run of stray characters is one error. */
  private stray(start: number): Lexeme {
    const point = this.text.codePointAt(start) ?? 0;
    const value = String.fromCodePoint(point);
    const end = start + value.length;
    const previous = this.tokens.at(-1);
    const code = point > 0x7e ? ` (U+${point.toString(16).toUpperCase().padStart(4, "0")})` : "";
    if (is(previous, t.Invalid) && previous?.end === start) {
      this.tokens.pop();
      return { type: t.Invalid, end, value };
    }
    const hint =
      value === "#"
        ? "a comment begins with `//`"
        : value === "$"
          ? quotedLabelAt(this.source, start)
          : undefined;
    this.report("unexpected-character", `unexpected character ${quote(value)}${code}`, start, end, hint);
    return { type: t.Invalid, end, value };
  }

  private report(code: string, message: string, start: number, end: number, hint?: string): void {
    this.diagnostics.push(error(code, message, { source: this.source, start, end }, hint));
  }
}

/** `type` begins a declaration before a name, and is itself a name elsewhere. */
function markDeclarations(tokens: readonly Token[]): void {
  // From the end, so that in `const a = type  type b` the word after the first `type` is known not to be a name.
  for (let at = tokens.length - 2; at >= 0; at--) {
    const token = tokens[at];
    if (isField(tokens, at)) continue;
    const type = token?.tokenType === t.Word ? t.declarers.get(token.value) : undefined;
    if (token && !type) markSliceWord(token, tokens[at + 1], tokens[at + 2]);
    if (!token || !type) continue;
    const next = tokens[at + 1];
    const continues = (is(next, t.Then) || is(next, t.Else)) && !is(tokens[at + 2], t.Equals);
    const named = type === t.Import ? is(next, t.Text) : is(next, t.Word) && !continues;
    const misnamed = token.startsLine && !next?.startsLine && (is(next, t.Label) || is(next, t.Invalid));
    if (named || (misnamed && !continues)) {
      token.tokenType = type;
      token.tokenTypeIdx = type.tokenTypeIdx ?? 0;
    }
  }
}

/** As `type` is in `m.type`. */
function isField(tokens: readonly Token[], at: number): boolean {
  return is(tokens[at - 1], t.Dot) && (tokens[at - 2]?.end ?? 0) + 1 === tokens[at]?.startOffset;
}

function markSliceWord(token: Token, next: Token | undefined, third: Token | undefined): void {
  if (token.tokenType !== t.Word || !next || !is(next, t.Word) || is(next, t.Then) || is(next, t.Else))
    return;
  const hasHeader = is(third, t.Equals) || SLICE_HEADER.test(third?.value ?? "");
  const isSlice = token.value === "slice" && next.value !== "where" && (token.startsLine || hasHeader);
  const type = isSlice
    ? t.Slice
    : token.value === "begins" && (next.value === "with" || next.value === "again")
      ? t.Begins
      : token.value === "ends" && (next.value === "with" || next.value === "call")
        ? t.Ends
        : undefined;
  if (!type) return;
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx ?? 0;
}

function pairBrackets(tokens: readonly Token[]): void {
  const open: Token[] = [];
  tokens.forEach((token, index) => {
    const type = token.tokenType;
    if (type === t.OpenParen || type === t.OpenBrace || type === t.OpenBracket) open.push(token);
    else if (type === t.CloseBracket) {
      const opener = is(open.at(-1), t.OpenBracket) && open.pop();
      if (opener) opener.closer = index;
    } else if (type === t.CloseParen || type === t.CloseBrace) {
      // A brace outranks a parenthesis that was left open inside it, and both outrank a bracket.
      while (is(open.at(-1), t.OpenBracket)) open.pop();
      while (type === t.CloseBrace && is(open.at(-1), t.OpenParen)) open.pop();
      const opener = is(open.at(-1), type === t.CloseBrace ? t.OpenBrace : t.OpenParen) && open.pop();
      if (opener) opener.closer = index;
    } else if (is(token, t.Declarer)) open.length = 0;
  });
}
