import { error, type Span } from "../../support/index.js";
import type { GlobalType, Identifier, MessageType } from "../terms.js";
import { BRACES, type ChainPiece, type GrammarRule } from "./chain-parser.js";
import { MarkRules, marked } from "./mark-rules.js";
import * as t from "./tokens.js";

interface Arm {
  readonly message: MessageType;
  readonly next: GlobalType;
  readonly span: Span;
}

/** One exchange for each receiver, in order. */
function exchanges(from: string, receivers: readonly Identifier[], { message, next, span }: Arm): GlobalType {
  return receivers.reduceRight<GlobalType>(
    (rest, { name: to }) => ({ kind: "exchange", from, to, ...message, next: rest, span }),
    next,
  );
}

/** Global types. */
export abstract class GlobalRules extends MarkRules {
  /** A slice has more steps, and patterns for messages. */
  protected inSlice = false;
  protected abstract readonly sliceStep: GrammarRule<ChainPiece<GlobalType>>;
  protected abstract readonly pattern: GrammarRule<MessageType>;
  protected abstract startsSliceStep(): boolean;

  protected readonly globalType: GrammarRule<GlobalType> = this.RULE("globalType", () =>
    this.chain<GlobalType>(this.globalStep, (span) => ({ kind: "end", span })),
  );

  private readonly globalStep: GrammarRule<ChainPiece<GlobalType>> = this.RULE("globalStep", () =>
    this.OR<ChainPiece<GlobalType>>({
      ERR_MSG: "a global type",
      DEF: [
        { GATE: () => this.startsSliceStep(), ALT: () => this.SUBRULE(this.sliceStep) },
        { GATE: () => !this.inSlice && this.startsCall(), ALT: () => this.SUBRULE(this.subProtocol) },
        {
          GATE: () => this.startsLoop(),
          ALT: () => {
            const head = this.SUBRULE(this.loopHead);
            return { binder: (body) => ({ kind: "rec", ...head, body }) };
          },
        },
        {
          GATE: () => this.sees(t.At, 1),
          ALT: () => {
            const choice = this.SUBRULE(this.freeChoice);
            return this.ACTION(() => this.afterBranches(choice));
          },
        },
        { GATE: () => this.sees(t.OpenBrace, 1), ALT: () => this.SUBRULE(this.parallelArms) },
        { GATE: () => this.standsAlone([t.Arrow]), ALT: () => ({ last: this.SUBRULE(this.typeLeaf) }) },
        { ALT: () => this.SUBRULE(this.exchange) },
        { ALT: () => ({ last: this.group(() => this.SUBRULE(this.globalInParens)) }) },
      ],
    }),
  );

  private readonly globalInParens: GrammarRule<GlobalType> = this.RULE("globalInParens", () => {
    this.CONSUME(t.OpenParen);
    const type = this.SUBRULE(this.globalType);
    this.CONSUME(t.CloseParen);
    return type;
  });

  private readonly exchange: GrammarRule<ChainPiece<GlobalType>> = this.RULE("exchange", () => {
    const start = this.offset;
    const from = this.SUBRULE(this.word).name;
    this.CONSUME(t.Arrow);
    const receivers = this.SUBRULE(this.roles);
    const head = this.spanFrom(start);
    this.CONSUME(t.Colon);
    const shared = this.ACTION(() => (this.inSlice ? undefined : this.SUBRULE(this.reversalMarks)));
    const after = this.ACTION(() =>
      this.sees(t.OpenBrace) && !this.inSlice ? this.marksAfterBraces() : undefined,
    );
    const choice = (arms: readonly Arm[]): GlobalType => {
      const branches = arms.map((arm) =>
        exchanges(from, receivers, { ...arm, message: marked(marked(arm.message, shared), after?.marks) }),
      );
      return branches.length === 1 && branches[0]
        ? branches[0]
        : { kind: "choice", chooser: from, branches, span: head };
    };
    return this.OR<ChainPiece<GlobalType>>({
      ERR_MSG: "`<`\na label\n`{`",
      DEF: [
        {
          ALT: () => {
            const bare = this.SUBRULE(this.inSlice ? this.pattern : this.message);
            const span = this.spanFrom(start);
            const message = this.withMarks(bare, shared);
            return { prefix: (next) => exchanges(from, receivers, { message, next, span }) };
          },
        },
        {
          ALT: () => {
            const last = this.group(() => {
              const arms = this.SUBRULE(this.globalArms);
              return this.ACTION(() => choice(arms));
            });
            this.ACTION(() => after && this.moveTo(after.end));
            return this.ACTION(() => this.afterBranches(last));
          },
        },
      ],
    });
  });

  /** In a slice, branches may meet again after their brace. */
  protected afterBranches(branches: GlobalType): ChainPiece<GlobalType> {
    if (!this.sees(t.Dot)) return { last: branches };
    if (!this.inSlice) {
      const hint = "write the rest in each branch, or make the choice a global type and call it with `do`";
      this.report(
        error("syntax-error", "nothing can follow the brace of a choice", this.spanOf(this.peek()), hint),
      );
    }
    return { prefix: (next) => ({ kind: "par", arms: [branches], next, isJoin: true, span: branches.span }) };
  }

  private withMarks(message: MessageType, shared?: MessageType["reversal"]): MessageType {
    return this.ACTION(() =>
      this.inSlice ? message : marked(marked(message, this.SUBRULE(this.reversalMarks)), shared),
    );
  }

  private readonly globalArm: GrammarRule<Arm> = this.RULE("globalArm", () => {
    const start = this.offset;
    const bare = this.SUBRULE(this.inSlice ? this.pattern : this.message);
    const span = this.spanFrom(start);
    const message = this.withMarks(bare);
    return {
      message,
      next: this.afterBranch(this.globalType, (span): GlobalType => ({ kind: "end", span })),
      span,
    };
  });

  private readonly globalArms = this.listRule("globalArms", BRACES, () => this.SUBRULE(this.globalArm), 1);
  protected readonly freeArms = this.listRule("freeArms", BRACES, () => this.SUBRULE(this.globalType), 1);

  /** `par { G, G }` */
  private readonly parallelArms = this.RULE("parallelArms", (): ChainPiece<GlobalType> => {
    const span = this.spanOf(this.CONSUME(t.Par));
    const { arms } = this.group(() => ({ arms: this.SUBRULE(this.freeArms) }));
    return { prefix: (next) => ({ kind: "par", arms, next, span }) };
  });

  /** `choice at A { G, G }` */
  private readonly freeChoice = this.RULE("freeChoice", (): GlobalType => {
    const start = this.offset;
    this.CONSUME(t.Choice);
    this.CONSUME(t.At);
    const chooser = this.SUBRULE(this.word).name;
    const span = this.spanFrom(start);
    return this.group(() => ({ kind: "choice", chooser, branches: this.SUBRULE(this.freeArms), span }));
  });
}
