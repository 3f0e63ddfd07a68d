import ts from "typescript";
import { assertionOf, neverReturns } from "../analysis/program/effects.js";
import { memoize } from "../analysis/program/memoize.js";
import { isBlockLike, isEquality, isLogical, isNegation, skipParentheses } from "../analysis/program/syntax.js";

/** Test frameworks check a value without telling the compiler. */
export const CHECKING_CALL = /^(?:assert|expect|invariant)/;

/** A condition that decides whether some code is reached. */
export interface Guard {
  readonly condition: ts.Expression;
  /** What it came out as, where that is plain. */
  readonly holds?: boolean | undefined;
}

export function guardsOf(program: ts.Program, use: ts.Node): Guard[] {
  const guards: Guard[] = [];
  for (let node = use; !ts.isSourceFile(node); node = node.parent) {
    const guard = guardAround(node);
    if (guard) guards.push(guard);
    if (isBlockLike(node.parent))
      guards.push(...earlyExitsIn(program, node.parent).filter(({ condition }) => condition.end <= node.pos));
  }
  return guards;
}

function guardAround(node: ts.Node): Guard | undefined {
  const { parent } = node;
  const guard = (condition: ts.Expression | undefined, holds?: boolean): Guard | undefined =>
    condition && condition !== node ? { condition, holds } : undefined;
  if (ts.isIfStatement(parent)) return guard(parent.expression, node === parent.thenStatement);
  if (ts.isConditionalExpression(parent)) return guard(parent.condition, node === parent.whenTrue);
  if (ts.isWhileStatement(parent) || ts.isSwitchStatement(parent) || ts.isCaseClause(parent))
    return guard(parent.expression);
  if (ts.isForStatement(parent)) return guard(parent.condition);
  return isLogical(parent)
    ? guard(parent.left, parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken)
    : undefined;
}

/** The value that a guard finds to be falsy or nullish, as `if (!value)` does. */
export function foundMissingBy({ condition, holds }: Guard): ts.Expression | undefined {
  const node = skipParentheses(condition);
  if (holds === undefined) return undefined;
  if (isNegation(node)) return foundMissingBy({ condition: node.operand, holds: !holds });
  if (!ts.isBinaryExpression(node)) return holds ? undefined : node;
  const isEqual = node.operatorToken.getText().startsWith("=") === holds;
  return isEquality(node.operatorToken.kind) && isEqual && /^(?:undefined|null)$/.test(node.right.getText())
    ? node.left
    : undefined;
}

const earlyExitsIn = memoize((program, block: ts.BlockLike): readonly Guard[] =>
  block.statements.flatMap((statement) => earlyExitsOf(program, statement)),
);

/** The conditions in a statement that can keep the statements after it from running. */
function earlyExitsOf(program: ts.Program, statement: ts.Statement | undefined): readonly Guard[] {
  if (!statement) return [];
  if (ts.isBlock(statement)) return earlyExitsIn(program, statement);
  if (ts.isTryStatement(statement)) return earlyExitsIn(program, statement.tryBlock);
  if (ts.isIfStatement(statement)) {
    const { expression, thenStatement, elseStatement } = statement;
    if (!mayLeave(program, statement)) return [];
    const nested = [thenStatement, elseStatement].flatMap((branch) => earlyExitsOf(program, branch));
    return [{ condition: expression, holds: elseStatement || nested.length > 0 ? undefined : false }, ...nested];
  }
  if (ts.isSwitchStatement(statement) || ts.isWhileStatement(statement))
    return mayLeave(program, statement) ? [{ condition: statement.expression }] : [];
  if (!ts.isExpressionStatement(statement)) return [];
  const { expression } = statement;
  if (isLogical(expression)) return mayLeave(program, expression.right) ? [{ condition: expression.left }] : [];
  if (!ts.isCallExpression(expression)) return [];
  return CHECKING_CALL.test(expression.getText()) || assertionOf(program, expression)
    ? [{ condition: expression }]
    : [];
}

function mayLeave(program: ts.Program, node: ts.Node): boolean {
  if (ts.isFunctionLike(node)) return false;
  return (
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isBreakOrContinueStatement(node) ||
    (ts.isCallExpression(node) && neverReturns(program, node)) ||
    !!ts.forEachChild(node, (child) => mayLeave(program, child))
  );
}
