import ts from "typescript";
import { accessedName, isAccess, someNode, unwrap } from "./nodes.js";
import { isWritten } from "./reads-and-writes.js";

export function isLiteral(node: ts.Expression): boolean {
  const { kind } = node;
  if (kind === ts.SyntaxKind.NullKeyword || kind === ts.SyntaxKind.TrueKeyword || kind === ts.SyntaxKind.FalseKeyword)
    return true;
  if (ts.isIdentifier(node)) return node.text === "undefined";
  return ts.isVoidExpression(node) ? isLiteral(node.expression) : ts.isLiteralExpression(node);
}

/** Whether evaluating an expression may change a variable or a property. */
export function mayHaveEffect(expression: ts.Expression): boolean {
  return someNode(
    expression,
    (node) =>
      ts.isCallOrNewExpression(node) ||
      ts.isTaggedTemplateExpression(node) ||
      ts.isAwaitExpression(node) ||
      ((ts.isIdentifier(node) || isAccess(node)) && isWritten(node)),
  );
}

/** A variable, `this`, or a path of named properties from one. */
export function isReference(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (isAccess(node)) return accessedName(node) !== undefined && isReference(node.expression);
  return ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword;
}

/** `this.rows`, or a part of it. */
export function isFieldOfThis(node: ts.Node): boolean {
  return isAccess(node) && (node.expression.kind === ts.SyntaxKind.ThisKeyword || isFieldOfThis(node.expression));
}
