import ts from "typescript";
import { holdsIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { typeAt } from "../../../program/types/types.js";
import { partition } from "../conditions/conditions.js";
import { dereference } from "../expressions/access.js";
import { bind, targetOf } from "../expressions/assignments.js";
import { evaluate } from "../expressions/expressions.js";
import { endOf, type Frame, nextPassOf } from "../frame.js";
import { sitesOf } from "../memory/objects.js";
import type { State } from "../memory/state.js";
import { holdsUndeclared, NEVER, plain, UNKNOWN, type Value, valueOf } from "../memory/values.js";
import { declare, execute } from "./statements.js";

/** Runs passes until the state at the head of the loop stops growing. */
export function executeLoop(frame: Frame, loop: ts.IterationStatement): void {
  const items = enterLoop(frame, loop);
  const head = frame.state;
  if (!head) return;
  head.facts.clear();
  frame.loopDepth++;
  if (frame.loopDepth === 1) runUntilStable(frame, loop, head, items);
  else advanceInnerLoop(frame, loop, head, items);
  frame.loopDepth--;
  frame.state = undefined;
  frame.arriveAt(endOf(loop));
}

function runUntilStable(frame: Frame, loop: ts.IterationStatement, head: State, items: Value): void {
  for (let isGrowing = true; isGrowing;) {
    const { revision } = frame;
    const end = executePass(frame, loop, head.fork(), items);
    isGrowing = (!!end && head.absorb(end)) || frame.revision !== revision;
  }
}

/** An inner loop gets one pass for each of the outermost, which goes on while any head grows. So nesting costs no more passes. */
function advanceInnerLoop(frame: Frame, loop: ts.IterationStatement, head: State, items: Value): void {
  const earlier = frame.loopHeads.get(loop);
  if (earlier) head.absorb(earlier);
  frame.loopHeads.set(loop, head);
  const end = executePass(frame, loop, head.fork(), items);
  if (!end || !head.absorb(end)) return;
  frame.revision++;
  // The loops around this one need not wait for another pass to learn how it can end.
  beginPass(frame, loop, head.fork(), items);
}

function enterLoop(frame: Frame, loop: ts.IterationStatement): Value {
  if (ts.isForStatement(loop) && loop.initializer) {
    if (ts.isVariableDeclarationList(loop.initializer)) declare(frame, loop.initializer);
    else evaluate(frame, loop.initializer);
  }
  if (!ts.isForOfStatement(loop) && !ts.isForInStatement(loop)) return NEVER;
  const items = evaluate(frame, loop.expression);
  if (ts.isForOfStatement(loop)) dereference(frame, items, loop.expression);
  return items;
}

function beginPass(frame: Frame, loop: ts.IterationStatement, state: State, items: Value): void {
  frame.state = state;
  if (ts.isWhileStatement(loop)) continueIf(frame, loop, loop.expression);
  else if (ts.isForStatement(loop) && loop.condition) continueIf(frame, loop, loop.condition);
  else if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) takeItem(frame, loop, items);
}

function executePass(frame: Frame, loop: ts.IterationStatement, state: State, items: Value): State | undefined {
  beginPass(frame, loop, state, items);
  execute(frame, loop.statement);
  frame.arriveAt(nextPassOf(loop));
  if (ts.isDoStatement(loop)) continueIf(frame, loop, loop.expression);
  else if (ts.isForStatement(loop) && loop.incrementor) evaluate(frame, loop.incrementor);
  return frame.state;
}

function continueIf(frame: Frame, loop: ts.IterationStatement, condition: ts.Expression): void {
  const [goesOn, ends] = partition(frame, condition, Kind.TRUTHY);
  frame.state = ends?.state;
  frame.exit(endOf(loop), loop, NEVER);
  frame.state = goesOn?.state;
}

function takeItem(frame: Frame, loop: ts.ForInOrOfStatement, items: Value): void {
  frame.yieldControl();
  const next = isEmptyLiteral(frame, items) ? undefined : frame.state?.fork();
  if (next) frame.recorder?.split({ is: "condition", node: loop.expression }, next, frame.state);
  frame.exit(endOf(loop), loop, NEVER);
  frame.state = next;

  const { initializer } = loop;
  if (!ts.isVariableDeclarationList(initializer)) {
    targetOf(frame, initializer).write(UNKNOWN);
    return;
  }
  for (const declaration of initializer.declarations) {
    const declared = frame.declared(declaration, () => ({
      type: holdsUndeclared(items) ? undefined : typeAt(frame.program, declaration.name),
      byIndex: holdsIndexRead(frame.program, loop.expression),
    }));
    bind(frame, declaration.name, ts.isForInStatement(loop) ? plain(Kind.STRING) : valueOf(declared));
  }
}

/** `for (const item of list ?? [])` does not run when the list is left out. */
function isEmptyLiteral({ state }: Frame, items: Value): boolean {
  return [...sitesOf(items)].every((site) => {
    if (site?.tag !== "built" || !ts.isArrayLiteralExpression(site.node) || site.node.elements.length > 0) return false;
    const fields = state?.objects.get(site);
    return fields && !fields.sharing && fields.written.size === 0;
  });
}
