import ts from "typescript";
import { mayBeHandled } from "../program/functions/callbacks.js";
import { callsOf } from "../program/functions/callers.js";
import { getOrCreate, memoize } from "../program/memoize.js";
import { initialValuesOf } from "../program/symbols/dependencies.js";
import { builtInCalled, declarationAt, isReassigned, isVariable } from "../program/symbols/references.js";
import { assertionsWithin } from "../program/syntax/file-index.js";
import {
  type Implementation,
  isAccess,
  isCast,
  isClosure,
  isFunctionValue,
  isWrapper,
} from "../program/syntax/nodes.js";
import { returnedExpressions } from "../program/syntax/return-values.js";
import { assertionUse, type Use } from "./uses.js";

/** Whether the compiler infers the type of an expression from that of a call, with no cast or annotation on the way. */
export function takesItsTypeFrom(program: ts.Program, value: ts.Expression, call: ts.Node): boolean {
  return callsBehind(program, value).has(call);
}

const callsBehind = memoize((program, value: ts.Expression): ReadonlySet<ts.Node> => {
  const nodes = new Set<ts.Node>([value]);
  for (const node of nodes) for (const source of typeSourcesOf(program, node)) nodes.add(source);
  return new Set([...nodes].filter((node) => ts.isCallExpression(node) && !ts.isOptionalChain(node)));
});

function typeSourcesOf(program: ts.Program, node: ts.Node): readonly ts.Node[] {
  if (isCast(node) || ts.isOptionalChain(node)) return [];
  if (isWrapper(node) || isAccess(node) || ts.isAwaitExpression(node)) return [node.expression];
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (isFunctionValue(node)) return node.type ? [] : returnedExpressions(node.body);
  if (ts.isCallExpression(node)) {
    const isHandingOn = mayBeHandled(node) || !!builtInCalled(program, node, ["Promise.all"]);
    return isHandingOn && !node.typeArguments ? [node.expression, ...node.arguments] : [];
  }
  const variable = ts.isIdentifier(node) ? declarationAt(program, node) : undefined;
  if (!variable || !isVariable(variable) || isReassigned(program, variable)) return [];
  const whole = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
  return whole.type || (variable !== whole && variable.initializer) ? [] : initialValuesOf(whole);
}

/** The assertions that callers make of values whose type comes from a call of `fn`, anywhere in the program. */
export function assertionsOnResultsOf(program: ts.Program, fn: Implementation): Use[] {
  const assertionsOn = (call: ts.CallExpression): Use[] => {
    const outermost =
      ts.findAncestor(call, (node) => isClosure(node) && !isFunctionValue(node)) ?? call.getSourceFile();
    return getOrCreate(assertionsByCall(program, outermost), call, () => []);
  };
  return [...new Set(callsOf(program, fn, (call) => assertionsOn(call).length > 0).flatMap(assertionsOn))];
}

const assertionsByCall = memoize((program, scope: ts.Node): Map<ts.Node, Use[]> => {
  const byCall = new Map<ts.Node, Use[]>();
  for (const assertion of assertionsWithin(scope))
    for (const call of callsBehind(program, assertion.expression))
      getOrCreate(byCall, call, () => []).push(assertionUse(assertion));
  return byCall;
});
