import type { IOrAlt, IToken } from "chevrotain";
import { MessageGrammar } from "./message-grammar.js";
import { nameOf } from "./tokens.js";
import type { Block, Message, Statement } from "./tree.js";

/** The statements of a protocol. One that is not supported is noted, and parses to null. */
export abstract class StatementGrammar extends MessageGrammar {
  /** A protocol declared inside another. */
  protected abstract innerProtocol(): void;

  protected block = this.RULE("block", (): Block => {
    const statements: Statement[] = [];
    this.CONSUME(this.is.openBrace);
    this.MANY(() => {
      const statement = this.SUBRULE(this.statement);
      if (statement) statements.push(statement);
    });
    return { statements, end: this.spanFrom(this.CONSUME(this.is.closeBrace)) };
  });

  private readonly statementForms: IOrAlt<Statement | null>[] = [
    { GATE: () => this.LA(2).tokenType === this.is.keyword.calls, ALT: () => this.SUBRULE(this.nestedCall) },
    { ALT: () => this.SUBRULE(this.transfer) },
    { ALT: () => this.SUBRULE(this.choice) },
    { ALT: () => this.SUBRULE(this.loop) },
    { ALT: () => this.SUBRULE(this.nextRound) },
    { ALT: () => this.SUBRULE(this.call) },
    { ALT: () => this.SUBRULE(this.connection) },
    { ALT: () => this.SUBRULE(this.parallel) },
    { ALT: () => this.SUBRULE(this.interruptible) },
    {
      ALT: () => {
        this.innerProtocol();
        return null;
      },
    },
  ];

  private statement = this.RULE("statement", (): Statement | null => this.OR(this.statementForms));

  private terminator = this.RULE("terminator", (): void => {
    this.OPTION(() => this.CONSUME(this.is.annotation));
    this.CONSUME(this.is.semicolon);
    this.OPTION2(() => this.CONSUME2(this.is.annotation));
  });

  private transfer = this.RULE("transfer", (): Statement | null => {
    const first = this.peek();
    const message = this.SUBRULE(this.message);
    return this.OR<Statement | null>({
      ERR_MSG: '"from"',
      DEF: [
        {
          ALT: () => {
            this.CONSUME(this.is.keyword.from);
            const from = this.SUBRULE(this.identifier);
            this.CONSUME(this.is.keyword.to);
            const to = this.SUBRULE(this.identifiers);
            const span = this.spanFrom(first);
            this.SUBRULE(this.terminator);
            return { kind: "transfer", message, from, to, span };
          },
        },
        { ALT: () => this.SUBRULE(this.connection) },
      ],
    });
  });

  private choice = this.RULE("choice", (): Statement => {
    const first = this.CONSUME(this.is.keyword.choice);
    this.CONSUME(this.is.keyword.at);
    const chooser = this.SUBRULE(this.identifier);
    const span = this.spanFrom(first);
    const branches: Block[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: this.is.keyword.or, DEF: () => branches.push(this.SUBRULE(this.block)) });
    return { kind: "choice", chooser, branches, span };
  });

  private loopState = this.RULE("loopState", (): void => {
    this.MANY(() =>
      this.refuse("refinements (the variables of a loop) are", this.CONSUME(this.is.loopState)),
    );
  });

  private loop = this.RULE("loop", (): Statement => {
    const first = this.CONSUME(this.is.keyword.rec);
    const name = nameOf(this.CONSUME(this.is.name));
    const span = this.spanFrom(first);
    this.SUBRULE(this.loopState);
    this.OPTION(() => this.CONSUME(this.is.annotation));
    return { kind: "rec", name, body: this.SUBRULE(this.block), span };
  });

  private nextRound = this.RULE("nextRound", (): Statement => {
    const first = this.CONSUME(this.is.keyword.continue);
    const loop = this.SUBRULE(this.identifier);
    const span = this.spanFrom(first);
    this.SUBRULE(this.loopState);
    this.SUBRULE(this.terminator);
    return { kind: "continue", loop, span };
  });

  private invocation = this.RULE("invocation", (first: IToken): Statement => {
    const protocol = this.SUBRULE(this.reference);
    const operands: Message[] = [];
    this.OPTION(() => {
      this.CONSUME(this.is.less);
      this.MANY_SEP({ SEP: this.is.comma, DEF: () => operands.push(this.SUBRULE(this.message)) });
      this.CONSUME(this.is.greater);
    });
    this.CONSUME(this.is.open);
    const roles = this.SUBRULE(this.identifiers);
    this.CONSUME(this.is.close);
    const span = this.spanFrom(first);
    this.SUBRULE(this.loopState);
    this.SUBRULE(this.terminator);
    return { kind: "do", protocol, operands, roles, span };
  });

  private call = this.RULE("call", (): Statement => {
    const first = this.CONSUME(this.is.keyword.do);
    return this.SUBRULE(this.invocation, { ARGS: [first] });
  });

  private nestedCall = this.RULE("nestedCall", (): null => {
    const first = this.CONSUME(this.is.name);
    this.CONSUME(this.is.keyword.calls);
    this.refuse('nested protocols ("calls") are', first);
    this.SUBRULE(this.invocation, { ARGS: [first] });
    return null;
  });

  private connection = this.RULE("connection", (): null => {
    const { connect, disconnect, wrap, to, and } = this.is.keyword;
    const first = this.OR([connect, disconnect, wrap].map((word) => ({ ALT: () => this.CONSUME(word) })));
    this.refuse(`explicit connections ("${first.image}") are`, first);
    this.SUBRULE(this.identifier);
    this.OR2([to, and].map((word) => ({ ALT: () => this.CONSUME(word) })));
    this.SUBRULE2(this.identifier);
    this.SUBRULE(this.terminator);
    return null;
  });

  private parallel = this.RULE("parallel", (): null => {
    this.refuse('parallel blocks ("par") are', this.CONSUME(this.is.keyword.par));
    this.AT_LEAST_ONE_SEP({ SEP: this.is.keyword.and, DEF: () => this.SUBRULE(this.skippedBlock) });
    return null;
  });

  private interruptible = this.RULE("interruptible", (): null => {
    this.refuse('interrupts ("interruptible") are', this.CONSUME(this.is.keyword.interruptible));
    this.MANY(() => this.CONSUME(this.is.plain));
    this.AT_LEAST_ONE_SEP({ SEP: this.is.keyword.with, DEF: () => this.SUBRULE(this.skippedBlock) });
    return null;
  });
}
