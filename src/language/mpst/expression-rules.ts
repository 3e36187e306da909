import { EOF, type IToken } from "chevrotain";
import type { BinaryOperator, Expression, Identifier, Process } from "../terms.js";
import { type ChainPiece, type GrammarRule, PARENS } from "./chain-parser.js";
import { DataRules } from "./data-rules.js";
import { PRECEDENCE } from "./operators.js";
import * as t from "./tokens.js";

/** An operand with its parentheses, and the operator after it. */
interface Pending {
  readonly left: Expression;
  readonly start: number;
  readonly operator: BinaryOperator;
}

/** Expressions. */
export abstract class ExpressionRules extends DataRules {
  protected abstract readonly process: GrammarRule<Process>;
  protected abstract readonly sequence: GrammarRule<Process>;

  protected readonly expression: GrammarRule<Expression> = this.RULE("expression", () =>
    this.chain(this.expressionStep),
  );

  private readonly expressionStep: GrammarRule<ChainPiece<Expression>> = this.RULE("expressionStep", () =>
    this.OR<ChainPiece<Expression>>({
      ERR_MSG: "an expression",
      DEF: [
        { GATE: () => this.startsConditional(), ALT: () => this.SUBRULE(this.conditionalHead) },
        { GATE: () => this.startsAbstraction(), ALT: () => ({ last: this.SUBRULE(this.abstraction) }) },
        { ALT: () => ({ last: this.SUBRULE(this.operation) }) },
      ],
    }),
  );

  /** Whether the keyword that comes next has an operand, and so is no variable. */
  protected operandFollows(): boolean {
    if (this.sees(t.Bang, 1)) return !this.sees(t.Less, 2);
    if (this.sees(t.Minus, 1)) return true;
    const enders = [
      t.Operator,
      t.Comma,
      t.CloseParen,
      t.CloseBrace,
      t.Dot,
      t.Then,
      t.Else,
      t.CloseBracket,
      t.Colon,
      t.Declarer,
      EOF,
    ];
    return ![...enders, t.Query, t.Select, t.Branch].some((type) => this.sees(type, 1));
  }

  private startsConditional(): boolean {
    return this.sees(t.If) && this.operandFollows();
  }

  private startsAbstraction(): boolean {
    if (this.sees(t.LambdaWord)) return this.sees(t.Dot, 1) && this.context.within !== "assertion";
    return this.sees(t.Backslash) || (this.sees(t.Lambda) && this.sees(t.Word, 1) && this.sees(t.Dot, 2));
  }

  protected readonly condition: GrammarRule<Expression> = this.RULE("condition", () => {
    this.CONSUME(t.If);
    const condition = this.inside(null, () => this.SUBRULE(this.expression));
    this.CONSUME(t.Then);
    return condition;
  });

  private readonly conditionalHead: GrammarRule<ChainPiece<Expression>> = this.RULE("conditionalHead", () => {
    const start = this.offset;
    const condition = this.SUBRULE(this.condition);
    return {
      fork: (whenTrue: Expression) => (whenFalse: Expression) =>
        ({ kind: "if", condition, whenTrue, whenFalse, span: this.spanFrom(start) }) as const,
    };
  });

  private readonly abstraction = this.RULE("abstraction", (): Expression => {
    const start = this.offset;
    const parameter = this.OR<Identifier>([
      { ALT: () => this.CONSUME(t.Backslash) && this.SUBRULE(this.word) },
      { ALT: () => this.CONSUME(t.Lambda) && this.SUBRULE1(this.word) },
      { ALT: () => this.boundBy(this.CONSUME(t.LambdaWord)) },
    ]);
    this.CONSUME(t.Dot);
    return { kind: "abstraction", parameter, body: this.SUBRULE(this.sequence), span: this.spanFrom(start) };
  });

  /** Operator precedence, with the unfinished operations on a stack. */
  private readonly operation: GrammarRule<Expression> = this.RULE("operation", () => {
    const pending: Pending[] = [];
    let start = this.offset;
    let right = this.SUBRULE(this.unary);
    const finish = (precedence: number): void => {
      for (let top = pending.at(-1); top && PRECEDENCE[top.operator] >= precedence; top = pending.at(-1)) {
        pending.pop();
        start = top.start;
        right = { kind: "binary", operator: top.operator, left: top.left, right, span: this.spanFrom(start) };
      }
    };
    this.MANY({
      GATE: () => this.context.within !== "payload" || !this.sees(t.Greater),
      DEF: () => {
        this.ACTION(() => finish(PRECEDENCE[this.peek().value as BinaryOperator]));
        const operator = this.CONSUME(t.Operator).image as BinaryOperator;
        this.ACTION(() => pending.push({ left: right, start, operator }));
        start = this.offset;
        right = this.SUBRULE1(this.unary);
      },
    });
    finish(0);
    return right;
  });

  private readonly unary: GrammarRule<Expression> = this.RULE("unary", () => {
    const signs: IToken[] = [];
    this.MANY(() => {
      signs.push(this.OR([{ ALT: () => this.CONSUME(t.Bang) }, { ALT: () => this.CONSUME(t.Minus) }]));
    });
    // As in `1 + if a then b else c`, which reaches as far right as it can.
    const start = this.offset;
    const atom = this.accesses(this.SUBRULE(this.startsConditional() ? this.expression : this.atom), start);
    return signs.reduceRight<Expression>(
      (operand, { image, startOffset }) => ({
        kind: "unary",
        operator: image === "!" ? "!" : "-",
        operand,
        span: this.spanFrom(startOffset),
      }),
      atom,
    );
  });

  protected readonly atom: GrammarRule<Expression> = this.RULE("atom", () =>
    this.OR<Expression>({
      ERR_MSG: "an expression",
      DEF: [
        { GATE: () => this.sees(t.OpenParen, 1), ALT: () => this.SUBRULE(this.call) },
        { ALT: () => this.wordValue(this.CONSUME(t.Word)) },
        { ALT: () => this.SUBRULE(this.numeral) },
        {
          ALT: () => {
            const token = this.CONSUME(t.Text);
            return { kind: "string", value: token.image, span: this.spanOf(token) };
          },
        },
        { ALT: () => this.group(() => this.SUBRULE(this.expressionInParens)) },
        { GATE: () => this.startsRecord(), ALT: () => this.group(() => this.SUBRULE(this.record)) },
        { ALT: () => this.group(() => this.SUBRULE(this.thunk)) },
        { ALT: () => this.group(() => this.SUBRULE(this.list)) },
      ],
    }),
  );

  private wordValue(token: IToken): Expression {
    const span = this.spanOf(token);
    if (token.tokenType === t.Bool) return { kind: "bool", value: token.image === "true", span };
    if (token.image === "null") return { kind: "null", span };
    // A stray `then` or `else` before an operand is a missing expression, not a variable.
    const stray = token.tokenType === t.Then || token.tokenType === t.Else;
    if (stray && this.sees(t.Label) && !this.sees(t.Then) && !this.sees(t.Else)) {
      this.moveTo(this.index - 1);
      this.fail("an expression");
    }
    return { kind: "variable", name: token.image, span };
  }

  protected readonly operands = this.listRule("operands", PARENS, () =>
    this.inside(null, () => this.SUBRULE(this.expression)),
  );

  private readonly call = this.RULE("call", (): Expression => {
    const start = this.offset;
    const callee = this.SUBRULE(this.word);
    return this.group(() => ({
      kind: "call",
      callee,
      operands: this.SUBRULE(this.operands),
      span: this.spanFrom(start),
    }));
  });

  private readonly expressionInParens: GrammarRule<Expression> = this.RULE("expressionInParens", () => {
    this.CONSUME(t.OpenParen);
    const expression = this.SUBRULE(this.expression);
    this.CONSUME(t.CloseParen);
    return expression;
  });

  private readonly thunk = this.RULE("thunk", (): Expression => {
    const start = this.offset;
    this.CONSUME(t.OpenBrace);
    this.CONSUME1(t.OpenBrace, { ERR_MSG: "the second `{` of a thunk" });
    const body = this.SUBRULE(this.process);
    this.CONSUME(t.CloseBrace, { ERR_MSG: "`}}`" });
    this.CONSUME1(t.CloseBrace, { ERR_MSG: "the second `}` of a thunk" });
    return { kind: "abstraction", parameter: null, body, span: this.spanFrom(start) };
  });
}
