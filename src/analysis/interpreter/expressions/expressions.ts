import ts from "typescript";
import { isAccess, isAssignment, isClosure, unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { ITEM } from "../../../program/types/places.js";
import { typeAt } from "../../../program/types/types.js";
import { invoke } from "../callees/invocations.js";
import { isBranching, pathsThrough } from "../conditions/conditions.js";
import { mergePaths } from "../conditions/narrowing.js";
import type { Frame } from "../frame.js";
import { sitesOf } from "../memory/objects.js";
import { readPlace } from "../memory/reads.js";
import { escape } from "../memory/sharing.js";
import { Held } from "../memory/snapshot.js";
import { isTracked, LOST } from "../memory/state.js";
import { awaited, NEVER, plain, UNKNOWN, type Value, valueOf } from "../memory/values.js";
import { evaluateArithmetic, evaluateUnary } from "./arithmetic.js";
import { evaluateAssignment, targetOf } from "./assignments.js";
import { buildArray, buildObject } from "./literals.js";
import { createClosure, readVariable, thisValue } from "./variables.js";

const { SyntaxKind } = ts;

/** Evaluates an expression in the frame's state, which it updates. Assertions are looked through, never believed. */
export function evaluate(frame: Frame, expression: ts.Expression): Value {
  if (!frame.state) return NEVER;
  const node = unwrap(expression);
  if (isBranching(node)) {
    const path = mergePaths(pathsThrough(frame, node));
    frame.state = path?.state;
    if (path && !isAccess(node) && !ts.isCallExpression(node)) frame.recorder?.hold(node, path.state, path.value);
    return path?.value ?? NEVER;
  }
  frame.enter();
  const value = evaluateStraight(frame, node);
  frame.recorder?.hold(node, frame.state, value);
  return frame.leave(value);
}

/** Evaluates an expression whose value other code gets. */
export function handOver(frame: Frame, expression: ts.Expression): void {
  const value = evaluate(frame, expression);
  escape(frame.state, value);
}

function evaluateStraight(frame: Frame, node: ts.Expression): Value {
  switch (node.kind) {
    case SyntaxKind.Identifier:
      return readVariable(frame, node as ts.Identifier);
    case SyntaxKind.ThisKeyword:
      return thisValue(frame, node);
    case SyntaxKind.StringLiteral:
    case SyntaxKind.NoSubstitutionTemplateLiteral:
      return frame.literal((node as ts.StringLiteralLike).text);
    case SyntaxKind.NumericLiteral:
      return frame.literal(Number((node as ts.NumericLiteral).text));
    case SyntaxKind.TrueKeyword:
      return plain(Kind.TRUE);
    case SyntaxKind.FalseKeyword:
      return plain(Kind.FALSE);
    case SyntaxKind.NullKeyword:
      return frame.spelled(node, Kind.NULL);
    case SyntaxKind.BigIntLiteral:
      return plain(Kind.BIGINT);
    default:
      return evaluateCompound(frame, node);
  }
}

function evaluateCompound(frame: Frame, node: ts.Expression): Value {
  if (ts.isObjectLiteralExpression(node)) return buildObject(frame, node);
  if (ts.isArrayLiteralExpression(node)) return buildArray(frame, node);
  if (ts.isNewExpression(node)) return invoke(frame, node, evaluate(frame, node.expression), undefined);
  if (isAssignment(node)) return evaluateAssignment(frame, node);
  if (ts.isBinaryExpression(node)) return evaluateArithmetic(frame, node);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return evaluateUnary(frame, node);
  if (ts.isExpressionWithTypeArguments(node)) return evaluate(frame, node.expression);
  if (ts.isAwaitExpression(node)) {
    const value = evaluate(frame, node.expression);
    frame.yieldControl();
    return awaited(value);
  }
  if (ts.isYieldExpression(node)) return evaluateYield(frame, node);
  if (ts.isTemplateExpression(node)) {
    for (const span of node.templateSpans) evaluate(frame, span.expression);
    frame.mayThrow();
    return plain(
      node.head.text || node.templateSpans.some((span) => span.literal.text) ? Kind.TRUTHY_STRING : Kind.STRING,
    );
  }
  if (ts.isTypeOfExpression(node) || ts.isVoidExpression(node)) {
    evaluate(frame, node.expression);
    return ts.isVoidExpression(node) ? frame.spelled(node, Kind.UNDEFINED) : plain(Kind.TRUTHY_STRING);
  }
  if (ts.isDeleteExpression(node)) return evaluateDelete(frame, node);
  if (isClosure(node)) {
    const closure = createClosure(frame, node);
    if (ts.isClassExpression(node)) frame.yieldControl();
    return closure;
  }
  return evaluateOpaque(frame, node);
}

function evaluateYield(frame: Frame, node: ts.YieldExpression): Value {
  const operand = node.expression ? evaluate(frame, node.expression) : plain(Kind.UNDEFINED);
  const { state } = frame;
  if (!state) return NEVER;
  const value = node.asteriskToken ? readPlace(frame, state, operand, [ITEM]) : operand;
  Held.note(frame.yielded, node, state, value);
  escape(state, operand);
  frame.yieldControl();
  return UNKNOWN;
}

function evaluateDelete(frame: Frame, node: ts.DeleteExpression): Value {
  const operand = unwrap(node.expression);
  if (ts.isOptionalChain(operand) && isAccess(operand)) {
    const owner = evaluate(frame, operand.expression);
    for (const site of sitesOf(owner)) if (isTracked(site)) frame.state?.objects.set(site, LOST);
    if (ts.isElementAccessExpression(operand)) evaluateMaybe(frame, operand.argumentExpression);
    frame.yieldControl();
  } else {
    targetOf(frame, operand).write(plain(Kind.MISSING));
  }
  return plain(Kind.BOOLEAN);
}

function evaluateMaybe(frame: Frame, node: ts.Expression): void {
  const skipped = frame.state?.fork();
  evaluate(frame, node);
  if (frame.state) skipped?.absorb(frame.state);
  frame.state = skipped;
}

/** Tagged templates, JSX and the like: other code gets every operand, and the result has its declared type. */
function evaluateOpaque(frame: Frame, node: ts.Expression): Value {
  const visit = (child: ts.Node): void => {
    if (
      ts.isSpreadElement(child) ||
      ts.isJsxExpression(child) ||
      ts.isJsxAttributes(child) ||
      ts.isTemplateExpression(child) ||
      !ts.isExpression(child)
    ) {
      if (!ts.isTypeNode(child)) ts.forEachChild(child, visit);
    } else {
      handOver(frame, child);
    }
  };
  ts.forEachChild(node, visit);
  if (node.kind !== SyntaxKind.SuperKeyword && !ts.isRegularExpressionLiteral(node)) frame.yieldControl();
  return valueOf(frame.declared(node, () => ({ type: typeAt(frame.program, node) })));
}
