import { type Diagnostic, error, InputError, MAX_ERRORS, type Source } from "../../support/index.js";
import type { Declarations, Expression } from "../terms.js";
import { capped } from "./capped.js";
import { checkExpressionDepth } from "./depth.js";
import { MpstParser, noDeclarations } from "./parser.js";
import { scan } from "./scan.js";

let sharedParser: MpstParser | undefined;

function parser(): MpstParser {
  sharedParser ??= new MpstParser();
  return sharedParser;
}

/** A declaration with a syntax error is left out, and the others are still given. */
export function parseMpst(
  source: Source,
  { isImported = false } = {},
): { declarations: Declarations; diagnostics: Diagnostic[] } {
  const { tokens, diagnostics } = scan(source);
  const declarations = parser().readFile(source, tokens, diagnostics);
  // With part of the file unread, any name might be declared there.
  if (diagnostics.length > MAX_ERRORS || diagnostics.some(({ code }) => code === "unterminated-comment"))
    return { declarations: noDeclarations(), diagnostics: capped(diagnostics) };
  const { globals, imports, types, slices = [] } = declarations;
  const hasLocalTypes = declarations.processes.some(({ localType }) => localType);
  const isOfUse =
    globals.length + imports.length + slices.length > 0 || hasLocalTypes || (isImported && types.length > 0);
  if (diagnostics.length === 0 && !isOfUse) {
    const message =
      tokens.length > 1
        ? "the file declares no global type"
        : `the file ${source.text.trim() === "" ? "is empty" : "holds only comments"}: it declares no global type`;
    const hint = "declare one, such as `global Hello = A -> B : <string>. end`";
    const span = { source, start: 0, end: 0 };
    return { declarations: noDeclarations(), diagnostics: [error("no-protocol", message, span, hint)] };
  }
  return { declarations, diagnostics: capped(diagnostics) };
}

/** Throws an `InputError` unless the whole source is one expression. */
export function parseExpression(source: Source): Expression {
  const { tokens, diagnostics } = scan(source);
  const expression = parser().readExpression(source, tokens, diagnostics);
  if (expression) diagnostics.push(...checkExpressionDepth(expression));
  if (!expression || diagnostics.length > 0) throw new InputError(capped(diagnostics));
  return expression;
}
