import ts from "typescript";
import { functionsCalledBy } from "./callees.js";
import { getOrCreate, memoize } from "./memoize.js";
import { mayReturnOutputOrBoolean } from "./return-values.js";
import { type Member, type Slice, sliceOf, Slicer } from "./slices.js";
import { type Implementation, isEquality, isLogical, isNegation, isRelational } from "./syntax.js";

const slicesOfConditions = memoize<Implementation, Map<Member, Slice>>(() => new Map());

/** The slice of the conditions that a place depends on. What it has as `passed` are the inputs that they test. */
export function conditionSliceOf(program: ts.Program, fn: Implementation, member: Member): Slice {
  return getOrCreate(slicesOfConditions(program, fn), member, () => {
    const { conditions, calls } = sliceOf(program, fn, member);
    const slicer = new ConditionSlicer(program, fn, undefined);
    for (const [callee, own] of calls) slicer.calls.set(callee, [...own]);
    return slicer.run(conditions);
  });
}

class ConditionSlicer extends Slicer {
  protected override noteCondition(condition: ts.Node): void {
    this.follow(condition, undefined);
  }

  protected override visitValue(node: ts.Expression, member: Member): void {
    const isIn = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword;
    if (isIn && ts.isStringLiteralLike(node.left)) this.follow(node.right, node.left.text);
    if (member === undefined) for (const operand of operandsTestedBy(node)) this.noteCondition(operand);
    super.visitValue(node, member);
  }

  protected override delegatesOf(call: ts.CallExpression): readonly Implementation[] {
    const named = functionsCalledBy(this.program, call);
    return named?.filter((fn) => mayReturnOutputOrBoolean(this.program, fn)) ?? super.delegatesOf(call);
  }
}

function operandsTestedBy(node: ts.Expression): readonly ts.Expression[] {
  if (isNegation(node)) return [node.operand];
  if (ts.isTypeOfExpression(node)) return [node.expression];
  // It may be `Boolean`, or a guard that has no body.
  if (ts.isCallExpression(node)) return node.arguments.length === 1 ? node.arguments : [];
  if (!ts.isBinaryExpression(node) || isLogical(node)) return [];
  const { kind } = node.operatorToken;
  return isEquality(kind) || isRelational(node) || kind === ts.SyntaxKind.InstanceOfKeyword
    ? [node.left, node.right]
    : [];
}
