import ts from "typescript";
import * as Kind from "../analysis/kinds.js";
import { namesWithin } from "../analysis/program/names.js";
import { enclosingFunction, isAccess, isEquality, isNegation, skipParentheses } from "../analysis/program/syntax.js";
import { isUntyped, kindsOfType, spelledNullishKinds, typeAt } from "../analysis/program/types.js";
import { isAssertion } from "./trace.js";

/** A place where code counts on a value being there. */
export interface Use {
  readonly how: "asserted" | "chained" | "tested" | "dereferenced";
  /** What to report. */
  readonly node: ts.Expression;
  readonly value: ts.Expression;
}

/** The assertions, `?.` and tests in a file. Syntax alone decides, so any of them may have nothing to do with a call. */
export function usesIn(file: ts.SourceFile): Use[] {
  const uses: Use[] = [];
  const addTest = (operand: ts.Expression | undefined): void => {
    const value = operand && skipParentheses(operand);
    if (value && (ts.isIdentifier(value) || isAccess(value))) uses.push({ how: "tested", node: value, value });
  };
  const visit = (node: ts.Node): void => {
    if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      if (isEquality(kind) || kind === ts.SyntaxKind.AmpersandAmpersandToken) [node.left, node.right].forEach(addTest);
    } else if (isAccess(node) || ts.isCallExpression(node)) {
      if (node.questionDotToken) uses.push({ how: "chained", node: node.expression, value: node.expression });
    } else if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isTypeOfExpression(node)) {
      addTest(node.expression);
    } else if (ts.isConditionalExpression(node)) {
      addTest(node.condition);
    } else if (isNegation(node)) {
      addTest(node.operand);
    } else if (isAssertion(node)) {
      uses.push({ how: "asserted", node, value: node.expression });
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return uses;
}

/** Whether an assertion claims that its operand is there. A cast to a nullable type does not. */
export function claimsPresence(program: ts.Program, assertion: ts.Expression): boolean {
  if (!ts.isAssertionExpression(assertion)) return true;
  const target = typeAt(program, assertion);
  return !isUntyped(target) && spelledNullishKinds(target) === Kind.NONE && kindsOfType(program, target) !== Kind.NONE;
}

/** The later places that read from a tested value as if the test had passed. */
export function dereferencesAfter(test: ts.Expression): Use[] {
  let root = test;
  while (isAccess(root)) root = root.expression;
  if (!ts.isIdentifier(root)) return [];
  const text = test.getText();
  return namesWithin(enclosingFunction(test) ?? test.getSourceFile(), root.text).flatMap((name): Use[] => {
    let value: ts.Expression = name;
    while (isAccess(value.parent) && value.parent.expression === value && value.getText() !== text)
      value = value.parent;
    return value.pos >= test.end && value.getText() === text && isDereferenced(value)
      ? [{ how: "dereferenced", node: value, value }]
      : [];
  });
}

function isDereferenced(value: ts.Expression): boolean {
  const { parent } = value;
  if (isAccess(parent) || ts.isCallExpression(parent)) return parent.expression === value && !parent.questionDotToken;
  if (ts.isVariableDeclaration(parent)) return parent.initializer === value && !ts.isIdentifier(parent.name);
  return ts.isForOfStatement(parent) && parent.expression === value;
}
