import type { Expression } from "../terms.js";
import { BRACES, BRACKETS } from "./chain-parser.js";
import { GlobalRules } from "./global-rules.js";
import * as t from "./tokens.js";

/** The expressions that build records and lists, and read them. */
export abstract class DataRules extends GlobalRules {
  private item(): Expression {
    return this.inside(null, () => this.SUBRULE(this.expression));
  }

  /** Any other brace opens a thunk. */
  protected startsRecord(): boolean {
    return this.sees(t.CloseBrace, 1) || (this.sees(t.Label, 1) && this.sees(t.Colon, 2));
  }

  private readonly fields = this.listRule("fields", BRACES, () => {
    const name = this.identifier(this.CONSUME(t.Label, { ERR_MSG: "the name of a field" }));
    this.CONSUME(t.Colon);
    return { ...name, value: this.item() };
  });

  protected readonly record = this.RULE("record", (): Expression => {
    const start = this.offset;
    return { kind: "record", fields: this.SUBRULE(this.fields), span: this.spanFrom(start) };
  });

  private readonly items = this.listRule("items", BRACKETS, () => this.item());

  protected readonly list = this.RULE("list", (): Expression => {
    const start = this.offset;
    return { kind: "list", items: this.SUBRULE(this.items), span: this.spanFrom(start) };
  });

  private readonly subscript = this.RULE("subscript", (): Expression => {
    this.CONSUME(t.OpenBracket);
    const key = this.item();
    this.CONSUME(t.CloseBracket);
    return key;
  });

  /** The `.b` and `[i]` after an operand that began at `start`. */
  protected accesses(operand: Expression, start: number): Expression {
    let target = operand;
    for (;;) {
      let key: Expression;
      if (this.sees(t.OpenBracket) && !this.startsMark())
        key = this.group(() => this.SUBRULE(this.subscript));
      else if (this.startsField()) {
        this.moveTo(this.index + 2);
        key = { kind: "string", value: this.peek(-1).value, span: this.spanOf(this.peek(-1)) };
      } else return target;
      target = { kind: "access", target, key, span: this.spanFrom(start) };
    }
  }

  /** A mark may follow a guard, as in `where ok [undo 0]`. A subscript touches its list. */
  private startsMark(): boolean {
    const isApart = this.peek(-1).end < this.peek().startOffset;
    return isApart && ["undo", "unless", "checkpoint"].some((word) => this.seesWord(word, 1));
  }

  /** A field's dot touches both sides. So may the dot in `assert ok.x!<1>`, but there a step follows it. */
  private startsField(): boolean {
    if (!this.sees(t.Dot) || !this.sees(t.Word, 1)) return false;
    if (this.peek(-1).end + 1 !== this.peek(1).startOffset) return false;
    if ([t.Int, t.Float, t.Text].some((literal) => this.sees(literal, -1))) return false;
    const actions = [t.Arrow, t.Bang, t.Query, t.Select, t.Branch, t.OpenParen];
    if (actions.some((action) => this.sees(action, 2))) return false;
    return this.context.within === null || !this.startsProcess();
  }

  /** Whether the word after the dot is a loop's next round, or a keyword with what it takes. */
  private startsProcess(): boolean {
    if (this.isLoop(this.peek(1).value)) return true;
    if (this.sees(t.MuWord, 1) || this.sees(t.NuWord, 1)) return this.sees(t.Dot, 2);
    if (this.sees(t.If, 1) || this.sees(t.Assert, 1))
      if (this.sees(t.Minus, 2) || this.sees(t.OpenBrace, 2)) return true;
    const isKeyword =
      [t.If, t.Assert, t.Rec, t.New].some((word) => this.sees(word, 1)) || this.seesWord("let", 1);
    return isKeyword && this.sees(t.Label, 2) && !this.sees(t.Then, 2) && !this.sees(t.Else, 2);
  }
}
