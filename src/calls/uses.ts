import ts from "typescript";
import { getOrCreate } from "../program/memoize.js";
import { namesWithin } from "../program/symbols/names.js";
import { isVariable } from "../program/symbols/references.js";
import { nodesOfKind } from "../program/syntax/file-index.js";
import {
  enclosingFunction,
  isAccess,
  isEquality,
  isNegation,
  isWrapper,
  outermostWrapper,
  skipParentheses,
} from "../program/syntax/nodes.js";
import { isCheckingName, isHandedToACheck } from "./test-code.js";
import { isAssertion, promiseContinuedBy } from "./trace.js";

const { SyntaxKind } = ts;

/** A place where code counts on a value being there. */
export interface Use {
  readonly how: "asserted" | "chained" | "tested" | "dereferenced";
  /** What to report. */
  readonly node: ts.Expression;
  readonly value: ts.Expression;
  /** Set when a cast of `value` asserts this member of it. */
  readonly member?: string;
}

/** The assertions, `?.` and tests in a file. Syntax alone decides, so any of them may have nothing to do with a call. */
export function usesIn(file: ts.SourceFile): readonly Use[] {
  return getOrCreate(usesByFile, file, () => findUses(file));
}

const usesByFile = new WeakMap<ts.SourceFile, readonly Use[]>();

function findUses(file: ts.SourceFile): Use[] {
  const traceable = namesOfResults(file);
  const isTraceable = (root: ts.Expression): boolean => ts.isIdentifier(root) && traceable.has(root.text);
  // An assertion is rare enough to be traced even to a constant in another file.
  const uses = [...assertionsIn(file)];
  for (const { parent } of nodesOfKind(file, SyntaxKind.QuestionDotToken)) {
    const { expression } = parent as ts.CallChain | ts.AccessExpression;
    const root = rootOf(expression);
    if ((ts.isCallExpression(root) || isTraceable(root)) && !isHandedToACheck(parent))
      uses.push({ how: "chained", node: expression, value: expression });
  }
  for (const node of nodesOfKind(file, ...TESTING_KINDS)) {
    for (const operand of operandsTestedBy(node)) {
      const value = skipParentheses(operand);
      if ((ts.isIdentifier(value) || isAccess(value)) && isTraceable(rootOf(value)))
        uses.push({ how: "tested", node: value, value });
    }
  }
  return uses.sort((left, right) => left.node.pos - right.node.pos);
}

const assertionsByFile = new WeakMap<ts.SourceFile, readonly Use[]>();

export function assertionsIn(file: ts.SourceFile): readonly Use[] {
  return getOrCreate(assertionsByFile, file, () =>
    nodesOfKind(file, SyntaxKind.NonNullExpression, SyntaxKind.AsExpression, SyntaxKind.TypeAssertionExpression)
      .filter(isAssertion)
      .sort((left, right) => left.pos - right.pos)
      .map((node) => ({ how: "asserted", node, value: node.expression })),
  );
}

const TESTING_KINDS = [
  ...[SyntaxKind.IfStatement, SyntaxKind.WhileStatement, SyntaxKind.ConditionalExpression, SyntaxKind.CallExpression],
  ...[SyntaxKind.BinaryExpression, SyntaxKind.PrefixUnaryExpression, SyntaxKind.TypeOfExpression],
];

function operandsTestedBy(node: ts.Node): ts.Expression[] {
  if (ts.isCallExpression(node)) return isTestingCall(node) ? node.arguments.slice(0, 1) : [];
  if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isTypeOfExpression(node)) return [node.expression];
  if (ts.isConditionalExpression(node)) return [node.condition];
  if (isNegation(node)) return [node.operand];
  if (!ts.isBinaryExpression(node)) return [];
  const { kind } = node.operatorToken;
  if (isEquality(kind) || kind === SyntaxKind.AmpersandAmpersandToken) return [node.left, node.right];
  return kind === SyntaxKind.InstanceOfKeyword ? [node.left] : [];
}

export function rootOf(value: ts.Expression): ts.Expression {
  while (isAccess(value) || isWrapper(value) || ts.isAwaitExpression(value)) value = value.expression;
  return value;
}

/** The names of the variables that may hold what a call returns, or a part of it. */
function namesOfResults(file: ts.SourceFile): Set<string> {
  const names = new Set<string>();
  const copies = new Map<string, string[]>();
  for (const node of nodesOfKind(
    file,
    SyntaxKind.VariableDeclaration,
    SyntaxKind.BindingElement,
    SyntaxKind.Parameter,
  )) {
    if (!isVariable(node) || !ts.isIdentifier(node.name)) continue;
    const whole = ts.isBindingElement(node) ? ts.walkUpBindingElementsAndPatterns(node) : node;
    const source = ts.isParameter(whole) ? undefined : whole.initializer && rootOf(whole.initializer);
    if (source ? ts.isCallExpression(source) : promiseContinuedBy(whole.parent)) names.add(node.name.text);
    else if (source && ts.isIdentifier(source)) getOrCreate(copies, source.text, () => []).push(node.name.text);
  }
  for (const name of names) for (const copy of copies.get(name) ?? []) names.add(copy);
  return names;
}

function isTestingCall({ expression }: ts.CallExpression): boolean {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  return ts.isIdentifier(name) && (name.text === "isArray" || isCheckingName(name.text));
}

/** The later places that read from a tested value as if the test had passed. */
export function dereferencesAfter(test: ts.Expression): Use[] {
  let root = test;
  while (isAccess(root)) root = root.expression;
  if (!ts.isIdentifier(root)) return [];
  const tested = root === test ? root.text : plainText(test);
  const isSame = (value: ts.Expression): boolean =>
    value.kind === test.kind && (ts.isIdentifier(value) || plainText(value) === tested);
  return namesWithin(enclosingFunction(test) ?? test.getSourceFile(), root.text).flatMap((name): Use[] => {
    if (name.pos < test.end) return [];
    let value: ts.Expression = name;
    while (isAccess(value.parent) && value.parent.expression === value && !isSame(value)) value = value.parent;
    if (!isSame(value)) return [];
    const { parent } = value;
    const isCopied = ts.isVariableDeclaration(parent) && parent.initializer === value && ts.isIdentifier(parent.name);
    if (isCopied) return dereferencesAfter(parent.name);
    return isDereferenced(value) ? [{ how: "dereferenced", node: value, value }] : [];
  });
}

function plainText(value: ts.Expression): string {
  return value.getText().replaceAll("?.[", "[").replaceAll("?.", ".");
}

function isDereferenced(value: ts.Expression): boolean {
  const operand = ts.isParenthesizedExpression(value.parent) ? value.parent : value;
  // An assertion in between is a use of its own.
  if (outermostWrapper(value) !== operand) return false;
  const { parent } = operand;
  if (isAccess(parent) || ts.isCallExpression(parent)) return parent.expression === operand && !parent.questionDotToken;
  if (ts.isVariableDeclaration(parent)) return parent.initializer === operand && !ts.isIdentifier(parent.name);
  return (ts.isForOfStatement(parent) || ts.isSpreadElement(parent)) && parent.expression === operand;
}
