import { error } from "../../support/index.js";
import type { MessageType, ReversalMarks } from "../terms.js";
import type { GrammarRule } from "./chain-parser.js";
import { StructureRules } from "./structure-rules.js";
import * as t from "./tokens.js";

/** The message with the marks. Its own come before those of the choice around it. */
export function marked(message: MessageType, marks: ReversalMarks | undefined): MessageType {
  return marks ? { ...message, reversal: { ...marks, ...message.reversal } } : message;
}

/** `[undo N]`, `[unless Role: condition]` and `[checkpoint Name]`. Their words are no keywords. */
export abstract class MarkRules extends StructureRules {
  protected readonly reversalMarks: GrammarRule<ReversalMarks | undefined> = this.RULE("reversalMarks", () =>
    this.ACTION(() => {
      let marks: ReversalMarks | undefined;
      while (this.sees(t.OpenBracket)) {
        const start = this.offset;
        const mark = this.reversalMark();
        if (Object.keys(mark).some((word) => marks && word in marks))
          this.report(error("duplicate-name", "the message has such a mark already", this.spanFrom(start)));
        marks = { ...marks, ...mark };
      }
      return marks;
    }),
  );

  private reversalMark(): ReversalMarks {
    const start = this.offset;
    const closed = <Mark>(mark: Mark) => {
      this.expect(t.CloseBracket);
      return { ...mark, span: this.spanFrom(start) };
    };
    this.expect(t.OpenBracket);
    if (this.takeWord("undo")) {
      this.expect(t.Int, "how often it can be undone, such as 0");
      return { undo: closed({ limit: Number(this.peek(-1).value) }) };
    }
    if (this.takeWord("checkpoint"))
      return { checkpoint: closed({ name: this.take(t.Word) ? this.peek(-1).value : null }) };
    if (!this.takeWord("unless")) this.fail("`undo`\n`unless`\n`checkpoint`");
    this.expect(t.Word, "a role");
    const role = this.identifier(this.peek(-1));
    this.expect(t.Colon, "`:` and a condition");
    return { unless: closed({ role, condition: this.typeExpression() }) };
  }

  /** The marks that follow the braces that come next, and the token after them. The parser stays where it is. */
  protected marksAfterBraces(): { marks: ReversalMarks | undefined; end: number } | undefined {
    const { index } = this;
    const { closer } = this.peek();
    if (closer === undefined || !this.sees(t.OpenBracket, closer + 1 - index)) return undefined;
    this.moveTo(closer + 1);
    const after = { marks: this.SUBRULE(this.reversalMarks), end: this.index };
    this.moveTo(index);
    return after;
  }
}
