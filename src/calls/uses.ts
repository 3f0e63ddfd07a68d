import ts from "typescript";
import { type Demand, demandsOf, keysOf } from "../analysis/index.js";
import { functionsNamed, implementationNamedBy } from "../program/functions/callees.js";
import { getOrCreate } from "../program/memoize.js";
import { namesWithin } from "../program/symbols/names.js";
import { assertionsWithin, callsWithin, nodesOfKind } from "../program/syntax/file-index.js";
import {
  type Assertion,
  enclosingFunction,
  findAll,
  type Implementation,
  isAccess,
  isCast,
  isEquality,
  isNegation,
  outermostWrapper,
  scopeOf,
  skipParentheses,
} from "../program/syntax/nodes.js";
import type { Place } from "../program/types/places.js";
import { isCheckingName, isHandedToACheck } from "./test-code.js";

const { SyntaxKind } = ts;

/** A place where code counts on a value being there. */
export interface Use {
  readonly how: "asserted" | "chained" | "tested" | "dereferenced" | "handed" | "read";
  /** What to report. */
  readonly node: ts.Expression;
  readonly value: ts.Expression;
  /** The part of `value` that is meant: a member that a cast asserts, or what a helper does. */
  readonly place: Place;
  readonly demand?: Demand;
}

/** The uses in a file. Any of them may have nothing to do with a call. */
export function usesIn(program: ts.Program, file: ts.SourceFile): Use[] {
  const chained = nodesOfKind(file, SyntaxKind.QuestionDotToken)
    .filter(({ parent }) => !isHandedToACheck(parent))
    .map(({ parent }) => useOf("chained", (parent as ts.CallChain | ts.AccessExpression).expression));
  const tested = nodesOfKind(file, ...TESTING_KINDS)
    .flatMap(operandsTestedBy)
    .map(skipParentheses)
    .flatMap((value) => (ts.isIdentifier(value) || isAccess(value) ? useOf("tested", value) : []));
  const handed = callsWithin(file).flatMap((call) =>
    demandsOf(program, call).map((demand): Use => ({
      how: "handed",
      node: call,
      value: demand.value,
      place: demand.place,
      demand,
    })),
  );
  const uses = [
    ...assertionsWithin(file).map(assertionUse),
    ...chained,
    ...tested,
    ...handed,
    ...plainReadsIn(program, file),
  ];
  return uses.sort((left, right) => left.node.pos - right.node.pos);
}

const usesByAssertion = new WeakMap<ts.Node, Use>();

export function assertionUse(node: Assertion): Use {
  return getOrCreate(usesByAssertion, node, () => ({ how: "asserted", node, value: node.expression, place: [] }));
}

function useOf(how: Use["how"], value: ts.Expression): Use {
  return { how, node: value, value, place: [] };
}

/** After `return [text, padded!]`, a caller needs no assertion of its own to crash. These are the reads in such callers. */
function plainReadsIn(program: ts.Program, file: ts.SourceFile): Use[] {
  const mayBe = (fn: Implementation | undefined): boolean => !!fn && hidesAnAbsence(program, fn);
  const mayHideAbsence = (call: ts.CallExpression): boolean => {
    const name = ts.isPropertyAccessExpression(call.expression) ? call.expression.name.text : undefined;
    const named = name === undefined ? undefined : functionsNamed(program, name);
    return named?.some(mayBe) !== false && mayBe(implementationNamedBy(program, call));
  };
  const scopes = new Set(callsWithin(file).filter(mayHideAbsence).map(scopeOf));
  const isOperand = (node: ts.Node): node is ts.Expression =>
    ts.isIdentifier(node) || isAccess(node) || ts.isCallExpression(node);
  const reads = new Set([...scopes].flatMap((scope) => findAll(scope, isOperand)));
  return [...reads].filter(isDereferenced).map((value) => useOf("read", value));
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
    return isDereferenced(value) ? [useOf("dereferenced", value)] : [];
  });
}

function plainText(value: ts.Expression): string {
  return value.getText().replaceAll("?.[", "[").replaceAll("?.", ".");
}

function isDereferenced(value: ts.Expression): boolean {
  const operand = ts.isParenthesizedExpression(value.parent) && !isCast(value.parent) ? value.parent : value;
  // An assertion in between is a use of its own.
  if (outermostWrapper(value) !== operand) return false;
  const { parent } = operand;
  if (isAccess(parent) || ts.isCallExpression(parent)) return parent.expression === operand && !parent.questionDotToken;
  if (ts.isVariableDeclaration(parent)) return parent.initializer === operand && !ts.isIdentifier(parent.name);
  return (ts.isForOfStatement(parent) || ts.isSpreadElement(parent)) && parent.expression === operand;
}

/** Whether a function has a key, and an assertion that could hide what the key does to its result. */
function hidesAnAbsence(program: ts.Program, fn: Implementation): boolean {
  return assertionsWithin(fn.body).length > 0 && keysOf(program, fn).length > 0;
}
