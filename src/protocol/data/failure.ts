import type { Span } from "../../support/index.js";

/** Why a thread cannot act, whatever its monitor says. It is a value: a failing program never throws. */
export class Failure {
  constructor(
    readonly cause: "expression" | "assert" | "endpoint" | "code",
    readonly message: string,
    readonly span: Span,
  ) {}
}
