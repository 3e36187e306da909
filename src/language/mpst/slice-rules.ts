import { error, type Span } from "../../support/index.js";
import type {
  Beginning,
  Expression,
  GlobalType,
  Identifier,
  MessageType,
  Part,
  Selector,
  Sighting,
  SliceDeclaration,
  ValueType,
} from "../terms.js";
import type { ChainPiece, GrammarRule } from "./chain-parser.js";
import { ProcessRules } from "./process-rules.js";
import * as t from "./tokens.js";

const PARTS: readonly Part[] = ["request", "response", "notification", "stray"];

/** The loop of a `repeat`. No file can write this name, so it hides none. */
export const REPEAT = "(repeat)";

function anyOf(branches: readonly GlobalType[], span: Span): Extract<GlobalType, { kind: "choice" }> {
  return { kind: "choice", chooser: "", branches, span };
}

function orEnd(type: GlobalType, span: Span): GlobalType {
  return anyOf([type, { kind: "end", span }], span);
}

/** `first` up to any of its ends, and then `next`. */
function joined(first: GlobalType, next: GlobalType, span: Span): Extract<GlobalType, { kind: "par" }> {
  return { kind: "par", arms: [first], next, span };
}

/** Slices. Their own words are no keywords: each is told from a name by what stands beside it. */
export abstract class SliceRules extends ProcessRules {
  protected override startsSliceStep(): boolean {
    if (!this.inSlice || this.sees(t.Arrow, 1)) return false;
    if (this.sees(t.OpenBrace, 1))
      return ["choice", "optional", "repeat"].some((word) => this.seesWord(word));
    if (this.seesWord("may")) return this.sees(t.End, 1);
    if (this.seesWord("repeat")) return this.sees(t.At, 1);
    if (this.seesWord("stop")) return !this.isLoop("stop");
    return this.seesWord("wrong") || this.seesWord("must") || this.seesWord("should");
  }

  protected readonly sliceStep: GrammarRule<ChainPiece<GlobalType>> = this.RULE("sliceStep", () => {
    const start = this.offset;
    const word = this.CONSUME(t.Word).image;
    return this.ACTION(() => this.stepAfter(word, start));
  });

  private stepAfter(word: string, start: number): ChainPiece<GlobalType> {
    if (word === "must" || word === "should") {
      this.expect(t.Text, "the rule's sentence in quotes");
      const sentence = [this.peek(-1).value];
      while (this.take(t.Text)) sentence.push(this.peek(-1).value);
      const span = this.spanFrom(start);
      const note = { strength: word, sentence: sentence.join(" "), span } as const;
      this.take(t.Dot);
      return { binder: (next) => ({ ...anyOf([next], span), note }) };
    }
    if (word === "may") this.expect(t.End);
    const isAtLeastOnce = word === "repeat" && this.take(t.At);
    if (isAtLeastOnce && !(this.takeWord("least") && this.takeWord("once"))) this.fail("`at least once`");
    const span = this.spanFrom(start);
    if (word === "may") return { prefix: (next) => orEnd(next, span) };
    if (word === "wrong") return { prefix: (next) => ({ ...anyOf([next], span), note: "wrong" }) };
    if (word === "stop") return { last: { kind: "end", isFinal: true, span } };
    const body = this.group(() => anyOf(this.SUBRULE(this.freeArms), span));
    if (word === "choice") return this.afterBranches(body);
    if (word === "optional") {
      const isJump = body.branches.every(({ kind }) => kind === "variable");
      return {
        prefix: (next) => ({ ...joined(orEnd(body, span), next, span), ...(isJump && { isJoin: true }) }),
      };
    }
    const again = { kind: "variable", name: REPEAT, span } as const;
    const round = isAtLeastOnce
      ? joined(body, orEnd(again, span), span)
      : orEnd(joined(body, again, span), span);
    return { prefix: (next) => joined({ kind: "rec", name: REPEAT, body: round, span }, next, span) };
  }

  /** `any request(m: T) when E where E by id` */
  protected readonly pattern: GrammarRule<MessageType> = this.RULE("pattern", () =>
    this.ACTION((): MessageType => {
      const isAny = this.takeWord("any");
      const part = (isAny && PARTS.find((each) => this.takeWord(each))) || null;
      if (!isAny) this.expect(t.Label, "a label\n`any`");
      const label = !isAny || this.take(t.Text) ? this.peek(-1).value : null;
      const others = isAny ? [] : this.otherLabels();
      const value = this.sees(t.OpenParen) ? this.patternValue() : { payload: [] };
      const when = this.clause("when");
      const guard = this.clause("where");
      const selector = { isAny, part, when, link: this.link(), ...(others.length > 0 && { others }) };
      return { label, ...value, ...(guard && { guard }), selector };
    }),
  );

  private otherLabels(): string[] {
    const labels: string[] = [];
    while (this.take(t.Bar)) {
      this.expect(t.Label, "a label");
      labels.push(this.peek(-1).value);
    }
    return labels;
  }

  /** A recorded message has one value, so `(m)` is its name and no type. */
  private patternValue(): { payload: ValueType[]; names: Identifier[] } {
    this.expect(t.OpenParen);
    const name = this.SUBRULE(this.word);
    const any = { kind: "base", name: "any", span: name.span } as const;
    const type = this.take(t.Colon) ? this.SUBRULE(this.valueType) : any;
    this.expect(t.CloseParen);
    return { payload: [type], names: [name] };
  }

  private clause(word: string): Expression | null {
    return this.takeWord(word) ? this.SUBRULE(this.expression) : null;
  }

  private link(): Selector["link"] {
    const kind = (["by", "about"] as const).find((word) => this.takeWord(word));
    if (!kind) return null;
    const path: string[] = [];
    do {
      this.expect(t.Label, "the name of a field");
      path.push(this.peek(-1).value);
    } while (this.continuesPath() && this.take(t.Dot));
    return { kind, path };
  }

  /** The dot in `params.id` touches both sides. The dot before the next message does not. */
  private continuesPath(): boolean {
    const touches = this.peek(-1).end + 1 === this.peek(1).startOffset;
    return touches && this.sees(t.Label, 1) && !this.sees(t.Arrow, 2);
  }

  private sighting(): Sighting {
    const start = this.offset;
    const from = this.SUBRULE(this.word).name;
    this.expect(t.Arrow);
    const to = this.SUBRULE(this.word).name;
    this.expect(t.Colon);
    return { from, to, ...this.SUBRULE(this.pattern), span: this.spanFrom(start) };
  }

  /** What may follow the path of an import. */
  protected importCondition(): { condition?: Sighting | "otherwise" } {
    if (this.takeWord("otherwise")) return { condition: "otherwise" };
    return this.takeWord("when") ? { condition: this.sighting() } : {};
  }

  protected readonly beginningDeclaration: GrammarRule<Beginning> = this.RULE("beginningDeclaration", () => {
    this.CONSUME(t.Begins);
    return this.ACTION(() => {
      const isAgain = this.takeWord("again");
      if (!this.takeWord("with")) this.fail("`with`");
      const first = this.sighting();
      if (isAgain && !this.takeWord("after")) this.fail("`after`");
      return isAgain ? { ...first, after: this.sighting() } : first;
    });
  });

  protected readonly endingDeclaration: GrammarRule<Sighting | "hangup"> = this.RULE(
    "endingDeclaration",
    () => {
      this.CONSUME(t.Ends);
      return this.ACTION(() => {
        if (this.takeWord("with")) return this.sighting();
        for (const word of ["call", "on", "hangup"]) if (!this.takeWord(word)) this.fail(`\`${word}\``);
        return "hangup";
      });
    },
  );

  protected readonly sliceDeclaration: GrammarRule<SliceDeclaration> = this.RULE("sliceDeclaration", () => {
    const start = this.offset;
    this.CONSUME(t.Slice);
    const name = this.SUBRULE(this.word);
    const header = this.ACTION(() => this.sliceHeader());
    this.CONSUME(t.Equals, { ERR_MSG: "`for any`\n`per`\n`once`\n`lenient`\n`watching`\n`=`" });
    const body = this.SUBRULE(this.globalType);
    return { ...name, ...header, body, extent: this.spanFrom(start) };
  });

  private sliceHeader(): Pick<SliceDeclaration, "anyRoles" | "per" | "once" | "lenient" | "watching"> {
    let anyRoles: Identifier[] = [];
    let per: SliceDeclaration["per"] = null;
    let once = false;
    let lenient = false;
    const watching: Sighting[] = [];
    for (;;) {
      if (this.takeWord("for")) anyRoles = this.anyRoles();
      else if (this.takeWord("once")) once = true;
      else if (this.takeWord("lenient")) lenient = true;
      else if (this.takeWord("per"))
        per =
          (["connection", "handler"] as const).find((word) => this.takeWord(word)) ??
          this.fail("`connection`\n`handler`");
      else if (this.takeWord("watching"))
        do watching.push(this.sighting());
        while (this.take(t.Comma));
      else return { anyRoles, per, once, lenient, watching };
    }
  }

  private anyRoles(): Identifier[] {
    if (!this.takeWord("any")) this.fail("`any`");
    const first = this.SUBRULE(this.word);
    if (!this.take(t.Comma)) return [first];
    const second = this.SUBRULE(this.word);
    if (first.name === second.name)
      this.report(error("duplicate-name", "the two roles need different names", second.span));
    return [first, second];
  }
}
