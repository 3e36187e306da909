// What a module takes from others, and from CommonJS's own variables.
import type TS from "typescript-6";
import { typescript } from "./typescript.js";

export interface Import {
  readonly line: number;
  /** The exports that the file names. */
  readonly names: Set<string>;
}

const REQUIRE = "__rmpTuiModule.createRequire(import.meta.url)";
const COMMONJS_VARIABLES: Readonly<Record<string, string>> = {
  require: REQUIRE,
  __filename: `${REQUIRE}("node:url").fileURLToPath(import.meta.url)`,
  __dirname: `${REQUIRE}("node:path").dirname(${REQUIRE}("node:url").fileURLToPath(import.meta.url))`,
};

/** By specifier. */
export function importsOf(source: TS.SourceFile): Map<string, Import> {
  const ts = typescript();
  const imports = new Map<string, Import>();
  const namespaces = new Map<string, Import>();
  const add = (specifier: TS.Node | undefined): Import | undefined => {
    if (!specifier || !ts.isStringLiteralLike(specifier)) return undefined;
    const line = source.getLineAndCharacterOfPosition(specifier.end).line + 1;
    if (!imports.has(specifier.text)) imports.set(specifier.text, { line, names: new Set() });
    return imports.get(specifier.text);
  };
  const visit = (node: TS.Node): void => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
      const entry = add(node.moduleSpecifier);
      const clause = ts.isImportDeclaration(node) ? node.importClause?.namedBindings : node.exportClause;
      if (!entry || !clause) return;
      if ("name" in clause) namespaces.set(clause.name.text, entry);
      else for (const { propertyName, name } of clause.elements) entry.names.add((propertyName ?? name).text);
    } else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
      add(node.arguments[0]);
    else if (ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression))
      namespaces.get(node.expression.text)?.names.add(node.name.text);
    ts.forEachChild(node, visit);
  };
  visit(source);
  return imports;
}

/**
 * `tsc` may write a file with `import` as CommonJS, so it may use `require` and `__dirname`. This defines those that
 * the code mentions and does not declare, without a line end.
 */
export function commonJsVariables(source: TS.SourceFile, code: string): string {
  const ts = typescript();
  const declared = new Set<string>();
  const collect = (node: TS.Node): void => {
    if (
      ts.canHaveModifiers(node) &&
      ts.getModifiers(node)?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword)
    )
      return;
    const { name } = node as TS.NamedDeclaration;
    if (name && ts.isIdentifier(name) && !ts.isPropertyAccessExpression(node)) declared.add(name.text);
    if (!ts.isFunctionLike(node) && !ts.isExpression(node) && !ts.isBlock(node))
      ts.forEachChild(node, collect);
  };
  ts.forEachChild(source, collect);
  const definitions = Object.entries(COMMONJS_VARIABLES)
    .filter(([name]) => !declared.has(name) && new RegExp(`\\b${name}\\b`).test(code))
    .map(([name, value]) => `const ${name} = ${value};`);
  return definitions.length > 0 ? `import __rmpTuiModule from "node:module";${definitions.join("")}` : "";
}
