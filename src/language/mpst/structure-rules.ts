import { error } from "../../support/index.js";
import type { GlobalDeclaration, GlobalType, Identifier, ProcessDeclaration } from "../terms.js";
import { type ChainPiece, type GrammarRule, PARENS } from "./chain-parser.js";
import { UNNAMED } from "./local-sets.js";
import { named } from "./scope.js";
import * as t from "./tokens.js";
import { TypeRules } from "./type-rules.js";

type Header = Pick<GlobalDeclaration, "roles" | "optional" | "takesRoles">;

/** A global type's roles, its calls, and what a process says that it plays. `do` and `optional` are no keywords. */
export abstract class StructureRules extends TypeRules {
  private readonly roleParameter = this.RULE("roleParameter", () => {
    const isOptional = this.sees(t.Word, 1) && this.peek().value === "optional" && this.take(t.Word);
    return { ...this.SUBRULE(this.word), isOptional };
  });

  private readonly roleParameters = this.listRule(
    "roleParameters",
    PARENS,
    () => this.SUBRULE(this.roleParameter),
    1,
  );
  private readonly players = this.listRule("players", PARENS, () => this.SUBRULE(this.word), 1);

  /** `(A, B, optional C)`, or nothing. */
  protected readonly header: GrammarRule<Header> = this.RULE("header", () => {
    const parameters = this.OPTION(() => this.SUBRULE(this.roleParameters));
    return this.ACTION(() => {
      if (!parameters) return { roles: null };
      const roles = new Set<string>();
      for (const { name, span } of parameters) {
        if (roles.has(name))
          this.report(error("duplicate-name", `the role ${named(name)} is declared twice`, span));
        roles.add(name);
      }
      const optional = parameters.filter(({ isOptional }) => isOptional).map(({ name }) => name);
      return { roles: [...roles], optional, takesRoles: true };
    });
  });

  protected startsCall(): boolean {
    return this.sees(t.Word, 1) && this.peek().value === "do";
  }

  /** `do Name(A, B)` */
  protected readonly subProtocol: GrammarRule<ChainPiece<GlobalType>> = this.RULE(
    "subProtocol",
    (): ChainPiece<GlobalType> => {
      const start = this.offset;
      this.CONSUME(t.Word);
      const { name } = this.SUBRULE(this.word);
      const roles = this.OPTION(() => this.SUBRULE(this.players)) ?? [];
      const span = this.spanFrom(start);
      return { prefix: (next) => ({ kind: "variable", name, call: { roles, next }, span }) };
    },
  );

  protected startsLocalType(): boolean {
    if (!this.sees(t.Word))
      return [t.Plus, t.Ampersand, t.OpenBrace, t.OpenParen].some((sign) => this.sees(sign));
    if (this.sees(t.AtSign, 1)) return false;
    const acts = [t.Bang, t.Query, t.Plus, t.Ampersand].some((sign) => this.sees(sign, 1));
    return acts || this.sees(t.End) || this.sees(t.Rec) || this.sees(t.MuWord);
  }

  /** `G @ Role`, or a local type with or without `@ Role`. */
  protected readonly played = this.RULE("played", () => {
    const start = this.offset;
    const role = (): Identifier => this.CONSUME(t.AtSign) && this.SUBRULE1(this.word);
    return this.OR<Pick<ProcessDeclaration, "protocol" | "role" | "localType">>({
      ERR_MSG: "a name",
      DEF: [
        {
          GATE: () => !this.startsLocalType(),
          ALT: () => ({ protocol: this.SUBRULE(this.word), role: role() }),
        },
        {
          GATE: () => this.startsLocalType(),
          ALT: () => {
            const localType = this.SUBRULE(this.localType);
            const unnamed = { name: UNNAMED, span: this.spanFrom(start) };
            const given = this.OPTION(() => this.CONSUME1(t.AtSign) && this.SUBRULE2(this.word));
            return { protocol: unnamed, role: given ?? unnamed, localType };
          },
        },
      ],
    });
  });
}
