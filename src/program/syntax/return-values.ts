import ts from "typescript";
import { type Callee, findAll, isLogical, scopeOf, someNode, unwrap } from "./nodes.js";

const { SyntaxKind } = ts;

/** The expressions that a body returns. */
export function returnedExpressions(body: ts.ConciseBody): ts.Expression[] {
  if (!ts.isBlock(body)) return [body];
  return findAll(body, ts.isReturnStatement).flatMap((each) =>
    scopeOf(each) === body.parent ? (each.expression ?? []) : [],
  );
}

export function alternativesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(alternativesOf);
  if (isLogical(node)) return [node.left, node.right].flatMap(alternativesOf);
  return ts.isAwaitExpression(node) ? alternativesOf(node.expression) : [node];
}

/** Whether a body copies an object that it did not write out itself, and so perhaps more than that object's type lists. */
export function copiesAnObject({ body, parameters }: Callee): boolean {
  const isCopy = (node: ts.Node): boolean => {
    if (ts.isSpreadAssignment(node)) {
      const spread = unwrap(node.expression);
      const isAnd = ts.isBinaryExpression(spread) && spread.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken;
      return !alternativesOf(isAnd ? spread.right : spread).every(ts.isObjectLiteralExpression);
    }
    if (ts.isBindingElement(node)) return !!node.dotDotDotToken && ts.isObjectBindingPattern(node.parent);
    return ts.isCallExpression(node) && node.expression.getText() === "Object.assign";
  };
  return [...parameters, body].some((part) => someNode(part, isCopy));
}
