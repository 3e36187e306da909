import {
  defaultParserErrorProvider,
  EmbeddedActionsParser,
  type IToken,
  isRecognitionException,
  MismatchedTokenException,
  type TokenType,
  tokenLabel,
} from "chevrotain";
import {
  type Diagnostic,
  error,
  MAX_ERRORS,
  MAX_OPEN_PHRASES,
  type Source,
  type Span,
} from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { describeToken, hintFor, oneOf } from "./messages.js";
import { spellingFor } from "./spellings.js";
import * as t from "./tokens.js";
import { is, type Token } from "./tokens.js";

/** What the phrase being read lies inside. */
export interface Context {
  /** In a payload `>` is no operator; in an assertion `λόγος.` is no abstraction. */
  readonly within: "payload" | "assertion" | null;
  readonly loops: { readonly name: string; readonly outer: Context["loops"] } | null;
}

/** Ends the reading of a declaration, or of the file, after a limit has been reported. */
class GiveUp extends Error {}

const TOP: Context = { within: null, loops: null };

/** Brackets deeper than this are put off and read from the top of the stack. */
const INLINE_DEPTH = 20;

/** Tokens, spans, errors and nesting: what the rules stand on. Its methods are safe while rules are recorded. */
export abstract class BaseParser extends EmbeddedActionsParser {
  declare protected exportLexerState: () => number;
  declare protected importLexerState: (index: number) => void;

  protected source: Source = { path: "", text: "" };
  protected diagnostics: Diagnostic[] = [];
  protected context = TOP;
  /** How many errors were met, told or not. */
  protected faults = 0;
  /** Recovery stopped at this token, so an error there only echoes the last. */
  protected quietAt = -1;
  /** A `.` could have stood at this token. */
  protected dotAt = -1;
  private depth = 0;
  private postponed: (() => () => void)[] = [];

  constructor(validate: boolean) {
    super(t.vocabulary, {
      maxLookahead: 1,
      skipValidations: !validate,
      errorMessageProvider: {
        ...defaultParserErrorProvider,
        buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
        buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "something else",
      },
    });
  }

  protected begin(source: Source, tokens: Token[], diagnostics: Diagnostic[]): void {
    this.input = [...tokens];
    this.source = source;
    this.diagnostics = diagnostics;
    this.quietAt = -1;
    this.dotAt = -1;
  }

  /** The index of the next token. */
  protected get index(): number {
    return this.exportLexerState() + 1;
  }

  protected moveTo(index: number): void {
    this.importLexerState(index - 1);
  }

  /** The next token, or the one `ahead` of it; -1 gives the last one read. */
  protected peek(ahead = 0): Token {
    const { input } = this;
    return input[Math.max(0, Math.min(this.index + ahead, input.length - 1))] as Token;
  }

  protected sees(type: TokenType, ahead = 0): boolean {
    return !this.RECORDING_PHASE && is(this.peek(ahead), type);
  }

  protected take(type: TokenType): boolean {
    const found = this.sees(type);
    if (found) this.moveTo(this.index + 1);
    return found;
  }

  /** For a word that is no keyword, and means something only where a name could not stand. */
  protected seesWord(word: string, ahead = 0): boolean {
    return this.sees(t.Word, ahead) && this.peek(ahead).value === word;
  }

  protected takeWord(word: string): boolean {
    return this.seesWord(word) && this.take(t.Word);
  }

  protected inside<Result>(within: Context["within"], parse: () => Result): Result {
    const { context } = this;
    this.context = { within, loops: context.loops };
    const result = parse();
    this.context = context;
    return result;
  }

  protected enterLoop(name: string): void {
    this.context = { within: this.context.within, loops: { name, outer: this.context.loops } };
  }

  protected isLoop(name: string): boolean {
    for (let loop = this.context.loops; loop; loop = loop.outer) if (loop.name === name) return true;
    return false;
  }

  /** How far ahead the token after the one at `ahead` is, skipping what that one brackets. */
  protected past(ahead: number): number {
    return (this.peek(ahead).closer ?? this.index + ahead) - this.index + 1;
  }

  /** Where the next token starts. */
  protected get offset(): number {
    return this.RECORDING_PHASE ? 0 : this.peek().startOffset;
  }

  protected spanFrom(start: number): Span {
    return { source: this.source, start, end: this.RECORDING_PHASE ? 0 : this.peek(-1).end };
  }

  protected spanOf(token: IToken): Span {
    return { source: this.source, start: token.startOffset, end: (token as Token).end };
  }

  protected identifier(token: IToken): Identifier {
    return { name: token.image, span: this.spanOf(token) };
  }

  /** The name in `μX`, `λx` or `νn`. */
  protected boundBy(token: IToken): Identifier {
    return { name: token.image.slice(1), span: { ...this.spanOf(token), start: token.startOffset + 1 } };
  }

  protected report(diagnostic: Diagnostic): void {
    this.faults++;
    this.diagnostics.push(diagnostic);
    if (this.diagnostics.length > MAX_ERRORS) throw new GiveUp();
  }

  /** Tells what should have come next, and goes on. Alternatives are separated by line breaks. */
  protected reportExpected(expected: string): void {
    const found = this.peek();
    if (this.index === this.quietAt || is(found, t.Invalid)) {
      this.faults++;
      return;
    }
    const options = [...new Set([...(this.index === this.dotAt ? ["`.`"] : []), ...expected.split("\n")])];
    const message = `expected ${oneOf(options)} but found ${describeToken(found, this.source)}`;
    const before = [this.peek(-2), this.peek(-1)] as const;
    const hint =
      spellingFor(this.input as Token[], this.index, this.source) ??
      hintFor(options, ...before, found, this.peek(1));
    // What is missing before the next declaration is missing at the end of this one.
    const { end } = before[1];
    const cutShort = is(found, t.Declarer) && this.index > 0;
    const span = cutShort ? { source: this.source, start: end, end } : this.spanOf(found);
    this.report(error("syntax-error", message, span, hint));
  }

  protected fail(expected: string): never {
    throw new MismatchedTokenException(expected, this.peek(), this.peek(-1));
  }

  protected expect(type: TokenType, expected = tokenLabel(type)): void {
    if (!this.RECORDING_PHASE && !this.take(type)) this.fail(expected);
  }

  /** Reports a syntax error in `parse` and gives undefined for it. */
  protected attempt<Result>(parse: () => Result): Result | undefined {
    const { depth } = this;
    try {
      return parse();
    } catch (failure) {
      if (!(failure instanceof Error && isRecognitionException(failure))) throw failure;
      this.depth = depth;
      this.reportExpected(failure.message);
      return undefined;
    }
  }

  /** Reads a declaration or a lone expression with all that it put off; undefined if anything was wrong. */
  protected whole<Result>(parse: () => Result): Result | undefined {
    const { faults } = this;
    this.context = TOP;
    this.depth = 0;
    this.postponed = [];
    try {
      const result = this.attempt(parse);
      const { index } = this;
      const fillers: (() => void)[] = [];
      for (const read of this.postponed) fillers.push(read());
      // Innermost first, since a group may be nothing but another group.
      for (const fill of fillers.reverse()) fill();
      this.moveTo(index);
      return this.faults === faults ? result : undefined;
    } catch (failure) {
      if (failure instanceof GiveUp) return undefined;
      throw failure;
    }
  }

  /** Counts a phrase that lies on the call stack. An abstraction is two: itself and its body. */
  protected phrase<Result>(parse: () => Result): Result {
    if (++this.depth > INLINE_DEPTH + 2 * MAX_OPEN_PHRASES) {
      const message = `this is nested too deeply: over ${MAX_OPEN_PHRASES} abstractions, conditions or unclosed brackets are open`;
      this.report(
        error(
          "too-deep",
          message,
          this.spanOf(this.peek()),
          "close each bracket, or put parentheses around the inner parts",
        ),
      );
      throw new GiveUp();
    }
    const result = parse();
    this.depth--;
    return result;
  }

  /**
   * Reads the bracketed group that comes next. A deep one is skipped and its term filled in afterwards, so
   * brackets nest without limit; the caller must not look inside the result. `parse` may only call rules.
   */
  protected group<Term extends object>(parse: () => Term): Term {
    if (this.RECORDING_PHASE) return parse();
    const { context, index } = this;
    const { closer } = this.peek();
    const read = (): Term => {
      this.context = { within: null, loops: context.loops };
      const term = parse();
      this.context = context;
      return term;
    };
    if (this.depth < INLINE_DEPTH || closer === undefined) return read();
    const hole = {} as Term;
    this.postponed.push(() => {
      this.moveTo(index);
      const term = this.attempt(read);
      return () => Object.assign(hole, term);
    });
    this.moveTo(closer + 1);
    return hole;
  }
}
