import ts from "typescript";
import { exceeds } from "../../../program/bounds.js";
import { guardOf } from "../../../program/functions/effects.js";
import { symbolAt } from "../../../program/symbols/references.js";
import {
  accessedName,
  isAccess,
  isAssignment,
  isComputed,
  isEquality,
  isLogical,
  isNegation,
  unwrap,
} from "../../../program/syntax/nodes.js";
import { isLiteral, isReference, mayHaveEffect } from "../../../program/syntax/operands.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { peek } from "../expressions/access.js";
import { noteEntry, noteMapHas } from "../expressions/entries.js";
import { narrowVariable } from "../expressions/variables.js";
import type { Frame } from "../frame.js";
import { narrowProperty } from "../memory/objects.js";
import { merge, type State } from "../memory/state.js";
import { join, kindsOf, restrict, type Value } from "../memory/values.js";
import { possibleKinds } from "../resolution.js";
import { partition } from "./conditions.js";

/** One way through an expression. */
export interface Path {
  readonly state: State;
  readonly value: Value;
  /** The expression that gave the value last, and that a test of the value therefore narrows. */
  readonly subject?: ts.Expression | undefined;
}

export type Branches = readonly [matching: Path | undefined, others: Path | undefined];

export function mergePaths(paths: readonly (Path | undefined)[]): Path | undefined {
  const live = paths.filter((path) => path !== undefined);
  if (live.length <= 1) return live[0];
  const state = merge(live.map((path) => path.state));
  return state && { state, value: live.map((path) => path.value).reduce(join) };
}

/** Splits a path by the kinds of its value. The two sets may overlap, as they do for `x === 1`. */
export function divide(frame: Frame, path: Path, matching: Kinds, others: Kinds = Kind.ANY & ~matching): Branches {
  const possible = possibleKinds(frame, path.value, path.subject);
  const [canMatch, canDiffer] = [Kind.overlaps(possible, matching), Kind.overlaps(possible, others)];
  const follow = (state: State, kinds: Kinds): Path | undefined => {
    frame.state = state;
    if (path.subject && kinds !== Kind.ANY) narrowSubject(frame, path.subject, kinds);
    const narrowed = frame.state as State | undefined;
    return narrowed && { state: narrowed, value: restrict(path.value, kinds), subject: path.subject };
  };
  const first = canMatch ? follow(canDiffer ? path.state.fork() : path.state, matching) : undefined;
  const second = canDiffer ? follow(path.state, others) : undefined;
  const node = path.subject ?? frame.recorder?.condition;
  if (first && second && node)
    frame.recorder?.split(
      { is: "condition", node, sorts: { value: path.value, yes: matching, no: others } },
      first.state,
      second.state,
    );
  return [first, second];
}

function narrowSubject(frame: Frame, subject: ts.Expression, kinds: Kinds): void {
  const node = unwrap(subject);
  if (ts.isCallExpression(node)) {
    narrowByGuard(frame, node, kinds);
  } else if (isAssignment(node)) {
    if (ts.isIdentifier(node.left)) narrowReference(frame, node.left, kinds);
  } else {
    narrowReference(frame, node, kinds);
    if (ts.isIdentifier(node)) narrowByAlias(frame, node, kinds);
  }
}

export function narrowReference(frame: Frame, reference: ts.Expression, kinds: Kinds): void {
  const node = unwrap(reference);
  const value = peek(frame, node);
  if (!value || !frame.state) return;
  if (!Kind.overlaps(Kind.missingAsUndefined(kindsOf(value)), kinds)) {
    frame.state = undefined;
  } else if (ts.isIdentifier(node)) {
    narrowVariable(frame, node, restrict(value, kinds));
  } else if (isAccess(node) && isComputed(node)) {
    if (!Kind.overlaps(kinds, Kind.UNDEFINED))
      noteEntry(frame, node.expression, node.argumentExpression, restrict(value, kinds));
  } else if (isAccess(node)) {
    const [owner, name] = [peek(frame, node.expression), accessedName(node)];
    // Past a `?.`, an `undefined` may be the chain's and not the property's.
    const mayBeChain =
      ts.isOptionalChain(node) &&
      Kind.overlaps(kinds, Kind.UNDEFINED) &&
      owner &&
      Kind.overlaps(kindsOf(owner), Kind.NULLISH);
    if (owner && name !== undefined && !mayBeChain) narrowProperty(frame.state, owner, name, value, kinds);
  }
}

/**
 * A guard is believed when it says yes. Many say no to values of their type, such as `isEmail(text): text is string`,
 * so a no counts only for `null` and `undefined`.
 */
function narrowByGuard(frame: Frame, call: ts.CallExpression, result: Kinds): void {
  const saidYes = Kind.isSubset(result, Kind.TRUTHY);
  if (!saidYes && Kind.overlaps(result, Kind.TRUE)) return;
  if (saidYes) noteMapHas(frame, call);
  if (!call.arguments.some(isReference)) return;
  const guard = guardOf(frame.program, call);
  if (!guard || !isReference(guard.argument)) return;
  if (call.arguments.some((argument) => argument.pos > guard.argument.pos && mayHaveEffect(argument))) return;
  if (saidYes) narrowReference(frame, guard.argument, guard.kinds);
  else if (Kind.isSubset(guard.kinds, Kind.NULLISH)) narrowReference(frame, guard.argument, Kind.ANY & ~guard.kinds);
}

/** A condition kept in a constant can be tested again, as long as its operands are constants too. */
function narrowByAlias(frame: Frame, name: ts.Identifier, kinds: Kinds): void {
  const local = frame.locals.byName.get(name);
  if (!local || local.isReassigned || local.isHoisted) return;
  const condition = ts.isVariableDeclaration(local.declaration) ? local.declaration.initializer : undefined;
  if (!condition || !isRepeatable(frame, condition)) return;
  if (exceeds("keptConditions", frame.aliasDepth + 1, name)) return;
  frame.aliasDepth++;
  const [matching] = partition(frame, condition, kinds);
  frame.aliasDepth--;
  frame.state = matching?.state;
}

function isRepeatable(frame: Frame, expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) {
    const local = frame.locals.byName.get(node);
    return local ? !local.isReassigned && !local.isHoisted : node.text === "undefined";
  }
  if (ts.isPropertyAccessExpression(node))
    return symbolAt(frame.program, node.name)?.flags === ts.SymbolFlags.EnumMember;
  if (isNegation(node)) return isRepeatable(frame, node.operand);
  if (ts.isTypeOfExpression(node)) return isRepeatable(frame, node.expression);
  if (ts.isBinaryExpression(node) && (isEquality(node.operatorToken.kind) || isLogical(node))) {
    return isRepeatable(frame, node.right) && isRepeatable(frame, node.left);
  }
  return isLiteral(node);
}
