import ts from "typescript";
import { isAssignment } from "../../../program/syntax/nodes.js";
import type { Edit } from "../type-text.js";

/** Removes a `!` or a cast, with the parentheses that only it needed. A comment is never removed. */
export function removeAssertion(assertion: ts.Node): Edit[] | undefined {
  if (!ts.isNonNullExpression(assertion) && !ts.isAssertionExpression(assertion)) return undefined;
  const { expression, parent } = assertion;
  const needsNoParentheses =
    ts.isLeftHandSideExpression(expression) && !ts.isOptionalChain(expression) && !ts.isNewExpression(parent.parent);
  const isWrapped = ts.isAssertionExpression(assertion) && ts.isParenthesizedExpression(parent) && needsNoParentheses;
  const { text } = assertion.getSourceFile();
  const choices: [outer: ts.Node, kept: ts.Node][] = [[assertion, expression]];
  if (isWrapped) choices.unshift([parent, expression]);
  else if (isBareAwait(expression) && takesAnyExpression(assertion))
    choices.unshift([assertion, expression.expression]);
  return choices
    .map(([outer, kept]) => [
      {
        start: outer.getStart(),
        end: kept.getStart(),
        text: /[\w$]/.test(text[outer.getStart() - 1] ?? "") && outer.getStart() < kept.getStart() ? " " : "",
      },
      { start: kept.end, end: outer.end, text: "" },
    ])
    .find((edits) => edits.every(({ start, end }) => !/\/[/*]/.test(text.slice(start, end))));
}

function isBareAwait(node: ts.Expression): node is ts.ParenthesizedExpression {
  return (
    ts.isParenthesizedExpression(node) && node.getText().startsWith("(await ") && ts.isAwaitExpression(node.expression)
  );
}

function takesAnyExpression(node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent)) return parent.expression !== node;
  if (isAssignment(parent)) return parent.right === node;
  return ts.hasOnlyExpressionInitializer(parent) || ts.isReturnStatement(parent) || ts.isArrowFunction(parent);
}
