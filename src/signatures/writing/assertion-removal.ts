import ts from "typescript";
import type { Edit } from "./type-text.js";

/** Removes a `!` or a cast, with the parentheses that only the cast needed. A comment is never removed. */
export function removeAssertion(assertion: ts.Node): Edit[] | undefined {
  if (!ts.isNonNullExpression(assertion) && !ts.isAssertionExpression(assertion)) return undefined;
  const { expression, parent } = assertion;
  const needsNoParentheses =
    ts.isLeftHandSideExpression(expression) && !ts.isOptionalChain(expression) && !ts.isNewExpression(parent.parent);
  const isWrapped = ts.isAssertionExpression(assertion) && ts.isParenthesizedExpression(parent) && needsNoParentheses;
  const { text } = assertion.getSourceFile();
  return (isWrapped ? [parent, assertion] : [assertion])
    .map((outer) => [
      {
        start: outer.getStart(),
        end: expression.getStart(),
        text: /[\w$]/.test(text[outer.getStart() - 1] ?? "") && outer.getStart() < expression.getStart() ? " " : "",
      },
      { start: expression.end, end: outer.end, text: "" },
    ])
    .find((edits) => edits.every(({ start, end }) => !/\/[/*]/.test(text.slice(start, end))));
}
