// A role that spins cannot be asked where it is, so its compiled code leaves a mark at each line where it may stay or leave.
import type TS from "typescript-6";
import { MARK, type Mark, NO_SITE } from "./messages.js";
import { typescript } from "./typescript.js";

/** The step of compiling that writes the marks. `numberOf` registers one. */
export function marking(
  numberOf: (kind: Mark["kind"], line: number) => number,
): TS.TransformerFactory<TS.SourceFile> {
  const ts = typescript();
  const { factory } = ts;
  /** `globalThis.MARK?.(site)`, whose value is undefined. */
  const mark = (site: number): TS.Expression =>
    factory.createCallChain(
      factory.createPropertyAccessExpression(factory.createIdentifier("globalThis"), MARK),
      factory.createToken(ts.SyntaxKind.QuestionDotToken),
      undefined,
      [factory.createNumericLiteral(site)],
    );
  const markBefore = (site: number, operand: TS.Expression | undefined): TS.Expression =>
    operand ? factory.createParenthesizedExpression(factory.createComma(mark(site), operand)) : mark(site);
  const isAsync = (node: TS.Node | undefined): boolean =>
    node !== undefined &&
    ts.isFunctionLike(node) &&
    (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) !== 0;

  return (context) => (file) => {
    const site = (kind: Mark["kind"], node: TS.Node): number =>
      numberOf(kind, file.getLineAndCharacterOfPosition(node.getStart(file)).line + 1);

    const markItself = (original: TS.Node, node: TS.Node): TS.Node => {
      if (ts.isAwaitExpression(node))
        return factory.updateAwaitExpression(node, markBefore(site("await", original), node.expression));
      if (ts.isReturnStatement(node) && isAsync(ts.findAncestor(original, ts.isFunctionLike)))
        return factory.updateReturnStatement(node, markBefore(site("return", original), node.expression));
      // A function that runs off its end must not be placed at the `return` of a helper that it called.
      if (ts.isBlock(node) && isAsync(original.parent))
        return factory.updateBlock(node, [
          ...node.statements,
          factory.createExpressionStatement(mark(NO_SITE)),
        ]);
      return node;
    };
    const visit = (original: TS.Node): TS.Node => {
      const node = markItself(original, ts.visitEachChild(original, visit, context));
      const { parent } = original;
      if (!parent || !ts.isIterationStatement(parent, false) || parent.statement !== original) return node;
      const entered = factory.createExpressionStatement(mark(site("loop", parent)));
      return factory.createBlock([entered, node as TS.Statement]);
    };
    return ts.visitEachChild(file, visit, context);
  };
}
