import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { keysOf, type Inputs } from "../../analysis/keys.js";
import * as Kind from "../../analysis/kinds.js";
import {
  builtInCalled,
  declarationAt,
  isVariable,
  isVariableName,
  symbolAt,
} from "../../analysis/program/references.js";
import { findAll, isAccess, isLogical, someNode, type Implementation } from "../../analysis/program/syntax.js";
import { typeAt } from "../../analysis/program/types.js";

/**
 * The analysis takes both branches of each condition on its own. Two conditions on the same value may exclude each
 * other, as `n > 0` and `n <= 0` do, and then a path that it found may not exist.
 */
export function isCertainlyReached(
  program: ts.Program,
  fn: Implementation,
  inputs: Inputs,
  origin: ts.Node,
  isOnlyOutcome: boolean,
): boolean {
  const isUnresolvedCall = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && tsutils.isIntrinsicErrorType(typeAt(program, node.expression));
  if (someNode(fn.body, isUnresolvedCall)) return false;
  if (isOnlyOutcome) return true;
  if (stopsAtAnUnknown(program, origin)) return false;

  const isReturned = origin !== fn.body && (!ts.isBlock(fn.body) || ts.findAncestor(origin, ts.isReturnStatement));
  const decided = keysOf(program, fn).filter(({ slot }) => isOneSided(inputs.get(slot) ?? Kind.ANY));
  const conditions = findAll(fn.body, (node): node is ts.Node => !!conditionOf(node)).flatMap(
    (node) => conditionOf(node) ?? [],
  );
  const outermost = conditions.filter(
    (condition) =>
      !conditions.some((other) => other !== condition && other.pos <= condition.pos && condition.end <= other.end),
  );
  const passed = outermost.filter((condition) => !isReturned || condition.pos <= origin.pos);
  if (passed.some((condition) => someNode(condition, (node) => isSettledByType(program, node)))) return false;
  const tested = passed
    .flatMap((condition) => [...new Set(valuesIn(condition))])
    .filter((text) => !decided.some(({ name }) => name === text));
  return new Set(tested).size === tested.length;
}

/** `find()?.name` is no more certain to be `undefined` than `find()` is. */
function stopsAtAnUnknown(program: ts.Program, origin: ts.Node): boolean {
  if (!ts.isOptionalChain(origin)) return false;
  let root: ts.Expression = origin;
  while (ts.isPropertyAccessExpression(root) || (ts.isCallExpression(root) && ts.isOptionalChain(root)))
    root = root.expression;
  const declaration = ts.isIdentifier(root) ? declarationAt(program, root) : undefined;
  return (
    !declaration ||
    !isVariable(declaration) ||
    !ts.isParameter(ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration)
  );
}

/** The analysis does not know that `date instanceof Date` holds for every `Date`, or `Array.isArray` for every array. */
function isSettledByType(program: ts.Program, node: ts.Node): boolean {
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
    return typeAt(program, node.left).getNonNullableType().getSymbol() === symbolAt(program, node.right);
  const list =
    ts.isCallExpression(node) && builtInCalled(program, node, ["Array.isArray"]) ? node.arguments[0] : undefined;
  return !!list && program.getTypeChecker().isArrayLikeType(typeAt(program, list).getNonNullableType());
}

function isOneSided(kinds: Kind.Kinds): boolean {
  return Kind.isSubset(kinds, Kind.TRUTHY) || Kind.isSubset(kinds, Kind.FALSY | Kind.MISSING);
}

function conditionOf(node: ts.Node): ts.Node | undefined {
  if (ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isWhileStatement(node) || ts.isForOfStatement(node))
    return node.expression;
  if (ts.isConditionalExpression(node) || ts.isForStatement(node)) return node.condition;
  return isLogical(node) ? node.left : undefined;
}

/** The variables and property paths that a condition reads. */
function valuesIn(condition: ts.Node): string[] {
  const isRoot = (node: ts.Node): node is ts.Node => isVariableName(node) || node.kind === ts.SyntaxKind.ThisKeyword;
  return findAll(condition, isRoot).flatMap((name) => {
    let path: ts.Node = name;
    while (
      isAccess(path.parent) &&
      path.parent.expression === path &&
      !(ts.isCallExpression(path.parent.parent) && path.parent.parent.expression === path.parent)
    )
      path = path.parent;
    return name.getText() === "undefined"
      ? []
      : path
          .getText()
          .replaceAll("?.", ".")
          .replace(/\.length$/, "");
  });
}
