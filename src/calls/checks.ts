import ts from "typescript";
import { assertionOf, neverReturns } from "../analysis/program/effects.js";
import { memoize } from "../analysis/program/memoize.js";
import { constantValueOf, isVariableName } from "../analysis/program/references.js";
import { isAccess, isLogical, someNode, unwrap } from "../analysis/program/syntax.js";

/** Test frameworks check a value without telling the compiler. */
const CHECKING_CALL = /^(?:assert|expect|invariant)/;

/** Whether a condition that guards `use` mentions a matching value, itself or through a constant. */
export function isGuardedBy(program: ts.Program, use: ts.Node, matches: (value: ts.Expression) => boolean): boolean {
  const mentions = (condition: ts.Node, hops: number): boolean =>
    someNode(condition, (node) => {
      if (isAccess(node) || ts.isCallExpression(node)) return matches(node);
      if (!isVariableName(node)) return false;
      const aliased = hops > 0 ? constantValueOf(program, node) : undefined;
      return matches(node) || (!!aliased && isCondition(aliased) && mentions(aliased, hops - 1));
    });
  return conditionsGuarding(program, use).some((condition) => mentions(condition, 2));
}

function isCondition(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isCallExpression(node)) return /^(?:Boolean$|is[A-Z]|has[A-Z])/.test(node.expression.getText());
  return ts.isBinaryExpression(node) || ts.isPrefixUnaryExpression(node) || ts.isIdentifier(node);
}

function conditionsGuarding(program: ts.Program, use: ts.Node): ts.Node[] {
  const conditions: (ts.Node | undefined)[] = [];
  for (let node = use; !ts.isSourceFile(node); node = node.parent) {
    const { parent } = node;
    if (
      ts.isIfStatement(parent) ||
      ts.isWhileStatement(parent) ||
      ts.isSwitchStatement(parent) ||
      ts.isCaseClause(parent)
    ) {
      if (node !== parent.expression) conditions.push(parent.expression);
    } else if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) {
      if (node !== parent.condition) conditions.push(parent.condition);
    } else if (isLogical(parent) && node === parent.right) {
      conditions.push(parent.left);
    }
    if ("statements" in parent) {
      conditions.push(
        ...earlyExitsIn(program, parent as ts.BlockLike).filter((condition) => condition.end <= node.pos),
      );
    }
  }
  return conditions.filter((condition) => condition !== undefined);
}

/** The conditions in a block that can keep the statements after them from running. */
const earlyExitsIn = memoize((program, block: ts.BlockLike): readonly ts.Node[] => {
  const leaves = (node: ts.Node): boolean =>
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isBreakOrContinueStatement(node) ||
    (ts.isCallExpression(node) && neverReturns(program, node));
  return block.statements.flatMap((statement): ts.Node[] => {
    if (ts.isIfStatement(statement)) return someNode(statement, leaves) ? chainedConditions(statement) : [];
    if (ts.isSwitchStatement(statement)) return someNode(statement, leaves) ? [statement.expression] : [];
    if (!ts.isExpressionStatement(statement)) return [];
    const { expression } = statement;
    if (isLogical(expression)) return someNode(expression.right, leaves) ? [expression.left] : [];
    if (!ts.isCallExpression(expression)) return [];
    return CHECKING_CALL.test(expression.getText()) || assertionOf(program, expression) ? [expression] : [];
  });
});

function chainedConditions(first: ts.IfStatement): ts.Expression[] {
  const conditions: ts.Expression[] = [];
  for (let node: ts.Statement | undefined = first; node && ts.isIfStatement(node); node = node.elseStatement) {
    conditions.push(node.expression);
  }
  return conditions;
}
