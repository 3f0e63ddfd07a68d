import ts from "typescript";
import { exceeds } from "../../../program/bounds.js";
import { neverReturns } from "../../../program/functions/effects.js";
import { builtInCalled } from "../../../program/symbols/references.js";
import { isAccess, isEquality, isLogical, isNegation, unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { chainPaths } from "../expressions/access.js";
import { evaluate } from "../expressions/expressions.js";
import type { Frame } from "../frame.js";
import { plain, restrict } from "../memory/values.js";
import { answerOfGuard, countOfArguments } from "./assumed-types.js";
import { compare, testInstance, testProperty } from "./comparisons.js";
import { type Branches, divide, mergePaths, type Path } from "./narrowing.js";

const { SyntaxKind } = ts;

/** Whether an expression can take several paths that are worth telling apart. */
export function isBranching(node: ts.Expression): boolean {
  if (!ts.isBinaryExpression(node))
    return isAccess(node) || ts.isCallExpression(node) || ts.isConditionalExpression(node) || isNegation(node);
  const { kind } = node.operatorToken;
  return (
    isEquality(kind) ||
    kind === SyntaxKind.InstanceOfKeyword ||
    kind === SyntaxKind.InKeyword ||
    kind === SyntaxKind.CommaToken ||
    isLogical(node)
  );
}

/** Evaluates an expression, and keeps apart the ways through it. The paths take over the frame's state. */
export function pathsThrough(frame: Frame, expression: ts.Expression): Path[] {
  if (!frame.state) return [];
  const node = unwrap(expression);
  if (isBranching(node)) {
    frame.enter();
    return frame.leave(branchingPaths(frame, node).filter((path) => path !== undefined));
  }
  const value = evaluate(frame, node);
  const state = frame.state as Frame["state"];
  return state ? [{ state, value, subject: node }] : [];
}

/** Evaluates an expression, and sorts the ways through it by the kinds of their value. */
export function partition(frame: Frame, expression: ts.Expression, matching: Kinds, others?: Kinds): Branches {
  const paths = pathsThrough(frame, expression);
  if (frame.recorder) frame.recorder.condition = expression;
  const divided = paths.map((path) => divide(frame, path, matching, others));
  return [mergePaths(divided.map(([first]) => first)), mergePaths(divided.map(([, second]) => second))];
}

/** The kinds of the left operand for which `&&`, `||`, `??` or its assignment goes on to the right one. */
export function continuingKinds(operator: ts.SyntaxKind): Kinds | undefined {
  switch (operator) {
    case SyntaxKind.AmpersandAmpersandToken:
    case SyntaxKind.AmpersandAmpersandEqualsToken:
      return Kind.TRUTHY;
    case SyntaxKind.BarBarToken:
    case SyntaxKind.BarBarEqualsToken:
      return Kind.FALSY;
    case SyntaxKind.QuestionQuestionToken:
    case SyntaxKind.QuestionQuestionEqualsToken:
      return Kind.NULLISH;
    default:
      return undefined;
  }
}

function branchingPaths(frame: Frame, node: ts.Expression): (Path | undefined)[] {
  if (isNegation(node)) return asBooleans(partition(frame, node.operand, Kind.FALSY));
  if (ts.isBinaryExpression(node)) return binaryPaths(frame, node);
  if (ts.isConditionalExpression(node)) {
    const [yes, no] = partition(frame, node.condition, Kind.TRUTHY);
    return [...armPaths(frame, node.whenTrue, yes, no), ...armPaths(frame, node.whenFalse, no, yes)];
  }
  const [converted, ...extra] =
    ts.isCallExpression(node) && builtInCalled(frame.program, node, ["Boolean"]) ? node.arguments : [];
  if (converted && extra.length === 0) return asBooleans(partition(frame, converted, Kind.TRUTHY));
  const count = countOfArguments(frame, node);
  if (count) return [frame.state && { state: frame.state, value: count }];
  const answer = ts.isCallExpression(node) ? answerOfGuard(frame, node) : undefined;
  const paths = chainPaths(frame, node);
  return answer === undefined
    ? paths
    : paths.map((path) => ({ ...path, value: restrict(path.value, answer ? Kind.TRUTHY : Kind.FALSY) }));
}

function binaryPaths(frame: Frame, { left, operatorToken, right }: ts.BinaryExpression): (Path | undefined)[] {
  const continuing = continuingKinds(operatorToken.kind);
  if (continuing !== undefined) {
    const [goesOn, stops] = partition(frame, left, continuing);
    return [stops, ...armPaths(frame, right, goesOn, stops)];
  }
  switch (operatorToken.kind) {
    case SyntaxKind.CommaToken:
      evaluate(frame, left);
      return pathsThrough(frame, right);
    case SyntaxKind.InstanceOfKeyword:
      return asBooleans(testInstance(frame, left, right));
    case SyntaxKind.InKeyword:
      return asBooleans(testProperty(frame, left, right));
    default: {
      const isStrict =
        operatorToken.kind === SyntaxKind.EqualsEqualsEqualsToken ||
        operatorToken.kind === SyntaxKind.ExclamationEqualsEqualsToken;
      const isNegated =
        operatorToken.kind === SyntaxKind.ExclamationEqualsToken ||
        operatorToken.kind === SyntaxKind.ExclamationEqualsEqualsToken;
      const [equal, unequal] = compare(frame, left, right, isStrict);
      return asBooleans(isNegated ? [unequal, equal] : [equal, unequal]);
    }
  }
}

function armPaths(frame: Frame, arm: ts.Expression, entry: Path | undefined, alternative: Path | undefined): Path[] {
  const paths = frame.inBranch(entry?.state, !alternative, () => pathsThrough(frame, arm));
  const node = unwrap(arm);
  if (paths.length > 0 && ts.isCallExpression(node) && neverReturns(frame.program, node)) return [];
  // A long chain of `? :` would otherwise hand every path up through every level.
  return exceeds("separatePaths", paths.length, arm) ? [mergePaths(paths)].filter((path) => path !== undefined) : paths;
}

function asBooleans([yes, no]: Branches): (Path | undefined)[] {
  return [yes && { state: yes.state, value: plain(Kind.TRUE) }, no && { state: no.state, value: plain(Kind.FALSE) }];
}
