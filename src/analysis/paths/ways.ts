import ts from "typescript";
import { contains, isAssignment, someNode } from "../../program/syntax/nodes.js";
import { isReference } from "../../program/syntax/operands.js";
import { concreteMembers } from "../../program/types/exclusion.js";
import { literalOfType, typeAt } from "../../program/types/types.js";
import type { Exit, Frame } from "../interpreter/frame.js";
import type { Test } from "../interpreter/memory/recorder.js";
import { constantComparedWith } from "./free-values.js";

/** The tests that a run has to pass to get to a `return`. If `anyWayWillDo`, they are those on the shortest way. */
export function testsOnTheWay({ program, recorder }: Frame, exit: Exit, anyWayWillDo: boolean): Test[] {
  const { yes, no, shortest } = exit.state.passed;
  const testsIn = (bits: bigint): Test[] => recorder?.testsIn(bits) ?? [];
  const all = testsIn(yes | no);
  if (!anyWayWillDo) return all;

  const [way, matched, missed] = [testsIn(shortest), testsIn(yes), testsIn(no)];
  const detours = way.flatMap(({ node }) => detourBehind(node, exit.node) ?? []);
  // A run may take a detour that the shortest way does not, so the calls in it count.
  const needed = all.filter((test) =>
    detours.some((detour) => contains(detour, test.node))
      ? !(matched.includes(test) && missed.includes(test))
      : way.includes(test),
  );
  return needed.filter((test) => {
    const cases = needed.filter(({ is, node }) => is === "condition" && node.getText() === test.node.getText());
    return !cases.slice(0, -1).includes(test) || !canAllHold(program, cases, matched, missed);
  });
}

/** `if (verbose) log(text);` leads on to the same state, whichever way its test goes. */
function detourBehind(test: ts.Node, exit: ts.Node): ts.IfStatement | undefined {
  const statement = ts.findAncestor(test, ts.isStatement);
  const onlyCalls = (branch: ts.Statement | undefined): boolean =>
    !branch ||
    (ts.isBlock(branch)
      ? branch.statements.every(onlyCalls)
      : ts.isVariableStatement(branch) || (ts.isExpressionStatement(branch) && ts.isCallExpression(branch.expression)));
  if (!statement || !ts.isIfStatement(statement) || contains(statement, exit)) return undefined;
  return onlyCalls(statement.thenStatement) && onlyCalls(statement.elseStatement) && !someNode(statement, isAssignment)
    ? statement
    : undefined;
}

/** Cases of one value are as open as the last of them, if one at most has to match and they leave the type a member. */
function canAllHold(
  program: ts.Program,
  cases: readonly Test[],
  matched: readonly Test[],
  missed: readonly Test[],
): boolean {
  const value = cases[0]?.node;
  if (!value || !ts.isExpression(value) || !isReference(value)) return false;
  const constants = cases.map(({ node }) => constantComparedWith(program, node));
  const isOneSwitch = ts.isSwitchStatement(value.parent) && cases.every(({ node }) => node === value);
  const areDistinct = isOneSwitch || (!constants.includes(undefined) && new Set(constants).size === cases.length);
  const members = concreteMembers(program, typeAt(program, value).getNonNullableType());
  const isEndless = members.some(({ flags }) => flags & (ts.TypeFlags.String | ts.TypeFlags.Number));
  const literals = members.filter((member) => literalOfType(member) !== undefined);
  const countIn = (tests: readonly Test[]): number => cases.filter((test) => tests.includes(test)).length;
  return areDistinct && countIn(matched) <= 1 && (isEndless || countIn(missed) < literals.length);
}
