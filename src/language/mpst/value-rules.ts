import { error, MAX_DIGITS, wholeNumber } from "../../support/index.js";
import type {
  BaseType,
  Expression,
  FieldType,
  Identifier,
  LocalType,
  MessageType,
  ValueType,
} from "../terms.js";
import { ANGLES, BRACES, ChainParser, type GrammarRule, PARENS } from "./chain-parser.js";
import * as t from "./tokens.js";

export const BASE_TYPES: readonly BaseType[] = ["int", "nat", "float", "bool", "string", "name", "any"];

const LITERAL_WORDS: ReadonlyMap<string, boolean | null> = new Map([
  ["null", null],
  ["true", true],
  ["false", false],
]);

interface PayloadItem {
  readonly name: Identifier | null;
  readonly type: ValueType;
}

/** Value types, and messages with their guards. */
export abstract class ValueRules extends ChainParser {
  protected abstract readonly expression: GrammarRule<Expression>;
  protected abstract readonly localInParens: GrammarRule<LocalType>;
  /** Those of the declarations read so far. */
  protected typeExpressions: Expression[] = [];
  /** The file's own type names, which hide built-in ones: `type name = string` means what it says. */
  protected declaredTypes: ReadonlySet<string> = new Set();

  protected readonly word: GrammarRule<Identifier> = this.RULE("word", () =>
    this.identifier(this.CONSUME(t.Word)),
  );

  /** Scribble's `Proto@Role` and `module.Type` are names too. */
  protected readonly typeName: GrammarRule<Identifier> = this.RULE("typeName", () => {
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

  protected readonly valueType: GrammarRule<ValueType> = this.RULE("valueType", (): ValueType => {
    const start = this.offset;
    const first = this.SUBRULE(this.simpleType);
    const others: ValueType[] = [];
    while (this.take(t.Bar)) others.push(this.SUBRULE(this.simpleType));
    return others.length === 0
      ? first
      : { kind: "union", options: [first, ...others], span: this.spanFrom(start) };
  });

  private readonly simpleType: GrammarRule<ValueType> = this.RULE("simpleType", () =>
    this.OR<ValueType>({
      ERR_MSG: "a type",
      DEF: [
        {
          GATE: () => this.seesWord("chan") && this.sees(t.OpenParen, 1),
          ALT: () => this.SUBRULE(this.chanType),
        },
        { GATE: () => this.sees(t.OpenParen, 1), ALT: () => this.SUBRULE(this.procType) },
        {
          GATE: () => this.seesWord("closed") && this.sees(t.OpenBrace, 1),
          ALT: () => this.CONSUME(t.Word) && this.closedRecord(),
        },
        { ALT: () => this.namedType(this.SUBRULE(this.typeName)) },
        { ALT: () => this.group(() => this.SUBRULE(this.openRecord)) },
        { ALT: () => this.group(() => this.SUBRULE(this.listType)) },
        { ALT: () => this.SUBRULE(this.literalType) },
      ],
    }),
  );

  private namedType({ name, span }: Identifier): ValueType {
    if (!this.declaredTypes.has(name)) {
      if (name === "thunk") return { kind: "proc", parameter: { kind: "end", span }, span };
      const base = BASE_TYPES.find((each) => each === name);
      if (base) return { kind: "base", name: base, span };
      const value = LITERAL_WORDS.get(name);
      if (value !== undefined) return { kind: "literal", value, span };
    }
    return { kind: "named", name, definition: null, span };
  }

  private readonly literalType = this.RULE("literalType", (): ValueType => {
    const start = this.offset;
    const value = this.OR<string | number | bigint>([
      { ALT: () => this.CONSUME(t.Text).image },
      { ALT: () => this.SUBRULE(this.numeral).value },
      { ALT: () => this.CONSUME(t.Minus) && negated(this.SUBRULE1(this.numeral).value) },
    ]);
    return { kind: "literal", value, span: this.spanFrom(start) };
  });

  protected readonly numeral = this.RULE("numeral", (): Expression & { kind: "int" | "float" } => {
    const token = this.OR([{ ALT: () => this.CONSUME(t.Int) }, { ALT: () => this.CONSUME(t.Float) }]);
    const isInt = token.tokenType === t.Int;
    const value = Number(token.image);
    const span = this.spanOf(token);
    if (isInt && token.image.length <= MAX_DIGITS)
      return { kind: "int", value: wholeNumber(token.image), span };
    const limit = isInt
      ? `an int has at most ${MAX_DIGITS} digits`
      : `the largest float is ${Number.MAX_VALUE}`;
    if (isInt || value > Number.MAX_VALUE) this.report(error("number-too-large", limit, span));
    return { kind: "float", value, span };
  });

  private readonly listType = this.RULE("listType", (): ValueType => {
    const start = this.offset;
    this.CONSUME(t.OpenBracket);
    const item = this.phrase(() => this.SUBRULE(this.valueType));
    this.CONSUME(t.CloseBracket);
    return { kind: "list", item, span: this.spanFrom(start) };
  });

  private readonly fieldTypes = this.listRule("fieldTypes", BRACES, (): FieldType => {
    const name = this.identifier(this.CONSUME(t.Label, { ERR_MSG: "the name of a field" }));
    const optional = this.take(t.Query);
    this.CONSUME(t.Colon);
    return { ...name, optional, type: this.phrase(() => this.SUBRULE(this.valueType)) };
  });

  private readonly openRecord = this.RULE("openRecord", (): ValueType => {
    const start = this.offset;
    return {
      kind: "record",
      fields: this.SUBRULE(this.fieldTypes),
      closed: false,
      span: this.spanFrom(start),
    };
  });

  private closedRecord(): ValueType {
    return this.group(() => ({ ...this.SUBRULE1(this.openRecord), closed: true }));
  }

  private readonly procType = this.RULE("procType", (): ValueType => {
    const start = this.offset;
    this.CONSUME(t.Proc);
    const parameter = this.group(() => this.SUBRULE(this.localInParens));
    return { kind: "proc", parameter, span: this.spanFrom(start) };
  });

  private readonly chanType = this.RULE("chanType", (): ValueType => {
    const start = this.offset;
    this.CONSUME(t.Word);
    const parameter = this.group(() => this.SUBRULE(this.localInParens));
    return { kind: "chan", parameter, span: this.spanFrom(start) };
  });

  private payloadItem(): PayloadItem {
    const name = this.sees(t.Word) && this.sees(t.Colon, 1) ? this.SUBRULE(this.word) : null;
    if (name) this.take(t.Colon);
    return { name, type: this.SUBRULE(this.valueType) };
  }

  private readonly bareItems = this.listRule("bareItems", ANGLES, () => this.payloadItem());
  private readonly labelItems = this.listRule("labelItems", PARENS, () => this.payloadItem());

  protected readonly message: GrammarRule<MessageType> = this.RULE("message", () => {
    const { label, items } = this.OR<{ label: string | null; items: PayloadItem[] }>({
      ERR_MSG: "`<`\na label",
      DEF: [
        { ALT: () => ({ label: null, items: this.SUBRULE(this.bareItems) }) },
        {
          ALT: () => ({
            label: this.CONSUME(t.Label).image,
            items: this.OPTION(() => this.SUBRULE(this.labelItems)) ?? [],
          }),
        },
      ],
    });
    return this.ACTION(() => ({
      label,
      payload: items.map(({ type }) => type),
      ...(items.some(({ name }) => name) && { names: items.map(({ name }) => name) }),
      ...this.guard(),
    }));
  });

  /** `where …`, if that comes next. */
  protected guard(): { guard?: Expression } {
    return this.takeWord("where") ? { guard: this.typeExpression() } : {};
  }

  protected typeExpression(): Expression {
    const expression = this.inside(null, () => this.SUBRULE(this.expression));
    this.ACTION(() => this.typeExpressions.push(expression));
    return expression;
  }
}

function negated(value: number | bigint): number | bigint {
  return typeof value === "bigint" ? -value : 0 - value;
}
