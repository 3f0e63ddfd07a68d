import ts from "typescript";
import { isWrapper } from "../../program/syntax/nodes.js";

/**
 * Whether two files are the same once their types are erased. An edit to types alone can fail this: without the cast,
 * `f() as number` and a next line `[1, 2].forEach(…)` are one expression.
 */
export function haveSameJavaScript(left: ts.SourceFile, right: ts.SourceFile): boolean {
  const pairs: [ts.Node, ts.Node][] = [[left, right]];
  for (const [one, other] of pairs) {
    // Most statements of a large file have not been edited.
    if (
      one.kind === other.kind &&
      (ts.isStatement(one) || ts.isClassElement(one)) &&
      one.getFullText(left) === other.getFullText(right)
    )
      continue;
    const [ones, others] = [runtimeChildrenOf(one), runtimeChildrenOf(other)];
    if (one.kind !== other.kind || ones.length !== others.length) return false;
    if (ts.isOptionalChain(one) !== ts.isOptionalChain(other) || ownTextOf(one) !== ownTextOf(other)) return false;
    ones.forEach((child, index) => pairs.push([child, others[index] ?? other]));
  }
  return true;
}

function ownTextOf(node: ts.Node): string | undefined {
  return ts.isMemberName(node) || ts.isLiteralExpression(node) ? node.text : undefined;
}

function runtimeChildrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => {
    while (isWrapper(child)) child = child.expression;
    if (!isErased(child)) children.push(child);
  });
  return children;
}

function isErased(node: ts.Node): boolean {
  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) return !node.body;
  return (
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node) && node.kind !== ts.SyntaxKind.NullKeyword) ||
    ts.isTypeParameterDeclaration(node) ||
    ts.isTypeAliasDeclaration(node)
  );
}
