import ts from "typescript";
import { getOrCreate } from "../analysis/program/memoize.js";
import { namesWithin } from "../analysis/program/names.js";
import { isVariable, type Variable } from "../analysis/program/references.js";
import {
  enclosingFunction,
  isAccess,
  isEquality,
  isNegation,
  isWrapper,
  outermostWrapper,
  skipParentheses,
  someNode,
} from "../analysis/program/syntax.js";
import { isAssertion } from "./trace.js";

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
  const uses: Use[] = [];
  const addTest = (operand: ts.Expression | undefined): void => {
    const value = operand && skipParentheses(operand);
    if (value && (ts.isIdentifier(value) || isAccess(value))) uses.push({ how: "tested", node: value, value });
  };
  const traceable = new Set<string>();
  const visit = (node: ts.Node): boolean => {
    if (node.kind === ts.SyntaxKind.Identifier) return false;
    if (isVariable(node)) {
      if (ts.isIdentifier(node.name) && mayHoldAResult(node)) traceable.add(node.name.text);
    } else if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      if (isEquality(kind) || kind === ts.SyntaxKind.AmpersandAmpersandToken) [node.left, node.right].forEach(addTest);
      else if (kind === ts.SyntaxKind.InstanceOfKeyword) addTest(node.left);
    } else if (isAccess(node) || ts.isCallExpression(node)) {
      if (node.questionDotToken && !isHandedToACheck(node))
        uses.push({ how: "chained", node: node.expression, value: node.expression });
      if (ts.isCallExpression(node) && isTestingCall(node)) addTest(node.arguments[0]);
    } else if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isTypeOfExpression(node)) {
      addTest(node.expression);
    } else if (ts.isConditionalExpression(node)) {
      addTest(node.condition);
    } else if (isNegation(node)) {
      addTest(node.operand);
    } else if (isAssertion(node)) {
      uses.push({ how: "asserted", node, value: node.expression });
    }
    return false;
  };
  someNode(file, visit);
  // An assertion is rare enough to be traced even to a constant in another file.
  return uses.filter(({ how, value }) => {
    const root = rootOf(value);
    return how === "asserted" || ts.isCallExpression(root) || (ts.isIdentifier(root) && traceable.has(root.text));
  });
}

export function rootOf(value: ts.Expression): ts.Expression {
  while (isAccess(value) || isWrapper(value) || ts.isAwaitExpression(value)) value = value.expression;
  return value;
}

function mayHoldAResult(variable: Variable): boolean {
  const declaration = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
  if (ts.isParameter(declaration)) return ts.isCallExpression(outermostWrapper(declaration.parent).parent);
  const root = declaration.initializer && rootOf(declaration.initializer);
  return !!root && (ts.isCallExpression(root) || ts.isIdentifier(root));
}

/** Test frameworks check a value without telling the compiler. */
const CHECKING_CALL = /(?:^|\.)(?:assert|expect|invariant)/;

/** `expect(result.stats?.count).toBeUndefined()` tests the absence on purpose. */
function isHandedToACheck(link: ts.Node): boolean {
  let chain = outermostWrapper(link);
  while (ts.isOptionalChain(chain.parent) && chain.parent.expression === chain) chain = outermostWrapper(chain.parent);
  const call = chain.parent;
  return ts.isCallExpression(call) && call.expression !== chain && CHECKING_CALL.test(call.expression.getText());
}

function isTestingCall({ expression }: ts.CallExpression): boolean {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  return ts.isIdentifier(name) && (name.text === "isArray" || CHECKING_CALL.test(name.text));
}

/** The later places that read from a tested value as if the test had passed. */
export function dereferencesAfter(test: ts.Expression): Use[] {
  let root = test;
  while (isAccess(root)) root = root.expression;
  if (!ts.isIdentifier(root)) return [];
  const isSame = (value: ts.Expression): boolean => plainText(value) === plainText(test);
  return namesWithin(enclosingFunction(test) ?? test.getSourceFile(), root.text).flatMap((name): Use[] => {
    let value: ts.Expression = name;
    while (isAccess(value.parent) && value.parent.expression === value && !isSame(value)) value = value.parent;
    if (value.pos < test.end || !isSame(value)) return [];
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
