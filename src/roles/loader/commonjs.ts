// Files that mix CommonJS with ES modules, as `tsc` and bundlers let them.
import type TS from "typescript-6";
import { typescript } from "./typescript.js";

const REQUIRE = "__rmpTuiModule.createRequire(import.meta.url)";
const FILENAME = `${REQUIRE}("node:url").fileURLToPath(import.meta.url)`;
const VARIABLES: Readonly<Record<string, string>> = {
  require: REQUIRE,
  __filename: FILENAME,
  __dirname: `${REQUIRE}("node:path").dirname(${FILENAME})`,
  module: "__rmpTuiOwn",
  exports: "__rmpTuiOwn.exports",
};

interface Habits {
  /** It has `import.meta`, or an `await` outside every function. */
  readonly needsModule: boolean;
  /** It exports by assigning to `module.exports` or `exports`, and in no other way. */
  readonly assignsExports: boolean;
  /** Those of CommonJS's variables that it reads, and neither declares nor asks about with `typeof`. */
  readonly variables: readonly string[];
}

export function habitsOf(source: TS.SourceFile): Habits {
  const ts = typescript();
  const used = new Set<string>();
  const spared = declaredIn(source);
  let needsModule = false;
  let assigned: string | undefined;
  const visit = (node: TS.Node, isTop: boolean): void => {
    const awaits = ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier);
    if (awaits ? isTop : ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword)
      needsModule = true;
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken && isTop)
      assigned ??= /^(?:module(?=\.exports\b)|exports(?=[.[]))/.exec(node.left.getText(source))?.[0];
    if (ts.isIdentifier(node) && Object.hasOwn(VARIABLES, node.text)) {
      const isName = (node.parent as TS.NamedDeclaration).name === node;
      if (!isName || ts.isShorthandPropertyAssignment(node.parent)) used.add(node.text);
      if (ts.isTypeOfExpression(node.parent) && /^(?:module|exports)$/.test(node.text)) spared.add(node.text);
    }
    ts.forEachChild(node, (child) => visit(child, isTop && !ts.isFunctionLike(node)));
  };
  visit(source, true);
  const hasExports = source.statements.some(
    (node) =>
      ts.isExportDeclaration(node) ||
      ts.isExportAssignment(node) ||
      hasModifier(node, ts.SyntaxKind.ExportKeyword),
  );
  return {
    needsModule,
    assignsExports: assigned !== undefined && !spared.has(assigned) && !hasExports,
    variables: [...used].filter((name) => !spared.has(name)),
  };
}

/** What goes before and after the code of an ES module, so that it has the variables that it reads. No line ends. */
export function commonJsWrapping(source: TS.SourceFile): [before: string, after: string] {
  const { variables, assignsExports } = habitsOf(source);
  if (variables.length === 0) return ["", ""];
  const definitions = variables.map((name) => `const ${name} = ${VARIABLES[name]};`).join("");
  return [
    `import __rmpTuiModule from "node:module";const __rmpTuiOwn = { exports: {} };${definitions}`,
    assignsExports ? ";export default __rmpTuiOwn.exports;" : "",
  ];
}

function hasModifier(node: TS.Node, wanted: TS.SyntaxKind): boolean {
  const ts = typescript();
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some(({ kind }) => kind === wanted) ?? false);
}

/** The names that the file declares outside its functions and blocks. */
function declaredIn(source: TS.SourceFile): Set<string> {
  const ts = typescript();
  const declared = new Set<string>();
  const collect = (node: TS.Node): void => {
    if (hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return;
    const { name } = node as TS.NamedDeclaration;
    if (name && ts.isIdentifier(name) && !ts.isPropertyAccessExpression(node)) declared.add(name.text);
    if (!ts.isFunctionLike(node) && !ts.isExpression(node) && !ts.isBlock(node))
      ts.forEachChild(node, collect);
  };
  ts.forEachChild(source, collect);
  return declared;
}
