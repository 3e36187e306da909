import { EmbeddedActionsParser, type IToken } from "chevrotain";
import { type Diagnostic, error, type Source, type Span } from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { SYNTAX_ERRORS } from "./syntax-errors.js";
import { nameOf, type Vocabulary } from "./tokens.js";
import type { Message, Payload, Reference, Signature } from "./tree.js";

/** The lowest layer of the grammar: names, payloads and messages. */
export class MessageGrammar extends EmbeddedActionsParser {
  protected source: Source = { path: "", text: "" };
  /** What the present protocol uses and we cannot run. */
  protected unsupported: Diagnostic[] = [];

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

  protected refuse(what: string, first: IToken): void {
    this.ACTION(() =>
      this.unsupported.push(error("not-supported", `${what} not supported`, this.spanFrom(first))),
    );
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
  protected skippedBlock = this.RULE("skippedBlock", (): void => {
    this.CONSUME(this.is.openBrace);
    this.MANY(() =>
      this.OR([{ ALT: () => this.CONSUME(this.is.plain) }, { ALT: () => this.SUBRULE(this.skippedBlock) }]),
    );
    this.CONSUME(this.is.closeBrace);
  });

  protected payload = this.RULE("payload", (): Payload => {
    let first = this.peek();
    let payload: Payload = this.SUBRULE(this.reference);
    // What stands before a colon names the value; only its type matters here.
    this.OPTION(() => {
      this.CONSUME(this.is.colon);
      first = this.peek();
      payload = this.SUBRULE2(this.reference);
    });
    const protocol = payload;
    this.OPTION2(() => {
      this.CONSUME(this.is.atSign);
      const role = this.SUBRULE(this.identifier);
      payload = { kind: "delegation", protocol, role, span: this.spanFrom(first) };
    });
    this.OPTION3(() => {
      const brace = this.peek();
      this.SUBRULE(this.skippedBlock);
      this.refuse("refinements are", brace);
    });
    return payload;
  });

  protected payloads = this.RULE("payloads", (): Payload[] => {
    const payloads: Payload[] = [];
    this.CONSUME(this.is.open);
    this.MANY_SEP({ SEP: this.is.comma, DEF: () => payloads.push(this.SUBRULE(this.payload)) });
    this.CONSUME(this.is.close);
    return payloads;
  });

  protected message = this.RULE("message", (): Message => {
    const first = this.peek();
    const signature = (label: string | null, payload: Payload[]): Signature => ({
      kind: "signature",
      label,
      payload,
      span: this.spanFrom(first),
    });
    return this.OR<Message>({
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
