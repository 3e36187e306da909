import type { Case, Identifier, Offer, Process } from "../terms.js";
import { ANGLES, BRACES, type ChainPiece, type GrammarRule, PARENS } from "./chain-parser.js";
import { ExpressionRules } from "./expression-rules.js";
import * as t from "./tokens.js";

type Head<Arm> = Omit<Arm, "next">;

/** The four actions on an endpoint: send, receive, select and branch. */
export abstract class ActionRules extends ExpressionRules {
  private readonly payload = this.listRule("payload", ANGLES, () =>
    this.inside("payload", () => this.SUBRULE(this.expression)),
  );

  protected readonly variables = this.listRule("variables", PARENS, () => this.SUBRULE(this.word));

  private readonly bareOffer: GrammarRule<Head<Offer>> = this.RULE("bareOffer", () => {
    const start = this.offset;
    return { label: null, values: this.SUBRULE(this.payload), span: this.spanFrom(start) };
  });

  private readonly bareCase: GrammarRule<Head<Case>> = this.RULE("bareCase", () => {
    const start = this.offset;
    return { label: null, variables: this.SUBRULE(this.variables), span: this.spanFrom(start) };
  });

  private readonly offer: GrammarRule<Head<Offer>> = this.RULE("offer", () => {
    const start = this.offset;
    const labelled = (): Head<Offer> => ({
      label: this.CONSUME(t.Label).image,
      values: this.OPTION(() => this.SUBRULE(this.operands)) ?? [],
      span: this.spanFrom(start),
    });
    return this.OR({
      ERR_MSG: "a label",
      DEF: [{ ALT: labelled }, { ALT: () => this.SUBRULE(this.bareOffer) }],
    });
  });

  private readonly case: GrammarRule<Head<Case>> = this.RULE("case", () => {
    const start = this.offset;
    const labelled = (): Head<Case> => ({
      label: this.CONSUME(t.Label).image,
      variables: this.OPTION(() => this.SUBRULE(this.variables)) ?? [],
      span: this.spanFrom(start),
    });
    return this.OR({
      ERR_MSG: "a label",
      DEF: [{ ALT: labelled }, { ALT: () => this.SUBRULE(this.bareCase) }],
    });
  });

  private arm<Arm>(head: GrammarRule<Arm>): Arm & { next: Process } {
    const arm = this.SUBRULE(head);
    return { ...arm, next: this.afterBranch(this.process, (span): Process => ({ kind: "inaction", span })) };
  }

  private readonly offers = this.listRule("offers", BRACES, () => this.arm(this.offer), 1);
  private readonly cases = this.listRule("cases", BRACES, () => this.arm(this.case), 1);

  protected readonly action: GrammarRule<ChainPiece<Process>> = this.RULE("action", () => {
    const start = this.offset;
    const endpoint: Identifier = this.SUBRULE(this.word);
    const send = ({ label, values, span: own }: Head<Offer>): ChainPiece<Process> => {
      const span = this.spanFrom(start);
      return {
        prefix: (next) => ({ kind: "send", endpoint, offers: [{ label, values, next, span: own }], span }),
      };
    };
    const receive = ({ label, variables, span: own }: Head<Case>): ChainPiece<Process> => {
      const span = this.spanFrom(start);
      return {
        prefix: (next) => ({
          kind: "receive",
          endpoint,
          cases: [{ label, variables, next, span: own }],
          span,
        }),
      };
    };
    const select = (): ChainPiece<Process> => {
      const span = this.spanFrom(start);
      return {
        last: this.group(() => ({ kind: "send", endpoint, offers: this.SUBRULE(this.offers), span })),
      };
    };
    const branch = (): ChainPiece<Process> => {
      const span = this.spanFrom(start);
      return {
        last: this.group(() => ({ kind: "receive", endpoint, cases: this.SUBRULE(this.cases), span })),
      };
    };
    const braced = (): boolean => this.sees(t.OpenBrace, 1);
    return this.OR<ChainPiece<Process>>({
      ERR_MSG: "`!`\n`?`\n`<|`\n`|>`",
      DEF: [
        { ALT: () => this.CONSUME(t.Bang) && send(this.SUBRULE(this.bareOffer)) },
        { ALT: () => this.CONSUME(t.Query) && receive(this.SUBRULE(this.bareCase)) },
        { GATE: braced, ALT: () => this.CONSUME(t.Select) && select() },
        { ALT: () => this.CONSUME1(t.Select) && send(this.SUBRULE(this.offer)) },
        { GATE: braced, ALT: () => this.CONSUME(t.Branch) && branch() },
        { ALT: () => this.CONSUME1(t.Branch) && receive(this.SUBRULE(this.case)) },
      ],
    });
  });
}
