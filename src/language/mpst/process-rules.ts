import { EOF } from "chevrotain";
import type { Span } from "../../support/index.js";
import type { Expression, Identifier, Process } from "../terms.js";
import { ActionRules } from "./action-rules.js";
import { BRACES, type ChainPiece, type GrammarRule, PARENS } from "./chain-parser.js";
import * as t from "./tokens.js";

/** Processes. */
export abstract class ProcessRules extends ActionRules {
  protected readonly process: GrammarRule<Process> = this.RULE("process", () => {
    const before: { left: Process; span: Span }[] = [];
    let last = this.SUBRULE(this.sequence);
    this.MANY(() => {
      before.push({ left: last, span: this.spanOf(this.CONSUME(t.Bar)) });
      last = this.SUBRULE1(this.sequence);
    });
    return before.reduceRight<Process>(
      (right, { left, span }) => ({ kind: "parallel", left, right, span }),
      last,
    );
  });

  protected readonly sequence: GrammarRule<Process> = this.RULE("sequence", () =>
    this.chain<Process>(this.processStep, (span) => ({ kind: "inaction", span })),
  );

  private readonly processStep: GrammarRule<ChainPiece<Process>> = this.RULE("processStep", () =>
    this.OR<ChainPiece<Process>>({
      ERR_MSG: "a process",
      DEF: [
        { GATE: () => this.startsLoop(), ALT: () => this.SUBRULE(this.loop) },
        { GATE: () => this.operandFollows(), ALT: () => this.SUBRULE(this.conditional) },
        { GATE: () => this.operandFollows(), ALT: () => this.SUBRULE(this.assertion) },
        { GATE: () => this.sees(t.OpenBrace, 1), ALT: () => this.SUBRULE(this.processArms) },
        { GATE: () => this.startsDefinition(), ALT: () => this.SUBRULE(this.definition) },
        { GATE: () => this.startsRestriction(), ALT: () => this.SUBRULE(this.restriction) },
        { GATE: () => this.startsApplication(), ALT: () => ({ last: this.SUBRULE(this.application) }) },
        { GATE: () => this.startsNextRound(), ALT: () => ({ last: this.SUBRULE(this.nextRound) }) },
        { GATE: () => !this.isStrayElse(), ALT: () => this.SUBRULE(this.action) },
        {
          GATE: () => this.peek().value === "0",
          ALT: () => ({ last: { kind: "inaction", span: this.spanOf(this.CONSUME(t.Int)) } }),
        },
        { ALT: () => ({ last: this.group(() => this.SUBRULE(this.processInParens)) }) },
      ],
    }),
  );

  private isStrayElse(): boolean {
    return this.sees(t.Else) && this.operandFollows();
  }

  private startsDefinition(): boolean {
    return this.seesWord("let") && this.sees(t.Word, 1) && (this.sees(t.Equals, 2) || !this.sees(t.Else, 1));
  }

  private startsRestriction(): boolean {
    return this.sees(t.New) ? this.sees(t.Word, 1) && !this.sees(t.Else, 1) : this.sees(t.Dot, 1);
  }

  /** `X(a)` is the next round if `X` is an enclosing loop, and otherwise applies the code `X`. */
  private startsApplication(): boolean {
    if (this.sees(t.OpenBrace)) return true;
    const unclosed = this.sees(t.OpenParen) && this.peek().closer === undefined;
    if (unclosed || !this.sees(t.OpenParen, this.past(0))) return false;
    if (!this.sees(t.Word) || this.sees(t.Star, 2) || this.sees(t.OpenParen, this.past(1))) return true;
    const ofOneName = this.sees(t.Word, 2) && !this.sees(t.Bool, 2) && this.sees(t.CloseParen, 3);
    return ofOneName && !this.isLoop(this.peek().value);
  }

  private startsNextRound(): boolean {
    const enders = [t.OpenParen, t.Else, t.Then, t.Bar, t.Greater, EOF];
    if (this.isStrayElse()) return false;
    return (
      enders.some((type) => this.sees(type, 1)) || this.standsAlone([t.Bang, t.Query, t.Select, t.Branch])
    );
  }

  private readonly parameters = this.listRule("parameters", PARENS, () => {
    const variable = this.SUBRULE(this.word);
    this.CONSUME(t.Equals);
    return { variable, initial: this.inside(null, () => this.SUBRULE(this.expression)) };
  });

  private readonly loop: GrammarRule<ChainPiece<Process>> = this.RULE("loop", () => {
    const start = this.offset;
    const { name } = this.SUBRULE(this.loopName);
    const parameters = this.OPTION(() => this.SUBRULE(this.parameters)) ?? [];
    const span = this.spanFrom(start);
    this.CONSUME(t.Dot);
    this.enterLoop(name);
    return { binder: (body: Process): Process => ({ kind: "rec", name, parameters, body, span }) };
  });

  private readonly nextRound = this.RULE("nextRound", (): Process => {
    const start = this.offset;
    const { name } = this.SUBRULE(this.word);
    const operands = this.OPTION(() => this.SUBRULE(this.operands)) ?? [];
    return { kind: "continue", name, operands, span: this.spanFrom(start) };
  });

  private readonly conditional: GrammarRule<ChainPiece<Process>> = this.RULE("conditional", () => {
    const start = this.offset;
    const condition = this.SUBRULE(this.condition);
    const span = this.spanFrom(start);
    return {
      fork: (whenTrue: Process) => (whenFalse: Process) =>
        ({ kind: "if", condition, whenTrue, whenFalse, span }) as const,
    };
  });

  private readonly assertion: GrammarRule<ChainPiece<Process>> = this.RULE("assertion", () => {
    const start = this.offset;
    this.CONSUME(t.Assert);
    const condition = this.inside(this.context.within ?? "assertion", () => this.SUBRULE(this.expression));
    const span = this.spanFrom(start);
    return { prefix: (next: Process): Process => ({ kind: "assert", condition, next, span }) };
  });

  private readonly definition: GrammarRule<ChainPiece<Process>> = this.RULE("definition", () => {
    const start = this.offset;
    this.CONSUME(t.Word);
    const variable = this.SUBRULE(this.word);
    this.CONSUME(t.Equals);
    const value = this.inside(this.context.within ?? "assertion", () => this.SUBRULE(this.expression));
    const span = this.spanFrom(start);
    this.CONSUME(t.Dot);
    return { binder: (next: Process): Process => ({ kind: "let", variable, value, next, span }) };
  });

  private readonly restriction: GrammarRule<ChainPiece<Process>> = this.RULE("restriction", () => {
    const start = this.offset;
    const variable = this.OR<Identifier>([
      { ALT: () => this.CONSUME(t.New) && this.SUBRULE(this.word) },
      { ALT: () => this.boundBy(this.CONSUME(t.NuWord)) },
    ]);
    const span = this.spanFrom(start);
    this.CONSUME(t.Dot);
    return { binder: (next: Process): Process => ({ kind: "new", variable, next, span }) };
  });

  private readonly application = this.RULE("application", (): Process => {
    const start = this.offset;
    const code = this.OR<Expression>([
      {
        // In `f(x)` the parentheses are the application's; in `f(1)(x)` the first are a call's.
        GATE: () => !this.sees(t.OpenParen, this.past(1)),
        ALT: () => ({ kind: "variable", ...this.SUBRULE(this.word) }),
      },
      { ALT: () => this.SUBRULE(this.atom) },
    ]);
    this.CONSUME(t.OpenParen);
    const argument = this.OR1<Identifier | null>({
      ERR_MSG: "a name\n`*`",
      DEF: [{ ALT: () => this.SUBRULE1(this.word) }, { ALT: () => this.CONSUME(t.Star) && null }],
    });
    this.CONSUME(t.CloseParen);
    return { kind: "apply", code, argument, span: this.spanFrom(start) };
  });

  private readonly armList = this.listRule("armList", BRACES, () => this.SUBRULE(this.process), 1);

  /** `par { P, Q }` */
  private readonly processArms: GrammarRule<ChainPiece<Process>> = this.RULE("processArms", () => {
    const span = this.spanOf(this.CONSUME(t.Par));
    const { arms } = this.group(() => ({ arms: this.SUBRULE(this.armList) }));
    return { prefix: (next: Process): Process => ({ kind: "par", arms, next, span }) };
  });

  private readonly processInParens: GrammarRule<Process> = this.RULE("processInParens", () => {
    this.CONSUME(t.OpenParen);
    const process = this.SUBRULE(this.process);
    this.CONSUME(t.CloseParen);
    return process;
  });
}
