import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { implementationCalledBy, implementationNamedBy } from "../../program/functions/callees.js";
import { hasARefusal, isCalledForEffect, mayCallAThrower } from "../../program/functions/effects.js";
import { slotOf } from "../../program/functions/inputs.js";
import { type Root, rootsOf, shareARoot } from "../../program/symbols/dependencies.js";
import { contains, findAll, type Implementation, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED } from "../../program/types/places.js";
import { returnsPromise } from "../../program/types/signatures.js";
import { typeAt } from "../../program/types/types.js";
import { resolveCall } from "../interpreter/callees/delegation.js";
import type { Frame } from "../interpreter/frame.js";
import type { Test } from "../interpreter/memory/recorder.js";
import { isBuiltIn, isOpenTest } from "./open-tests.js";
import { remaindersOf } from "./remainders.js";

/** A parameter by its position, or the receiver. */
export type Operand = number | "this";

/**
 * Whether some call gets past `tests`. If the function `hasNoOtherWay`, any call that returns will do. The caller
 * is not free to choose the `unsure` operands, so no path counts that they have a say in.
 */
export function canBeTaken(
  frame: Frame,
  fn: Implementation,
  tests: readonly Test[],
  unsure: ReadonlySet<Operand>,
  hasNoOtherWay: boolean,
): boolean {
  const { program, inputs } = frame;
  const conditions = tests.filter(({ is }) => is === "condition");
  const calls = tests.flatMap(({ is, node }) => (is === "call" && ts.isCallExpression(node) ? node : []));
  const refusals = calls.filter((call) => isCalledForEffect(call) && mayCallAThrower(program, call));
  const operandsIn = (nodes: readonly ts.Node[]): Operand[] =>
    nodes.flatMap((node) => [...rootsOf(program, node)].flatMap((root) => operandOf(fn, root) ?? []));
  const tested = operandsIn(conditions.map(({ node }) => node).filter((node) => !ts.isCatchClause(node)));
  if ([...tested, ...operandsIn(refusals)].some((operand) => unsure.has(operand))) return false;
  if (!calls.every((call) => mayReturn(frame, call, hasNoOtherWay))) return false;
  // A body may refuse each call with the arguments that were singled out, by a test that is not decided here.
  if (hasNoOtherWay && (unsure.size === 0 || !hasARefusal(program, fn))) return true;

  // `mode.startsWith("a")` has one answer for each literal, and the interpreter knows none.
  const isSpelledOut = (index: number): boolean =>
    [...inputs].some(([slot, { literals }]) => Number.parseInt(slot) === index && literals);
  const isChosenByCaller = (index: number): boolean => {
    const kinds = inputs.get(slotOf(index))?.kinds ?? Kind.ANY;
    const mayBeDefault = Kind.overlaps(kinds, Kind.UNDEFINED) && !!valueParameters(fn)[index]?.initializer;
    return Kind.overlaps(kinds, Kind.NON_NULLISH) && !mayBeDefault;
  };
  // The body reads `row.owner.name` by the type that it declares, so for a narrower `row` a test may only look open.
  const isAsDeclared = (index: number): boolean =>
    !remaindersOf(program, fn, inputs, index).some(({ isDivided }) => isDivided);
  const isFree = (operand: Operand): boolean =>
    operand === "this" || (isChosenByCaller(operand) && !isSpelledOut(operand) && isAsDeclared(operand));
  if (tests.some(({ is }) => is === "write") || !tested.every(isFree)) return false;
  return conditions.every((test) => isOpenTest(frame, test)) && areUnrelated(program, fn, conditions, calls);
}

function operandOf(fn: Implementation, root: Root): Operand | undefined {
  if (typeof root === "string") return root === "this" ? root : undefined;
  const index = valueParameters(fn).findIndex((parameter) => contains(parameter, root));
  return index < 0 ? undefined : index;
}

/** `n > 0` and `n <= 0` exclude each other, and `cache.set(id, row)` settles `cache.has(id)`. */
function areUnrelated(
  program: ts.Program,
  fn: Implementation,
  conditions: readonly Test[],
  calls: readonly ts.CallExpression[],
): boolean {
  const tested = conditions.map(({ node }) => (ts.isCatchClause(node) ? new Set([node]) : rootsOf(program, node)));
  const effects = [
    ...calls.filter((call) => isCalledForEffect(call) || (mayCallAThrower(program, call) && !isBuiltIn(program, call))),
    ...findAll(fn.body, ts.isAwaitExpression).filter(isAWait),
  ].map((effect) => rootsOf(program, effect));
  return tested.every(
    (roots, index) => ![...tested.slice(0, index), ...effects].some((other) => shareARoot(roots, other)),
  );
}

/** `await this.ready;` is there for what other code does meanwhile. */
export function isAWait(node: ts.Node): boolean {
  return ts.isAwaitExpression(node) && ts.isExpressionStatement(node.parent) && !ts.isCallExpression(node.expression);
}

/** The line after a helper that always throws is never reached. */
export function mayReturn(frame: Frame, node: ts.CallExpression, hasNoOtherWay: boolean): boolean {
  const { program } = frame;
  const call = frame.sourceAt(node);
  if (call?.tag !== "call") return true;
  if (tsutils.isIntrinsicErrorType(typeAt(program, node.expression))) return false;
  if (implementationCalledBy(program, node))
    return resolveCall(frame, call, returnsPromise(program, node) ? [AWAITED] : [], { needsBody: true }).length > 0;
  if (typeAt(program, node).flags === ts.TypeFlags.Never) return false;
  if (isBuiltIn(program, node)) return true;
  // `if (!optional) panic("none")` may well throw, though a library types it as `void`.
  if (endsABranch(node) && !implementationNamedBy(program, node)) return false;
  // Nobody writes an overload that every call fails.
  return (hasNoOtherWay && !endsABranch(node)) || !mayCallAThrower(program, node);
}

function endsABranch({ parent }: ts.CallExpression): boolean {
  const block = parent.parent;
  const statement = ts.isBlock(block) && block.statements.at(-1) === parent ? block : parent;
  return ts.isExpressionStatement(parent) && ts.isIfStatement(statement.parent);
}
