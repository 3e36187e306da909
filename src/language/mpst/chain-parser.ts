import { EOF, type ParserMethod, type TokenType, tokenLabel } from "chevrotain";
import type { Span } from "../../support/index.js";
import { BaseParser, type Context } from "./base-parser.js";
import * as t from "./tokens.js";

export type GrammarRule<Result> = ParserMethod<[], Result>;

type Link<Term> = (next: Term) => Term;

/** One piece of a chain of prefixes. */
export type ChainPiece<Term> =
  /** It may be followed by `.` and more. */
  | { readonly prefix: Link<Term> }
  /** More must follow, as after `rec X.`. */
  | { readonly binder: Link<Term> }
  /** `if … then`: one chain follows, then `else` and another. */
  | { readonly fork: (whenTrue: Term) => Link<Term> }
  | { readonly last: Term };

interface Fork<Term> {
  readonly join: (whenTrue: Term) => Link<Term>;
  readonly before: Link<Term>[];
  readonly context: Context;
}

/** Chains and lists, read in loops so that their length costs no stack, and recovery from errors in them. */
export abstract class ChainParser extends BaseParser {
  /** `nothing` makes the term for a missing continuation. Without it, an error ends the chain. */
  protected chain<Term>(step: GrammarRule<ChainPiece<Term>>, nothing?: (span: Span) => Term): Term {
    if (this.RECORDING_PHASE) return this.SUBRULE(step) as Term;
    const { context, faults } = this;
    const term = this.phrase(() => this.readChain(step, nothing));
    this.context = context;
    // Recovery may have skipped what a stray `}`, `>` or `else` belongs to. A stray word is a fault of its own.
    const strayWord = this.sees(t.Word) && !this.sees(t.Else) && !this.sees(t.Then);
    if (this.faults > faults && this.quietAt >= 0 && !strayWord) this.quietAt = this.index;
    return term;
  }

  private readChain<Term>(rule: GrammarRule<ChainPiece<Term>>, nothing?: (span: Span) => Term): Term {
    const forks: Fork<Term>[] = [];
    let links: Link<Term>[] = [];
    for (;;) {
      const { context } = this;
      const step = nothing ? this.stepOrRecover(rule, forks.length > 0) : this.SUBRULE(rule);
      if ("binder" in step) links.push(step.binder);
      else if ("fork" in step) {
        forks.push({ join: step.fork, before: links, context });
        links = [];
      } else {
        if ("prefix" in step) {
          links.push(step.prefix);
          if (this.continues()) continue;
        }
        const last = "last" in step ? step.last : (nothing?.(this.spanFrom(this.peek(-1).end)) as Term);
        const term = links.reduceRight((next, link) => link(next), last);
        const fork = forks.pop();
        if (!fork) return term;
        this.expect(t.Else);
        this.context = fork.context;
        links = fork.before;
        links.push(fork.join(term));
      }
    }
  }

  /** Takes the `.` after a prefix. One that is plainly forgotten is reported and assumed. */
  private continues(): boolean {
    if (this.take(t.Dot)) return true;
    this.dotAt = this.index;
    if (!this.startsStep(this.sees(t.Semicolon) ? 1 : 0)) return false;
    this.reportExpected("`.`");
    this.take(t.Semicolon);
    return true;
  }

  /** Never true of a token that recovery stops at, or the chain would make no progress. */
  private startsStep(ahead: number): boolean {
    if (this.sees(t.Else, ahead) || this.sees(t.Then, ahead)) return false;
    const actions = [t.Arrow, t.Bang, t.Query, t.Select, t.Branch];
    if (this.sees(t.Int, ahead)) return this.peek(ahead).value === "0" && this.peek(ahead).startsLine;
    if (this.sees(t.End, ahead)) return !this.sees(t.Colon, ahead + 1);
    return this.sees(t.Word, ahead) && actions.some((action) => this.sees(action, ahead + 1));
  }

  /** After an error, skips to the next step of this chain or to the chain's end. */
  private stepOrRecover<Term>(rule: GrammarRule<ChainPiece<Term>>, inFork: boolean): ChainPiece<Term> {
    const { index: start, context } = this;
    const step = this.attempt(() => this.SUBRULE(rule));
    if (step) return step;
    const failedAt = this.index;
    const same: Link<Term> = (next) => next;
    this.context = context;
    for (this.moveTo(start); ; this.moveTo(this.index + this.past(0))) {
      this.quietAt = this.index;
      if (this.sees(EOF) || this.sees(t.Declarer)) return { prefix: same };
      if (this.index < failedAt) continue;
      if (this.take(t.Then)) return { fork: () => same };
      const endsBranch = this.sees(t.Comma) && this.startsBranch(1);
      const closes = this.sees(t.CloseBrace) || (inFork && this.sees(t.Else));
      if (this.sees(t.Dot) || endsBranch || closes) return { prefix: same };
    }
  }

  /** What follows a branch's message. With nothing there, the branch ends. */
  protected afterBranch<Term>(rule: GrammarRule<Term>, nothing: (span: Span) => Term): Term {
    if (this.sees(t.Comma) || this.sees(t.CloseBrace)) return nothing(this.spanFrom(this.peek(-1).end));
    this.expect(t.Colon);
    return this.SUBRULE9(rule);
  }

  private startsBranch(ahead: number): boolean {
    const colon = this.sees(t.OpenParen, ahead + 1) ? this.past(ahead + 1) : ahead + 1;
    return this.sees(t.Label, ahead) && this.sees(t.Colon, colon);
  }

  /** A rule for items between brackets, separated by commas, with or without a trailing one. */
  protected listRule<Item>(
    name: string,
    [open, close]: readonly [TokenType, TokenType],
    item: () => Item,
    minimum: 0 | 1 = 0,
  ): GrammarRule<Item[]> {
    return this.RULE(name, () => {
      this.CONSUME(open);
      const items: Item[] = [];
      while (items.length < minimum || !this.sees(close)) {
        items.push(item());
        if (this.take(t.Comma)) continue;
        if (close !== t.CloseBrace || this.RECORDING_PHASE || !this.startsBranch(0)) break;
        this.reportExpected("`,`");
      }
      this.CONSUME1(close, { ERR_MSG: `\`,\`\n${tokenLabel(close)}` });
      return items;
    });
  }
}

export const PARENS = [t.OpenParen, t.CloseParen] as const;
export const BRACES = [t.OpenBrace, t.CloseBrace] as const;
export const BRACKETS = [t.OpenBracket, t.CloseBracket] as const;
export const ANGLES = [t.Less, t.Greater] as const;
