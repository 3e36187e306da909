import { EOF, type TokenType } from "chevrotain";
import type { Identifier, LocalBranch, LocalType, LoopVariable, TypeLeaf } from "../terms.js";
import { BRACES, type ChainPiece, type GrammarRule, PARENS } from "./chain-parser.js";
import * as t from "./tokens.js";
import { ValueRules } from "./value-rules.js";

type Direction = "send" | "receive";

/** Local types, and the loops that global types share with them. */
export abstract class TypeRules extends ValueRules {
  /** `rec X`, `μ X` or `μX`, where `startsLoop` holds. */
  protected readonly loopName: GrammarRule<Identifier> = this.RULE("loopName", () =>
    this.OR([
      {
        ALT: () => {
          this.CONSUME(t.Rec);
          return this.SUBRULE(this.word);
        },
      },
      { ALT: () => this.boundBy(this.CONSUME(t.MuWord)) },
    ]),
  );

  protected startsLoop(): boolean {
    if (this.sees(t.Rec)) return this.sees(t.Word, 1) && !this.sees(t.Else, 1);
    return (
      this.sees(t.Dot, 1) || (this.sees(t.OpenParen, 1) && (this.sees(t.Equals, 3) || this.sees(t.Colon, 3)))
    );
  }

  /** Whether the next word stands alone. If not, the error will speak of the action that it seems to begin. */
  protected standsAlone(actions: readonly TokenType[]): boolean {
    if (actions.some((action) => this.sees(action, 1))) return false;
    if (this.sees(t.OpenParen, 1) && this.isLoop(this.peek().value)) return true;
    const enders = [t.Comma, t.CloseBrace, t.CloseParen, t.Dot, t.Semicolon, t.AtSign, t.Declarer, EOF];
    return this.sees(t.End) || this.peek(1).startsLine || enders.some((ender) => this.sees(ender, 1));
  }

  private readonly loopVariables = this.listRule("loopVariables", PARENS, (): LoopVariable => {
    const name = this.SUBRULE(this.word);
    const type = this.take(t.Colon) ? this.SUBRULE(this.valueType) : null;
    this.CONSUME(t.Equals);
    return { ...name, type, initial: this.typeExpression(), ...this.guard() };
  });

  private readonly nextValues = this.listRule("nextValues", PARENS, () => this.typeExpression());

  /** The steps that global and local types share: a loop's head, its variable and `end`. */
  protected readonly loopHead: GrammarRule<Identifier & { variables?: LoopVariable[] }> = this.RULE(
    "loopHead",
    () => {
      const start = this.offset;
      const { name } = this.SUBRULE(this.loopName);
      const variables = this.sees(t.OpenParen) && this.SUBRULE(this.loopVariables);
      const span = this.spanFrom(start);
      this.CONSUME(t.Dot);
      this.enterLoop(name);
      return { name, span, ...(variables && { variables }) };
    },
  );

  protected readonly typeLeaf = this.RULE("typeLeaf", (): TypeLeaf => {
    const start = this.offset;
    const { name, span } = this.SUBRULE(this.word);
    if (name === "end") return { kind: "end", span };
    if (!this.sees(t.OpenParen) || !this.isLoop(name)) return { kind: "variable", name, span };
    return { kind: "variable", name, operands: this.SUBRULE(this.nextValues), span: this.spanFrom(start) };
  });

  protected readonly localType: GrammarRule<LocalType> = this.RULE("localType", () =>
    this.chain<LocalType>(this.localStep, (span) => ({ kind: "end", span })),
  );

  protected readonly localInParens: GrammarRule<LocalType> = this.RULE("localInParens", () => {
    this.CONSUME(t.OpenParen);
    const type = this.SUBRULE(this.localType);
    this.CONSUME(t.CloseParen);
    return type;
  });

  private readonly localStep: GrammarRule<ChainPiece<LocalType>> = this.RULE("localStep", () =>
    this.OR<ChainPiece<LocalType>>({
      ERR_MSG: "a local type",
      DEF: [
        {
          GATE: () => this.startsLoop(),
          ALT: () => {
            const head = this.SUBRULE(this.loopHead);
            return { binder: (body) => ({ kind: "rec", ...head, body }) };
          },
        },
        {
          GATE: () => this.standsAlone([t.Bang, t.Query, t.Plus, t.Ampersand]),
          ALT: () => ({ last: this.SUBRULE(this.typeLeaf) }),
        },
        { ALT: () => this.SUBRULE(this.localAction) },
        { ALT: () => ({ last: this.SUBRULE(this.mixedChoice) }) },
        { ALT: () => ({ last: this.group(() => this.SUBRULE(this.localInParens)) }) },
      ],
    }),
  );

  private readonly roleSet = this.listRule("roleSet", BRACES, () => this.SUBRULE(this.word), 1);

  protected readonly roles: GrammarRule<Identifier[]> = this.RULE("roles", () =>
    this.OR({
      ERR_MSG: "a role",
      DEF: [{ ALT: () => [this.SUBRULE(this.word)] }, { ALT: () => this.SUBRULE(this.roleSet) }],
    }),
  );

  private readonly transfer: GrammarRule<Direction> = this.RULE("transfer", () =>
    this.OR<Direction>({
      ERR_MSG: "`!`\n`?`\n`+`\n`&`",
      DEF: [
        { ALT: () => this.CONSUME(t.Bang) && "send" },
        { ALT: () => this.CONSUME(t.Query) && "receive" },
        { ALT: () => this.CONSUME(t.Plus) && "send" },
        { ALT: () => this.CONSUME(t.Ampersand) && "receive" },
      ],
    }),
  );

  private readonly localAction: GrammarRule<ChainPiece<LocalType>> = this.RULE("localAction", () => {
    const start = this.offset;
    const peers = this.SUBRULE(this.roles);
    const kind = this.SUBRULE(this.transfer);
    return this.OR<ChainPiece<LocalType>>({
      ERR_MSG: "`<`\na label",
      DEF: [
        {
          ALT: () => {
            const message = this.SUBRULE(this.message);
            const span = this.spanFrom(start);
            const action = (next: LocalType, { name: peer }: Identifier): LocalType => ({
              kind,
              branches: [{ peer, ...message, next, span }],
              span,
            });
            return { prefix: (next) => peers.reduceRight(action, next) };
          },
        },
        {
          GATE: () => peers.length === 1,
          ALT: () => ({
            last: this.group<LocalType>(() => {
              const arms = this.SUBRULE(this.localArms);
              const branches = this.ACTION(() => arms.map((arm) => ({ peer: peers[0]?.name ?? "", ...arm })));
              return { kind, branches, span: this.spanFrom(start) };
            }),
          }),
        },
      ],
    });
  });

  private readonly localArm: GrammarRule<Omit<LocalBranch, "peer">> = this.RULE("localArm", () => {
    const start = this.offset;
    const message = this.SUBRULE(this.message);
    const span = this.spanFrom(start);
    return {
      ...message,
      next: this.afterBranch(this.localType, (span): LocalType => ({ kind: "end", span })),
      span,
    };
  });

  private readonly localArms = this.listRule("localArms", BRACES, () => this.SUBRULE(this.localArm), 1);
  private readonly sendArms = this.mixedArms("sendArms", t.Bang);
  private readonly receiveArms = this.mixedArms("receiveArms", t.Query);

  private mixedArms(name: string, sign: TokenType): GrammarRule<LocalBranch[]> {
    const arm = (): LocalBranch => {
      const peer = this.SUBRULE(this.word).name;
      this.CONSUME(sign);
      return { peer, ...this.SUBRULE(this.localArm) };
    };
    return this.listRule(name, BRACES, arm, 1);
  }

  /** `+{B!ok(int): T, C!<int>: T}` or `&{A?ok: T, A?<int>: T}` */
  private readonly mixedChoice: GrammarRule<LocalType> = this.RULE("mixedChoice", () => {
    const start = this.offset;
    const choice = (kind: Direction, arms: GrammarRule<LocalBranch[]>): LocalType =>
      this.group(() => ({ kind, branches: this.SUBRULE(arms), span: this.spanFrom(start) }));
    return this.OR([
      { ALT: () => this.CONSUME(t.Plus) && choice("send", this.sendArms) },
      { ALT: () => this.CONSUME(t.Ampersand) && choice("receive", this.receiveArms) },
    ]);
  });
}
