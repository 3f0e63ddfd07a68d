import ts from "typescript";
import { mayBeMisnarrowed } from "../../../program/syntax/misnarrowing.js";
import { isAccess, unwrap } from "../../../program/syntax/nodes.js";
import { isLiteral, isReference, mayHaveEffect } from "../../../program/syntax/operands.js";
import { comesFromIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { constraintOf, literalOfType, nonNullishMembers, typeAt } from "../../../program/types/types.js";
import { kindsAmong } from "../../possibilities.js";
import { compare, divideByEquality } from "../conditions/comparisons.js";
import { type Branches, narrowReference } from "../conditions/narrowing.js";
import { evaluate } from "../expressions/expressions.js";
import { describeOuterVariable } from "../expressions/variables.js";
import { endOf, type Frame } from "../frame.js";
import { describeAccess } from "../memory/declarations.js";
import { merge } from "../memory/state.js";
import type { Value } from "../memory/values.js";
import { resolve } from "../resolution.js";
import { execute } from "./statements.js";

export function executeSwitch(frame: Frame, node: ts.SwitchStatement): void {
  const { clauses } = node.caseBlock;
  const canRepeat = isRepeatable(node);
  const discriminant = evaluate(frame, node.expression);
  const test = (label: ts.Expression): Branches => {
    if (canRepeat) return compare(frame, node.expression, label, true);
    const value = evaluate(frame, label);
    if (frame.recorder) frame.recorder.condition = node.expression;
    return frame.state
      ? divideByEquality(frame, { state: frame.state, value: discriminant }, value, true)
      : [undefined, undefined];
  };
  const entries = clauses.map((clause) => {
    if (ts.isDefaultClause(clause)) return undefined;
    const [equal, unequal] = test(clause.expression);
    frame.state = unequal?.state;
    return equal?.state;
  });

  const hasDefault = clauses.some(ts.isDefaultClause);
  if (!hasDefault && frame.state && coversItsType(frame, node)) keepNullish(frame, node, discriminant, canRepeat);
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
  return (
    isReference(ts.isTypeOfExpression(discriminant) ? discriminant.expression : discriminant) &&
    !caseBlock.clauses.some((clause) => ts.isCaseClause(clause) && mayHaveEffect(clause.expression))
  );
}

/** Whether the cases name every member of a union of literals, `null` and `undefined` aside. */
function coversItsType(frame: Frame, { expression, caseBlock }: ts.SwitchStatement): boolean {
  const { program } = frame;
  const type = currentTypeOf(frame, unwrap(expression));

  const members = type ? nonNullishMembers(constraintOf(program, type)).map(literalOfType) : [];
  if (members.length === 0 || members.includes(undefined) || comesFromIndexRead(program, expression)) return false;
  const cases = new Set(
    caseBlock.clauses.filter(ts.isCaseClause).map((clause) => literalOfType(typeAt(program, clause.expression))),
  );
  return members.every((member) => cases.has(member));
}

/** The compiler keeps a narrowed type across calls, which only a variable that no other code writes deserves. */
function currentTypeOf({ program, locals }: Frame, node: ts.Expression): ts.Type | undefined {
  if (isAccess(node)) return describeAccess(program, node).type;
  const isPrivate = locals.byName.get(node)?.isWrittenByClosure === false && !mayBeMisnarrowed(node);
  return ts.isIdentifier(node) && !isPrivate ? describeOuterVariable(program, node).type : typeAt(program, node);
}

function keepNullish(frame: Frame, node: ts.SwitchStatement, discriminant: Value, canRepeat: boolean): void {
  if (!Kind.overlaps(kindsAmong(resolve(frame, discriminant)), Kind.NULLISH)) frame.state = undefined;
  // The `undefined` of `shape?.kind` is the chain's, and no value of the property.
  else if (canRepeat && !ts.isOptionalChain(unwrap(node.expression)))
    narrowReference(frame, node.expression, Kind.NULLISH);
}
