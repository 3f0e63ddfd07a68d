import ts from "typescript";
import * as Kind from "../kinds.js";
import { isAssignment, someNode, unwrap } from "../program/syntax.js";
import { isReadByIndex } from "../program/trust.js";
import { constraintOf, nonNullishMembers, typeAt } from "../program/types.js";
import { kindsOfReading } from "../readings.js";
import { compare, either } from "./comparisons.js";
import { evaluate } from "./expressions.js";
import { endOf, type Frame } from "./frame.js";
import { isLiteral, isReference, narrowReference, type Branches } from "./narrowing.js";
import { resolve } from "./resolution.js";
import { merge } from "./state.js";
import { execute } from "./statements.js";
import type { Value } from "./values.js";

export function executeSwitch(frame: Frame, node: ts.SwitchStatement): void {
  const { clauses } = node.caseBlock;
  const canRepeat = isRepeatable(node);
  const discriminant = evaluate(frame, node.expression);
  const test = (label: ts.Expression): Branches => {
    if (canRepeat) return compare(frame, node.expression, label, true);
    evaluate(frame, label);
    return either(frame, true, true);
  };
  const entries = clauses.map((clause) => {
    if (ts.isDefaultClause(clause)) return undefined;
    const [equal, unequal] = test(clause.expression);
    frame.state = unequal?.state;
    return equal?.state;
  });

  const hasDefault = clauses.some(ts.isDefaultClause);
  if (!hasDefault && frame.state && coversItsType(frame.program, node))
    keepNullish(frame, node, discriminant, canRepeat);
  const unmatched = frame.state;
  const isCertain = [unmatched, ...entries].filter(Boolean).length === 1;
  frame.state = undefined;
  clauses.forEach((clause, index) => {
    const entry = merge([frame.state, ts.isDefaultClause(clause) ? unmatched : entries[index]]);
    frame.inBranch(entry, isCertain, () => {
      for (const statement of clause.statements) execute(frame, statement);
    });
  });
  if (!hasDefault) frame.state = merge([frame.state, unmatched]);
  frame.arriveAt(endOf(node));
}

/** Whether each case may compare the discriminant afresh, which lets the comparison narrow it. */
function isRepeatable({ expression, caseBlock }: ts.SwitchStatement): boolean {
  const discriminant = unwrap(expression);
  if (isLiteral(discriminant)) return true;
  const hasEffect = (node: ts.Node): boolean =>
    isAssignment(node) || ts.isCallExpression(node) || ts.isPostfixUnaryExpression(node) || ts.isAwaitExpression(node);
  return (
    isReference(ts.isTypeOfExpression(discriminant) ? discriminant.expression : discriminant) &&
    !caseBlock.clauses.some((clause) => ts.isCaseClause(clause) && someNode(clause.expression, hasEffect))
  );
}

/** Whether the cases name every member of a union of literals, `null` and `undefined` aside. */
function coversItsType(program: ts.Program, { expression, caseBlock }: ts.SwitchStatement): boolean {
  const literalOf = (type: ts.Type): unknown => (type.isLiteral() ? type.value : undefined);
  const members = nonNullishMembers(constraintOf(program, typeAt(program, unwrap(expression)))).map(literalOf);
  if (members.length === 0 || members.includes(undefined) || isReadByIndex(program, expression)) return false;
  const cases = new Set(
    caseBlock.clauses.filter(ts.isCaseClause).map((clause) => literalOf(typeAt(program, clause.expression))),
  );
  return members.every((member) => cases.has(member));
}

function keepNullish(frame: Frame, node: ts.SwitchStatement, discriminant: Value, canRepeat: boolean): void {
  if (!Kind.overlaps(kindsOfReading(resolve(frame, discriminant)), Kind.NULLISH)) frame.state = undefined;
  else if (canRepeat) narrowReference(frame, node.expression, Kind.NULLISH);
}
