import type { Expression, Process } from "../../language/index.js";
import type * as compiled from "../../protocol/index.js";
import type { Span } from "../../support/index.js";
import type { Answer } from "../answer.js";

/** The names of an environment's bindings, innermost first. A `rec`'s own binding has none. */
export interface Scope {
  readonly name: string | null;
  readonly depth: number;
  readonly outer: Scope | null;
}

/** A value that is known when the code is made: data, or code that closes over nothing. */
export type Constant =
  | compiled.Datum
  | { readonly kind: "closure"; readonly abstraction: Abstraction; readonly environment: null };

export type Formula = compiled.Formula<Abstraction, Constant>;
export type Instruction = Formula[number];
export type Callee = compiled.Callee<Abstraction, Constant>;

export interface Abstraction {
  /** What the user wrote, or the text of a generated role's sample. */
  readonly origin: Expression | string;
  /** The depth of the environment that it closes over. Its body sees one binding more. */
  readonly depth: number;
  readonly body: Code;
}

/** Where a piece of code comes from. Each kind of behaviour turns into code, so all go through the same rules. */
export type Origin =
  | { readonly kind: "term"; readonly term: Process }
  | { readonly kind: "generated"; readonly show: (limit?: number) => string }
  | { readonly kind: "answer"; readonly answer: Answer };

interface Placed {
  readonly origin: Origin;
  readonly span: Span;
  readonly scope: Scope | null;
}

export interface OfferCode {
  readonly label: string | null;
  /** Calculus terms leave the receiver to the monitor. */
  readonly peer: string | null;
  /** Null when a trace left the values out. */
  readonly values: readonly Formula[] | null;
  readonly next: Code;
  readonly span: Span;
}

export interface SendCode extends Placed {
  readonly kind: "send";
  readonly endpoint: Formula;
  readonly offers: readonly OfferCode[];
}

export interface CaseCode {
  /** Undefined takes any message. */
  readonly label: string | null | undefined;
  /** Calculus terms leave the sender to the monitor. */
  readonly peer?: string;
  /** The variables that it binds. Null binds none, and the store names the values after the label. */
  readonly variables: readonly string[] | null;
  readonly next: Code;
  /** What a generated role does instead, if it is given an endpoint where a sample could have come. */
  readonly withEndpoint?: CaseCode;
}

export interface ReceiveCode extends Placed {
  readonly kind: "receive";
  readonly endpoint: Formula;
  readonly cases: readonly CaseCode[];
}

export interface RecCode extends Placed {
  readonly kind: "rec";
  readonly operands: readonly Formula[];
  readonly body: Code;
}

/** Drops every binding deeper than `depth`, binds the operands, and goes on with the loop's body. */
export interface ContinueCode extends Placed {
  readonly kind: "continue";
  readonly depth: number;
  readonly operands: readonly Formula[];
  readonly loop: { readonly body: Code };
}

/** Where a thread waits while the arms of its `par` run. */
export interface JoinCode extends Placed {
  readonly kind: "join";
  /** The variables of the arms that `next` sees, in the order in which they are bound. */
  readonly gathered: readonly { readonly arm: number; readonly name: string }[];
  readonly next: Code;
}

/** A process with its variables resolved. */
export type Code =
  | SendCode
  | ReceiveCode
  | RecCode
  | ContinueCode
  | JoinCode
  | (Placed &
      (
        | { readonly kind: "parallel"; readonly left: Code; readonly right: Code }
        | { readonly kind: "par"; readonly arms: readonly Code[]; readonly join: JoinCode }
        | { readonly kind: "apply"; readonly code: Formula; readonly argument: Formula }
        /** An `assert` has no `whenFalse`. */
        | {
            readonly kind: "if";
            readonly condition: Formula;
            readonly whenTrue: Code;
            readonly whenFalse: Code | null;
          }
        | { readonly kind: "new"; readonly name: string; readonly next: Code }
        | { readonly kind: "inaction" }
        /** Live code that has yet to say what it does next. */
        | { readonly kind: "asking" }
        /** A trace, of whose answers `used` have been performed. */
        | { readonly kind: "recording"; readonly answers: readonly Answer[]; readonly used?: number }
        | { readonly kind: "silent" }
        | { readonly kind: "fault"; readonly message: string }
      ));

export function answerOf(code: Code): Answer | null {
  return code.origin.kind === "answer" ? code.origin.answer : null;
}
