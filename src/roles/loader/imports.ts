// What a module takes from others.
import type TS from "typescript-6";
import { typescript } from "./typescript.js";

export interface Import {
  readonly line: number;
  /** The exports that the file names. */
  readonly names: Set<string>;
  /** What it reads from the default export; `CALLED` if it calls, constructs or extends that. */
  readonly ofDefault: Set<string>;
}

export const CALLED = "()";

/** By specifier. */
export function importsOf(source: TS.SourceFile): Map<string, Import> {
  const ts = typescript();
  const imports = new Map<string, Import>();
  /** For a variable that holds a module or its default export: where what is read from it is noted. */
  const holders = new Map<string, Set<string>>();
  const add = (specifier: TS.Node | undefined): Import | undefined => {
    if (!specifier || !ts.isStringLiteralLike(specifier)) return undefined;
    const line = source.getLineAndCharacterOfPosition(specifier.end).line + 1;
    if (!imports.has(specifier.text))
      imports.set(specifier.text, { line, names: new Set(), ofDefault: new Set() });
    return imports.get(specifier.text);
  };
  const heldBy = (node: TS.Node | undefined): Set<string> | undefined => {
    if (!node) return undefined;
    if (ts.isIdentifier(node)) return holders.get(node.text);
    if (ts.isAwaitExpression(node) || ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node))
      return heldBy(node.expression);
    const isImport = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    return isImport ? add(node.arguments[0])?.names : undefined;
  };
  const declare = (node: TS.ImportDeclaration | TS.ExportDeclaration): void => {
    const entry = add(node.moduleSpecifier);
    if (!entry) return;
    const whole = ts.isImportDeclaration(node) ? node.importClause : undefined;
    if (whole?.name) holders.set(whole.name.text, entry.ofDefault);
    const clause = ts.isImportDeclaration(node) ? whole?.namedBindings : node.exportClause;
    if (clause && "name" in clause) holders.set(clause.name.text, entry.names);
    else
      for (const { propertyName, name } of clause?.elements ?? [])
        entry.names.add((propertyName ?? name).text);
  };
  const bind = (target: TS.BindingName, held: Set<string> | undefined): void => {
    if (held && ts.isIdentifier(target)) holders.set(target.text, held);
    if (!held || !ts.isObjectBindingPattern(target)) return;
    for (const { propertyName, name, dotDotDotToken } of target.elements) {
      const key = propertyName ?? name;
      if (!dotDotDotToken && "text" in key) held.add(key.text);
    }
  };
  const visit = (node: TS.Node): void => {
    if (ts.isVariableDeclaration(node)) bind(node.name, heldBy(node.initializer));
    else if (ts.isPropertyAccessExpression(node)) heldBy(node.expression)?.add(node.name.text);
    else if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression))
      heldBy(node.expression)?.add(node.argumentExpression.text);
    else if (ts.isTaggedTemplateExpression(node)) heldBy(node.tag)?.add(CALLED);
    else if (
      ts.isCallOrNewExpression(node) ||
      ts.isExpressionWithTypeArguments(node) ||
      ts.isDecorator(node)
    ) {
      heldBy(node);
      heldBy(node.expression)?.add(CALLED);
    }
    ts.forEachChild(node, visit);
  };
  for (const node of source.statements)
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) declare(node);
  visit(source);
  return imports;
}
