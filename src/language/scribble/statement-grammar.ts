import type { IOrAlt, IToken } from "chevrotain";
import type { Expression } from "../terms.js";
import { ActionGrammar } from "./action-grammar.js";
import type { RefinementReader } from "./refinements.js";
import { nameOf, spanOf } from "./tokens.js";
import type { Block, Call, ScribbleMessage, Statement, StateVariable } from "./tree.js";

/** The statements of a protocol. */
export abstract class StatementGrammar extends ActionGrammar {
  /** Whether `do` opens a session, as `calls` does. */
  protected nestsSessions = false;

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
    { GATE: () => this.LA(2).tokenType === this.is.arrow, ALT: () => this.SUBRULE(this.arrow) },
    { GATE: () => !this.seesLocalConnection(), ALT: () => this.SUBRULE(this.transfer) },
    { ALT: () => this.SUBRULE(this.choice) },
    { ALT: () => this.SUBRULE(this.loop) },
    { ALT: () => this.SUBRULE(this.nextRound) },
    { ALT: () => this.SUBRULE(this.call) },
    { ALT: () => this.SUBRULE(this.connection) },
    { ALT: () => this.SUBRULE(this.disconnection) },
    { ALT: () => this.SUBRULE(this.wrapping) },
    { ALT: () => this.SUBRULE(this.parallel) },
    {
      ALT: () => {
        this.innerProtocol();
        return null;
      },
    },
  ];

  private statement = this.RULE("statement", (): Statement | null => this.OR(this.statementForms));

  private choice = this.RULE("choice", (): Statement => {
    const first = this.CONSUME(this.is.keyword.choice);
    this.CONSUME(this.is.keyword.at);
    const chooser = this.SUBRULE(this.role);
    const span = this.spanFrom(first);
    const branches: Block[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: this.is.keyword.or, DEF: () => branches.push(this.SUBRULE(this.block)) });
    return { kind: "choice", chooser, branches, span };
  });

  private parallel = this.RULE("parallel", (): Statement => {
    const span = this.spanFrom(this.CONSUME(this.is.keyword.par));
    const arms: Block[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: this.is.keyword.and, DEF: () => arms.push(this.SUBRULE(this.block)) });
    return { kind: "par", arms, span };
  });

  /** What stands in brackets, or else in an annotation. */
  private state<Item>(
    [brackets, annotation]: readonly (IToken | undefined)[],
    read: (reader: RefinementReader) => Item[],
  ): Item[] | undefined {
    if (brackets) return this.refinement(spanOf(this.source, brackets), read);
    return annotation && this.annotation(annotation, read);
  }

  protected stateVariables = this.RULE("stateVariables", (): StateVariable[] => {
    const brackets = this.OPTION(() => this.CONSUME(this.is.loopState));
    const annotation = this.OPTION2(() => this.CONSUME(this.is.annotation));
    return this.ACTION(() => {
      const variables = this.state([brackets, annotation], (reader) => reader.variables()) ?? [];
      for (const { name } of variables) this.valueNames.add(name);
      return variables;
    });
  });

  /** The end of a `continue` or a `do`. */
  private nextValues = this.RULE("nextValues", (): Expression[] | undefined => {
    const brackets = this.OPTION(() => this.CONSUME(this.is.loopState));
    const annotation = this.SUBRULE(this.terminator);
    return this.ACTION(() => this.state([brackets, annotation], (reader) => reader.values()));
  });

  private loop = this.RULE("loop", (): Statement => {
    const first = this.CONSUME(this.is.keyword.rec);
    const name = nameOf(this.CONSUME(this.is.name));
    const span = this.spanFrom(first);
    const variables = this.SUBRULE(this.stateVariables);
    return { kind: "rec", name, variables, body: this.SUBRULE(this.block), span };
  });

  private nextRound = this.RULE("nextRound", (): Statement => {
    const first = this.CONSUME(this.is.keyword.continue);
    const loop = this.SUBRULE(this.identifier);
    const span = this.spanFrom(first);
    return { kind: "continue", loop, values: this.SUBRULE(this.nextValues), span };
  });

  private invocation = this.RULE("invocation", (first: IToken): Call => {
    const protocol = this.SUBRULE(this.reference);
    const operands: ScribbleMessage[] = [];
    this.OPTION(() => {
      this.CONSUME(this.is.less);
      this.MANY_SEP({ SEP: this.is.comma, DEF: () => operands.push(this.SUBRULE(this.message)) });
      this.CONSUME(this.is.greater);
    });
    this.CONSUME(this.is.open);
    const roles = this.SUBRULE(this.roleList);
    this.CONSUME(this.is.close);
    const span = this.spanFrom(first);
    return { kind: "do", protocol, operands, roles, values: this.SUBRULE(this.nextValues), span };
  });

  private call = this.RULE("call", (): Statement => {
    const first = this.CONSUME(this.is.keyword.do);
    const call = this.SUBRULE(this.invocation, { ARGS: [first] });
    return this.ACTION(() => {
      const [caller] = call.roles;
      const opensSession = this.nestsSessions && !this.self && call.operands.length === 0;
      return caller && opensSession ? { ...call, kind: "calls", caller, wanted: "global" } : call;
    });
  });

  private nestedCall = this.RULE("nestedCall", (): Statement => {
    const first = this.peek();
    const caller = this.SUBRULE(this.role);
    this.CONSUME(this.is.keyword.calls);
    return { ...this.SUBRULE(this.invocation, { ARGS: [first] }), kind: "calls", caller, wanted: "nested" };
  });
}
