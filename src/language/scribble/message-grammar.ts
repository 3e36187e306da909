import { EmbeddedActionsParser, type IToken } from "chevrotain";
import { type Diagnostic, InputError, type Source, type Span, warning } from "../../support/index.js";
import type { Expression, Identifier } from "../terms.js";
import { RefinementReader } from "./refinements.js";
import { SYNTAX_ERRORS } from "./syntax-errors.js";
import { nameOf, spanOf, type Vocabulary } from "./tokens.js";
import type { Field, Payload, Reference, ScribbleMessage, Signature } from "./tree.js";

/** The lowest layer of the grammar: names, payloads, messages and annotations. */
export class MessageGrammar extends EmbeddedActionsParser {
  protected source: Source = { path: "", text: "" };
  /** The faults of the present protocol that do not stop its parsing. */
  protected diagnostics: Diagnostic[] = [];
  /** What its payloads have been called so far. */
  protected readonly valueNames = new Set<string>();

  constructor(protected readonly is: Vocabulary) {
    super(is.all, { maxLookahead: 1, skipValidations: true, errorMessageProvider: SYNTAX_ERRORS });
  }

  /** From `first` to the token last consumed. */
  protected spanFrom(first: IToken): Span {
    return this.ACTION(() => {
      const last = this.LA(0);
      return { source: this.source, start: first.startOffset, end: last.startOffset + last.image.length };
    });
  }

  /** For the words that are keywords in one place only. */
  protected seesWord(word: string, ahead = 1): boolean {
    return this.LA(ahead).image === word;
  }

  /** Reads the whole of a text in the language of refinements. A fault is noted, and gives undefined. */
  protected refinement<Result>(
    span: Span,
    read: (reader: RefinementReader) => Result,
    reword = (fault: Diagnostic): Diagnostic => fault,
  ): Result | undefined {
    try {
      const reader = new RefinementReader(span);
      const result = read(reader);
      reader.finish();
      return result;
    } catch (fault) {
      if (!(fault instanceof InputError)) throw fault;
      this.diagnostics.push(...fault.diagnostics.map(reword));
      return undefined;
    }
  }

  /** Tools put anything in an annotation, so one that cannot be read is no error. */
  protected annotation<Result>(
    token: IToken,
    read: (reader: RefinementReader) => Result,
  ): Result | undefined {
    const whole = spanOf(this.source, token);
    const inside = { ...whole, start: whole.start + token.image.search(/[^@\s]/) + 1, end: whole.end - 1 };
    return this.refinement(inside, read, ({ message }) =>
      warning(
        "unknown-annotation",
        "this annotation is not understood, so it is not checked",
        whole,
        message,
      ),
    );
  }

  protected assertion(token: IToken): Expression | undefined {
    return this.annotation(token, (reader) => reader.assertion(this.valueNames));
  }

  protected identifier = this.RULE("identifier", (): Identifier => {
    const token = this.CONSUME(this.is.name);
    return { name: nameOf(token), span: this.spanFrom(token) };
  });

  protected identifiers = this.RULE("identifiers", (): Identifier[] => {
    const names: Identifier[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: this.is.comma, DEF: () => names.push(this.SUBRULE(this.identifier)) });
    return names;
  });

  protected reference = this.RULE("reference", (): Reference => {
    const first = this.CONSUME(this.is.name);
    let name = nameOf(first);
    let module: string | null = null;
    this.MANY(() => {
      this.CONSUME(this.is.dot);
      module = module === null ? name : `${module}.${name}`;
      name = nameOf(this.CONSUME2(this.is.name));
    });
    return { kind: "reference", module, name, span: this.spanFrom(first) };
  });

  /** Balanced braces with anything between them. */
  private skippedBlock = this.RULE("skippedBlock", (): void => {
    this.CONSUME(this.is.openBrace);
    this.MANY(() =>
      this.OR([{ ALT: () => this.CONSUME(this.is.plain) }, { ALT: () => this.SUBRULE(this.skippedBlock) }]),
    );
    this.CONSUME(this.is.closeBrace);
  });

  private field = this.RULE("field", (): Field => {
    let first = this.peek();
    let name: Identifier | null = null;
    let reference = this.SUBRULE(this.reference);
    this.OPTION(() => {
      this.CONSUME(this.is.colon);
      name = { name: reference.name, span: reference.span };
      this.ACTION(() => this.valueNames.add(reference.name));
      first = this.peek();
      reference = this.SUBRULE2(this.reference);
    });
    const delegation = this.OPTION2((): Payload => {
      this.CONSUME(this.is.atSign);
      const role = this.SUBRULE(this.identifier);
      return { kind: "delegation", protocol: reference, role, span: this.spanFrom(first) };
    });
    const refinement = this.OPTION3(() => {
      const brace = this.peek();
      this.SUBRULE(this.skippedBlock);
      return this.ACTION(() => {
        const { source, start, end } = this.spanFrom(brace);
        return this.refinement({ source, start: start + 1, end: end - 1 }, (reader) => reader.expression());
      });
    });
    return { name, type: delegation ?? reference, refinement };
  });

  protected payloads = this.RULE("payloads", (): Field[] => {
    const fields: Field[] = [];
    this.CONSUME(this.is.open);
    this.MANY_SEP({ SEP: this.is.comma, DEF: () => fields.push(this.SUBRULE(this.field)) });
    this.CONSUME(this.is.close);
    return fields;
  });

  protected message = this.RULE("message", (): ScribbleMessage => {
    const first = this.peek();
    const signature = (label: string | null, payload: Field[]): Signature => ({
      kind: "signature",
      label,
      payload,
      span: this.spanFrom(first),
    });
    return this.OR<ScribbleMessage>({
      ERR_MSG: "a message or a type",
      DEF: [
        { ALT: () => signature(null, this.SUBRULE(this.payloads)) },
        {
          GATE: () => this.LA(2).tokenType === this.is.open,
          ALT: () => signature(nameOf(this.CONSUME(this.is.name)), this.SUBRULE2(this.payloads)),
        },
        { ALT: () => this.SUBRULE(this.reference) },
      ],
    });
  });

  /** The next token, left in place. */
  protected peek(): IToken {
    return this.ACTION(() => this.LA(1));
  }
}
