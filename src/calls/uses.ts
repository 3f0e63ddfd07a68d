import ts from "typescript";
import { type Demand, demandsOf, type Reliance } from "../analysis/index.js";
import { getterReadsWithin } from "../program/functions/accessors.js";
import { getOrCreate } from "../program/memoize.js";
import { namesWithin } from "../program/symbols/names.js";
import { assertionsWithin, callsWithin, nodesOfKind } from "../program/syntax/file-index.js";
import {
  type Assertion,
  enclosingFunction,
  isAccess,
  isEquality,
  isNegation,
  skipParentheses,
} from "../program/syntax/nodes.js";
import { isDereferenced } from "../program/syntax/reads-and-writes.js";
import * as Kind from "../program/types/kinds.js";
import type { Place } from "../program/types/places.js";
import { kindsOfType, typeAt } from "../program/types/types.js";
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
  const handed = handingsWithin(program, file, "assertions");
  const uses = [...assertionsWithin(file).map(assertionUse), ...chained, ...tested, ...handed];
  return uses.sort((left, right) => left.node.pos - right.node.pos);
}

/** The calls in some code that hand a value to a helper which counts on it. */
export function handingsWithin(program: ts.Program, code: ts.Node, reliance: Reliance): Use[] {
  return [...callsWithin(code), ...getterReadsWithin(program, code)].flatMap((node) =>
    demandsOf(program, node, reliance).map((demand): Use => ({
      how: "handed",
      node,
      value: demand.value,
      place: demand.place,
      demand,
    })),
  );
}

const usesByAssertion = new WeakMap<ts.Node, Use>();

export function assertionUse(node: Assertion): Use {
  return getOrCreate(usesByAssertion, node, () => ({ how: "asserted", node, value: node.expression, place: [] }));
}

export function useOf(how: Use["how"], value: ts.Expression): Use {
  return { how, node: value, value, place: [] };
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

/** The later places that read from a tested value, which may be nullish, as if the test had passed. */
export function dereferencesAfter(program: ts.Program, test: ts.Expression): Use[] {
  const reads = readsAfter(test);
  const mayFail = reads.length > 0 && Kind.overlaps(kindsOfType(program, typeAt(program, test)), Kind.NULLISH);
  return mayFail ? reads : [];
}

function readsAfter(test: ts.Expression): Use[] {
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
    if (isCopied) return readsAfter(parent.name);
    return isDereferenced(value) ? [useOf("dereferenced", value)] : [];
  });
}

function plainText(value: ts.Expression): string {
  return value.getText().replaceAll("?.[", "[").replaceAll("?.", ".");
}
