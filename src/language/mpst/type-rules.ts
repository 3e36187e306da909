import { EOF, type TokenType } from "chevrotain";
import type { BaseType, Identifier, LocalBranch, LocalType, MessageType, ValueType } from "../terms.js";
import { ANGLES, BRACES, ChainParser, PARENS, type Rule, type Step } from "./chain-parser.js";
import * as t from "./tokens.js";

export const BASE_TYPES: readonly BaseType[] = ["int", "nat", "float", "bool", "string", "name", "any"];

type Direction = "send" | "receive";

/** Value types, messages and local types. */
export abstract class TypeRules extends ChainParser {
  /** The file's own type names, which hide built-in ones: `type name = string` means what it says. */
  protected declaredTypes: ReadonlySet<string> = new Set();

  protected readonly word: Rule<Identifier> = this.RULE("word", () => this.identifier(this.CONSUME(t.Word)));

  /** Scribble's `Proto@Role` and `module.Type` are names too. */
  protected readonly typeName: Rule<Identifier> = this.RULE("typeName", () => {
    const start = this.offset;
    let name = this.CONSUME(t.Word, { ERR_MSG: "a type" }).image;
    while ((this.sees(t.AtSign) || this.sees(t.Dot)) && this.touchesWord()) {
      name += this.peek().value + this.peek(1).value;
      this.moveTo(this.index + 2);
    }
    return { name, span: this.spanFrom(start) };
  });

  private touchesWord(): boolean {
    const adjacent = this.peek(-1).end + 1 === this.peek(1).startOffset;
    return this.sees(t.Word, 1) && (this.sees(t.AtSign) || (adjacent && !this.sees(t.Arrow, 2)));
  }

  protected readonly valueType: Rule<ValueType> = this.RULE("valueType", () =>
    this.OR<ValueType>({
      ERR_MSG: "a type",
      DEF: [
        { GATE: () => this.sees(t.OpenParen, 1), ALT: () => this.SUBRULE(this.procType) },
        { ALT: () => this.namedType(this.SUBRULE(this.typeName)) },
      ],
    }),
  );

  private namedType({ name, span }: Identifier): ValueType {
    if (!this.declaredTypes.has(name)) {
      if (name === "thunk") return { kind: "proc", parameter: { kind: "end", span }, span };
      const base = BASE_TYPES.find((each) => each === name);
      if (base) return { kind: "base", name: base, span };
    }
    return { kind: "named", name, definition: null, span };
  }

  private readonly procType = this.RULE("procType", (): ValueType => {
    const start = this.offset;
    this.CONSUME(t.Proc);
    const parameter = this.group(() => this.SUBRULE(this.localInParens));
    return { kind: "proc", parameter, span: this.spanFrom(start) };
  });

  private readonly payloadTypes = this.listRule("payloadTypes", ANGLES, () => this.SUBRULE(this.valueType));
  private readonly labelTypes = this.listRule("labelTypes", PARENS, () => this.SUBRULE(this.valueType));

  protected readonly unlabelled: Rule<MessageType> = this.RULE("unlabelled", () => ({
    label: null,
    payload: this.SUBRULE(this.payloadTypes),
  }));

  protected readonly labelled: Rule<MessageType> = this.RULE("labelled", () => ({
    label: this.CONSUME(t.Label).image,
    payload: this.OPTION(() => this.SUBRULE(this.labelTypes)) ?? [],
  }));

  protected readonly message: Rule<MessageType> = this.RULE("message", () =>
    this.OR({
      ERR_MSG: "`<`\na label",
      DEF: [{ ALT: () => this.SUBRULE(this.unlabelled) }, { ALT: () => this.SUBRULE(this.labelled) }],
    }),
  );

  /** `rec X`, `μ X` or `μX`, where `startsLoop` holds. */
  protected readonly loopName: Rule<Identifier> = this.RULE("loopName", () =>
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
    return this.sees(t.Dot, 1) || (this.sees(t.OpenParen, 1) && this.sees(t.Equals, 3));
  }

  /** Whether the next word stands alone. If not, the error will speak of the action that it seems to begin. */
  protected standsAlone(actions: readonly TokenType[]): boolean {
    if (actions.some((action) => this.sees(action, 1))) return false;
    const enders = [t.Comma, t.CloseBrace, t.CloseParen, t.Dot, t.Semicolon, t.AtSign, t.Declarer, EOF];
    return this.sees(t.End) || this.peek(1).startsLine || enders.some((ender) => this.sees(ender, 1));
  }

  /** The steps that global and local types share: a loop's head, its variable and `end`. */
  protected readonly loopHead: Rule<Identifier> = this.RULE("loopHead", () => {
    const start = this.offset;
    const { name } = this.SUBRULE(this.loopName);
    const span = this.spanFrom(start);
    this.CONSUME(t.Dot);
    return { name, span };
  });

  protected readonly typeLeaf = this.RULE("typeLeaf", () => {
    const { name, span } = this.SUBRULE(this.word);
    return name === "end" ? ({ kind: "end", span } as const) : ({ kind: "variable", name, span } as const);
  });

  protected readonly localType: Rule<LocalType> = this.RULE("localType", () =>
    this.chain<LocalType>(this.localStep, (span) => ({ kind: "end", span })),
  );

  private readonly localInParens: Rule<LocalType> = this.RULE("localInParens", () => {
    this.CONSUME(t.OpenParen);
    const type = this.SUBRULE(this.localType);
    this.CONSUME(t.CloseParen);
    return type;
  });

  private readonly localStep: Rule<Step<LocalType>> = this.RULE("localStep", () =>
    this.OR<Step<LocalType>>({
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

  protected readonly roles: Rule<Identifier[]> = this.RULE("roles", () =>
    this.OR({
      ERR_MSG: "a role",
      DEF: [{ ALT: () => [this.SUBRULE(this.word)] }, { ALT: () => this.SUBRULE(this.roleSet) }],
    }),
  );

  private readonly transfer: Rule<Direction> = this.RULE("transfer", () =>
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

  private readonly localAction: Rule<Step<LocalType>> = this.RULE("localAction", () => {
    const start = this.offset;
    const peers = this.SUBRULE(this.roles);
    const kind = this.SUBRULE(this.transfer);
    return this.OR<Step<LocalType>>({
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

  private readonly localArm: Rule<Omit<LocalBranch, "peer">> = this.RULE("localArm", () => {
    const start = this.offset;
    const message = this.SUBRULE(this.message);
    const span = this.spanFrom(start);
    this.CONSUME(t.Colon);
    return { ...message, next: this.SUBRULE(this.localType), span };
  });

  private readonly localArms = this.listRule("localArms", BRACES, () => this.SUBRULE(this.localArm), 1);
  private readonly sendArms = this.mixedArms("sendArms", t.Bang);
  private readonly receiveArms = this.mixedArms("receiveArms", t.Query);

  private mixedArms(name: string, sign: TokenType): Rule<LocalBranch[]> {
    const arm = (): LocalBranch => {
      const peer = this.SUBRULE(this.word).name;
      this.CONSUME(sign);
      return { peer, ...this.SUBRULE(this.localArm) };
    };
    return this.listRule(name, BRACES, arm, 1);
  }

  /** `+{B!ok(int): T, C!<int>: T}` or `&{A?ok: T, A?<int>: T}` */
  private readonly mixedChoice: Rule<LocalType> = this.RULE("mixedChoice", () => {
    const start = this.offset;
    const choice = (kind: Direction, arms: Rule<LocalBranch[]>): LocalType =>
      this.group(() => ({ kind, branches: this.SUBRULE(arms), span: this.spanFrom(start) }));
    return this.OR([
      { ALT: () => this.CONSUME(t.Plus) && choice("send", this.sendArms) },
      { ALT: () => this.CONSUME(t.Ampersand) && choice("receive", this.receiveArms) },
    ]);
  });
}
