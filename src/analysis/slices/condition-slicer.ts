import ts from "typescript";
import {
  enclosingFunction,
  type Implementation,
  isEquality,
  isLogical,
  isNegation,
  isRelational,
} from "../../program/syntax/nodes.js";
import { EVERY_MEMBER, type Member, Slicer } from "./slicer.js";

/** Follows conditions back to the inputs that they test, and so also through `!`, comparisons and further conditions. */
export class ConditionSlicer extends Slicer {
  protected override noteCondition(condition: ts.Node): void {
    this.follow(condition, undefined);
  }

  protected override visitValue(node: ts.Expression, member: Member): void {
    const isIn = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword;
    if (isIn && ts.isStringLiteralLike(node.left)) this.follow(node.right, node.left.text);
    if (member === undefined) for (const operand of operandsTestedBy(node)) this.noteCondition(operand);
    if (member === EVERY_MEMBER && ts.isObjectLiteralExpression(node))
      for (const value of valuesOf(node)) this.noteCondition(value);
    // Any part of any argument may decide what a call answers. That spares a look into the callee.
    for (const argument of ts.isCallExpression(node) ? node.arguments : []) {
      this.noteCondition(argument);
      this.follow(argument, EVERY_MEMBER);
    }
    super.visitValue(node, member);
  }

  /** A local function can get at an input without an argument. */
  protected override delegatesOf(call: ts.CallExpression): readonly Implementation[] {
    return ts.isIdentifier(call.expression) ? super.delegatesOf(call).filter(enclosingFunction) : [];
  }
}

function operandsTestedBy(node: ts.Expression): readonly ts.Expression[] {
  if (isNegation(node)) return [node.operand];
  if (ts.isTypeOfExpression(node)) return [node.expression];
  if (!ts.isBinaryExpression(node) || isLogical(node)) return [];
  const { kind } = node.operatorToken;
  return isEquality(kind) || isRelational(node) || kind === ts.SyntaxKind.InstanceOfKeyword
    ? [node.left, node.right]
    : [];
}

function valuesOf({ properties }: ts.ObjectLiteralExpression): ts.Expression[] {
  return properties.flatMap((property) =>
    ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : [],
  );
}
