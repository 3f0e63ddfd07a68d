import ts from "typescript";
import { exceeds } from "../../../program/bounds.js";
import { implementationCalledBy, implementationNamedBy } from "../../../program/functions/callees.js";
import { assertionOf, mayCallAThrower, neverReturns } from "../../../program/functions/effects.js";
import { NO_INPUTS } from "../../../program/functions/inputs.js";
import { hasModifier, isClosure, unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { resolveCall } from "../callees/delegation.js";
import { executeAssertion } from "../conditions/assertion-functions.js";
import { partition } from "../conditions/conditions.js";
import { bind } from "../expressions/assignments.js";
import { evaluate, handOver } from "../expressions/expressions.js";
import { type Destination, endOf, type Frame, nextPassOf, RETURN } from "../frame.js";
import { forgetUnusedAfter } from "../memory/liveness.js";
import { escape } from "../memory/sharing.js";
import { merge, type State } from "../memory/state.js";
import { NEVER, type Value } from "../memory/values.js";
import { noteWanted } from "../resolution.js";
import { executeTry, withCleanup } from "./exceptions.js";
import { executeLoop } from "./loops.js";
import { executeSwitch } from "./switches.js";

export function execute(frame: Frame, node: ts.Statement): void {
  if (!frame.state) return;
  frame.enter();
  if (isClosure(node)) frame.recorder?.reach(node, frame.state);
  if (ts.isBlock(node)) executeBlock(frame, node.statements);
  else if (ts.isVariableStatement(node) && !hasModifier(node, ts.SyntaxKind.DeclareKeyword))
    declare(frame, node.declarationList);
  else if (ts.isExportAssignment(node)) handOver(frame, node.expression);
  else if (ts.isExpressionStatement(node)) executeExpression(frame, unwrap(node.expression));
  else if (ts.isIfStatement(node)) executeIf(frame, node);
  else if (ts.isReturnStatement(node)) executeReturn(frame, node, node.expression);
  else if (ts.isThrowStatement(node)) executeThrow(frame, node);
  else if (ts.isIterationStatement(node, false)) executeLoop(frame, node);
  else if (ts.isSwitchStatement(node)) executeSwitch(frame, node);
  else if (ts.isTryStatement(node)) executeTry(frame, node);
  else if (ts.isBreakOrContinueStatement(node)) frame.exit(jumpTarget(node), node, NEVER);
  else if (ts.isLabeledStatement(node)) executeLabeled(frame, node);
  else if (ts.isClassDeclaration(node) || ts.isEnumDeclaration(node)) frame.yieldControl();
  frame.leave(undefined);
}

export function declare(frame: Frame, list: ts.VariableDeclarationList): void {
  for (const { name, initializer } of list.declarations) {
    if (initializer) {
      const value = evaluate(frame, initializer);
      // `using` hands the object to its own dispose method.
      bind(frame, name, list.flags & ts.NodeFlags.Using ? escape(frame.state, value) : value);
    } else if (list.flags & ts.NodeFlags.BlockScoped) {
      bind(frame, name, frame.spelled(name, Kind.UNDEFINED));
    }
  }
}

export function executeReturn(frame: Frame, node: ts.Node, result: ts.Expression | undefined): void {
  const value = result ? evaluate(frame, result) : (frame.instance ?? frame.spelled(node, Kind.UNDEFINED));
  frame.exit(RETURN, node, value);
}

function executeThrow(frame: Frame, node: ts.ThrowStatement): void {
  // Without a handler nothing comes of this path.
  if (frame.handler ?? frame.recorder) handOver(frame, node.expression);
  frame.throw();
}

function executeLabeled(frame: Frame, node: ts.LabeledStatement): void {
  execute(frame, node.statement);
  frame.arriveAt(endOf(node));
}

export function executeBlock(frame: Frame, statements: readonly ts.Statement[]): void {
  const run = (): void => {
    for (const statement of statements) {
      execute(frame, statement);
      forgetUnusedAfter(frame, statement);
    }
  };
  const dispose = (): void => {
    frame.yieldControl();
  };
  const hasResource = statements.some(
    (statement) => ts.isVariableStatement(statement) && statement.declarationList.flags & ts.NodeFlags.Using,
  );
  if (hasResource) withCleanup(frame, run, dispose);
  else run();
}

function executeExpression(frame: Frame, node: ts.Expression): void {
  const call = ts.isCallExpression(node) ? node : undefined;
  const assertion = call && assertionOf(frame.program, call);
  if (call && assertion) {
    executeAssertion(frame, call, assertion);
    return;
  }
  const value = evaluate(frame, node);
  if (call && (neverReturns(frame.program, call) || alwaysThrows(frame, call, value))) frame.throw();
}

/** `refuse(message)` ends the path though its type is `void`, and so does `demand(date)` where `date` is missing. */
function alwaysThrows(frame: Frame, call: ts.CallExpression, result: Value): boolean {
  const [source] = result.keys();
  if (source?.tag !== "call" || source.node !== call || frame.loopDepth > 0) return false;
  const callee = mayCallAThrower(frame.program, call) ? implementationNamedBy(frame.program, call) : undefined;
  if (!callee || exceeds("validatorCharacters", callee.body.getWidth(), callee)) return false;
  if (frame.inputs.size > 0) return resolveCall(frame, source, [], { needsBody: true }).length === 0;
  noteWanted(frame, result);
  const throws = frame.ask({ callee, inputs: NO_INPUTS, place: [] }).possibilities.length === 0;
  return throws && !!implementationCalledBy(frame.program, call);
}

/** Walks an `else if` chain in a loop, so that its length costs no stack. */
function executeIf(frame: Frame, first: ts.IfStatement): void {
  const ends: (State | undefined)[] = [];
  let isCertain = true;
  let node: ts.Statement | undefined = first;
  for (; node && ts.isIfStatement(node); node = node.elseStatement) {
    const [yes, no] = partition(frame, node.expression, Kind.TRUTHY);
    const { thenStatement } = node;
    frame.inBranch(yes?.state, !no, () => {
      execute(frame, thenStatement);
    });
    ends.push(frame.state);
    frame.state = no?.state;
    isCertain = !yes;
  }
  const otherwise = node;
  if (otherwise)
    frame.inBranch(frame.state, isCertain, () => {
      execute(frame, otherwise);
    });
  frame.state = merge([frame.state, ...ends]);
}

function jumpTarget(jump: ts.BreakOrContinueStatement): Destination {
  const isBreak = ts.isBreakStatement(jump);
  const isTarget = (node: ts.Node): boolean =>
    jump.label
      ? ts.isLabeledStatement(node) && node.label.text === jump.label.text
      : ts.isIterationStatement(node, false) || (isBreak && ts.isSwitchStatement(node));
  let target = ts.findAncestor(jump, isTarget) ?? jump;
  if (isBreak) return endOf(target);
  while (ts.isLabeledStatement(target)) target = target.statement;
  return nextPassOf(target);
}
