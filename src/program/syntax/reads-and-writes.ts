import ts from "typescript";
import {
  callOf,
  findAll,
  isAccess,
  isAssignment,
  isCast,
  isEquality,
  isLogical,
  isNegation,
  outermostWrapper,
} from "./nodes.js";

const { SyntaxKind } = ts;

/** Whether the variable or property at `node` is assigned, updated or deleted there. */
export function isWritten(node: ts.Node): boolean {
  const target = outermostWrapper(node);
  const { parent } = target;
  if (isAssignment(parent)) return parent.left === target;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === SyntaxKind.PlusPlusToken || parent.operator === SyntaxKind.MinusMinusToken;
  }
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === target;
  if (ts.isArrayLiteralExpression(parent)) return isWritten(parent);
  if (ts.isSpreadElement(parent)) return ts.isArrayLiteralExpression(parent.parent) && isWritten(parent.parent);
  if (ts.isSpreadAssignment(parent)) return isWritten(parent.parent);
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === target && isWritten(parent.parent);
  if (ts.isPropertyAssignment(parent)) return parent.initializer === target && isWritten(parent.parent);
  return ts.isDeleteExpression(parent);
}

/** Whether the value at `node` is only compared or tested for truthiness there. */
export function isTested(node: ts.Node): boolean {
  const operand = outermostWrapper(node);
  const { parent } = operand;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return true;
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) return parent.condition === operand;
  if (isLogical(parent)) {
    return (
      (parent.left === operand && parent.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken) || isTested(parent)
    );
  }
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return isEquality(kind) || kind === SyntaxKind.InKeyword || kind === SyntaxKind.InstanceOfKeyword;
  }
  return isNegation(parent) || ts.isTypeOfExpression(parent) || ts.isSwitchStatement(parent);
}

/** Whether the code is ready for the value at `node` to be missing: it tests it, or has a `?.` or a fallback for it. */
export function isProbed(node: ts.Node): boolean {
  const operand = outermostWrapper(node);
  const { parent } = operand;
  const isChained = ts.isOptionalChain(parent) && "questionDotToken" in parent && !!parent.questionDotToken;
  return (
    isTested(node) || (isChained && parent.expression === operand) || (isLogical(parent) && parent.left === operand)
  );
}

/** Whether the object at `node` is neither changed nor passed on there. */
export function isOnlyRead(node: ts.Node): boolean {
  const operand = outermostWrapper(node);
  const { parent } = operand;
  if (isAccess(parent)) return parent.expression !== operand || !(isWritten(parent) || isCalled(parent));
  if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name);
  if (ts.isSpreadAssignment(parent) || ts.isSpreadElement(parent)) return true;
  if (isLogical(parent) && isOnlyRead(parent)) return true;
  return ts.isTypeQueryNode(parent) || ts.isQualifiedName(parent) || isTested(operand);
}

/** Whether the code fails at once if a value is nullish. */
export function isDereferenced(value: ts.Expression): boolean {
  const operand = ts.isParenthesizedExpression(value.parent) && !isCast(value.parent) ? value.parent : value;
  // An assertion in between is a use of its own.
  if (outermostWrapper(value) !== operand) return false;
  const { parent } = operand;
  if (isAccess(parent) || ts.isCallExpression(parent)) return parent.expression === operand && !parent.questionDotToken;
  if (ts.isVariableDeclaration(parent)) return parent.initializer === operand && !ts.isIdentifier(parent.name);
  return (ts.isForOfStatement(parent) || ts.isSpreadElement(parent)) && parent.expression === operand;
}

export function dereferencesWithin(code: ts.Node): ts.Expression[] {
  const isOperand = (node: ts.Node): node is ts.Expression =>
    ts.isIdentifier(node) || isAccess(node) || ts.isCallExpression(node);
  return findAll(code, isOperand).filter(isDereferenced);
}

/** Whether `name` is the name that its parent declares, and not a use of it. */
export function isDeclaredName(name: ts.Node): boolean {
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent) || ts.isShorthandPropertyAssignment(parent)) return false;
  return (parent as ts.NamedDeclaration).name === name;
}

function isCalled(callee: ts.Node): boolean {
  return !!callOf(callee) || ts.isTaggedTemplateExpression(outermostWrapper(callee).parent);
}
