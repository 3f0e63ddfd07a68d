import ts from "typescript";
import { BOUNDS } from "../bounds.js";
import { memoize } from "../memoize.js";
import { namesOfMembers, propertyReadsWithin } from "../symbols/names.js";
import { declarationAt, symbolAt } from "../symbols/references.js";
import { assertionsWithin, nodesWithin } from "../syntax/file-index.js";
import { type Assertion, type Implementation, isAccess, isCast, unwrap } from "../syntax/nodes.js";
import { isDereferenced, isProbed, isTested } from "../syntax/reads-and-writes.js";
import { alternativesOf, returnedExpressions } from "../syntax/return-values.js";
import { isSaidToBeSet } from "../writes/fields.js";
import { returnsAnAssertion } from "./accessors.js";
import { implementationNamedBy } from "./callees.js";

// Code whose types say that a value is there, on its author's word alone.

/** Whether an assertion in a body, or in one whose result it returns, may end up in its result: `return [text, padded!]`. */
export const mayHideAnAbsence = memoize((program, fn: Implementation): boolean => {
  const chain = new Set([fn]);
  for (const { body } of chain) {
    if (assertionsWithin(body).some((assertion) => mayHide(program, assertion))) return true;
    if (nodesWithin(body, ts.SyntaxKind.VariableDeclaration).some(isSaidToBeAssigned)) return true;
    if (hidingReadsWithin(program, body).some((read) => !isDereferenced(read) && !isProbed(read))) return true;
    if (chain.size > BOUNDS.helpers) continue;
    for (const call of returnedExpressions(body).flatMap(alternativesOf).filter(ts.isCallExpression)) {
      const next = implementationNamedBy(program, call);
      if (next) chain.add(next);
    }
  }
  return false;
});

/** `let rejects!: Row[]`. */
function isSaidToBeAssigned(variable: ts.Node): boolean {
  return ts.isVariableDeclaration(variable) && !!variable.exclamationToken;
}

/** `row!.id` fails at once, and a downcast of what came from elsewhere hides nothing that the body could show. */
function mayHide(program: ts.Program, assertion: Assertion): boolean {
  if (isDereferenced(assertion) || isTested(assertion)) return false;
  const operand = unwrap(assertion);
  if (!isCast(assertion)) return true;
  const variable = ts.isIdentifier(operand) ? declarationAt(program, operand) : undefined;
  if (isAccess(operand)) return operand.expression.kind === ts.SyntaxKind.ThisKeyword;
  return !ts.isCallOrNewExpression(operand) && !(variable && ts.isParameter(variable));
}

/** The reads of a hiding member in some code that go on to dereference it, as `chart.legend.hide()` does. */
export function hiddenReadsWithin(program: ts.Program, code: ts.Node): ts.Expression[] {
  return hidingReadsWithin(program, code).filter(isDereferenced);
}

function hidingReadsWithin(program: ts.Program, code: ts.Node): ts.Expression[] {
  return propertyReadsWithin(code, hidingNames(program)).filter(({ name }) =>
    symbolAt(program, name)?.declarations?.some(isHiding),
  );
}

const hidingNames = namesOfMembers(isHiding);

function isHiding(member: ts.Node): boolean {
  return ts.isGetAccessor(member) ? returnsAnAssertion(member) : isSaidToBeSet(member);
}
