import { placeOf, type Span } from "./source.js";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** Stable and kebab-case, such as `unknown-name`. */
  readonly code: string;
  readonly message: string;
  readonly span: Span;
  /** What to do about it, such as `did you mean "price"?`. */
  readonly hint?: string;
  /** Other places that explain it. */
  readonly related?: readonly { readonly message: string; readonly span: Span }[];
}

export function error(code: string, message: string, span: Span, hint?: string): Diagnostic {
  return { severity: "error", code, message, span, hint };
}

export function warning(code: string, message: string, span: Span, hint?: string): Diagnostic {
  return { severity: "warning", code, message, span, hint };
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "error";
}

/** The user's input is at fault: exit code 1. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ span, message }) => `${placeOf(span)}: ${message}`).join("\n"));
  }
}

/** Bad usage, or a file that cannot be read or written: exit code 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}
