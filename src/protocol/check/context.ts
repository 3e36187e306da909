import {
  type ConstDeclaration,
  definitionOf,
  type Expression,
  type FunDeclaration,
  type Identifier,
} from "../../language/index.js";
import { type Diagnostic, error, type Span } from "../../support/index.js";
import type { Scopes } from "./scopes.js";
import { identityOf } from "./values.js";

/** The check cannot follow a process to its end. The message says why. */
export class TooIntricate extends Error {}

const BASE_WORK = 500_000;
const WORK_PER_CHARACTER = 20;

/** What one pass over a program shares. */
export class Context {
  /** Some role receives code that holds an endpoint before it has reached its own `end`. */
  lateDelegation = false;
  /** Whether a process acts on parallel arms without a `par`. */
  armsInTurn = false;
  private readonly found = new Map<string, Diagnostic>();
  private workLeft: number;

  constructor(
    /** The length of the source, by which the work is limited. */
    size: number,
    readonly scopes: Scopes,
  ) {
    this.workLeft = BASE_WORK + WORK_PER_CHARACTER * size;
  }

  binderOf(use: Expression): Identifier | undefined {
    return this.scopes.binders.get(use);
  }

  constOf(use: Expression): ConstDeclaration | undefined {
    return definitionOf(use) as ConstDeclaration | undefined;
  }

  funOf(call: Expression): FunDeclaration | undefined {
    return definitionOf(call) as FunDeclaration | undefined;
  }

  /** A place is visited once for each state that reaches it, but is reported once. */
  report(diagnostic: Diagnostic): void {
    const { code, span } = diagnostic;
    const key = `${code} ${identityOf(span.source)} ${span.start} ${span.end}`;
    if (!this.found.has(key)) this.found.set(key, diagnostic);
  }

  fail(code: string, message: string, span: Span, hint?: string): void {
    this.report(error(code, message, span, hint));
  }

  spend(work = 1): void {
    this.workLeft -= work;
    if (this.workLeft < 0) throw new TooIntricate("it has too many cases to follow");
  }

  diagnostics(): Diagnostic[] {
    return [...this.found.values()];
  }
}
