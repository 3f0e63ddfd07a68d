import ts from "typescript";
import { holdsIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { ITEM } from "../../../program/types/places.js";
import { typeAt } from "../../../program/types/types.js";
import { partition } from "../conditions/conditions.js";
import { dereference, readNamed } from "../expressions/access.js";
import { bind, targetOf } from "../expressions/assignments.js";
import { evaluate } from "../expressions/expressions.js";
import { endOf, type Frame, nextPassOf } from "../frame.js";
import { setEarlierPassesAside } from "../memory/liveness.js";
import type { State } from "../memory/state.js";
import { awaited, type Declaration, NEVER, plain, UNKNOWN, type Value } from "../memory/values.js";
import { noteWanted } from "../resolution.js";
import { declare, execute } from "./statements.js";

/** Runs passes until the state at the head of the loop stops growing. */
export function executeLoop(frame: Frame, loop: ts.IterationStatement): void {
  const items = enterLoop(frame, loop);
  const head = frame.state;
  if (!head) return;
  head.facts.clear();
  frame.loopDepth++;
  frame.pinned.push(items);
  if (frame.loopDepth === 1) runUntilStable(frame, loop, head, items);
  else advanceInnerLoop(frame, loop, head, items);
  frame.pinned.pop();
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
  if (!isForInOrOf(loop)) return NEVER;
  const items = evaluate(frame, loop.expression);
  if (ts.isForOfStatement(loop)) dereference(frame, items, loop.expression);
  return items;
}

function beginPass(frame: Frame, loop: ts.IterationStatement, state: State, items: Value): void {
  frame.state = state;
  const runsOnce = ts.isForStatement(loop) ? loop.initializer : isForInOrOf(loop) ? loop.expression : undefined;
  const isWithin = (outer: ts.Node | undefined, { pos, end }: ts.Node): boolean =>
    !!outer && outer.pos <= pos && end <= outer.end;
  setEarlierPassesAside(state, (node) => isWithin(loop, node) && !isWithin(runsOnce, node));
  if (ts.isWhileStatement(loop)) continueIf(frame, loop, loop.expression);
  else if (ts.isForStatement(loop) && loop.condition) continueIf(frame, loop, loop.condition);
  else if (isForInOrOf(loop)) takeItem(frame, loop, items);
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
  const item = itemOf(frame, loop, items);
  // `for (const item of list ?? [])` does not run when the list is left out.
  const next = item.size > 0 ? frame.state?.fork() : undefined;
  if (next) frame.recorder?.split({ is: "condition", node: loop.expression }, next, frame.state);
  frame.exit(endOf(loop), loop, NEVER);
  frame.state = next;

  const { initializer } = loop;
  if (!ts.isVariableDeclarationList(initializer)) targetOf(frame, initializer).write(UNKNOWN);
  else for (const { name } of initializer.declarations) bind(frame, name, item);
}

function itemOf(frame: Frame, loop: ts.ForInOrOfStatement, items: Value): Value {
  if (ts.isForInStatement(loop)) return plain(Kind.STRING);
  const { initializer, expression, awaitModifier } = loop;
  const name = ts.isVariableDeclarationList(initializer) ? initializer.declarations[0]?.name : undefined;
  const describe = (): Declaration => ({
    type: name && typeAt(frame.program, name),
    byIndex: holdsIndexRead(frame.program, expression),
  });
  const item = readNamed(frame, items, ITEM, initializer, describe);
  noteWanted(frame, item);
  return awaitModifier ? awaited(item) : item;
}

function isForInOrOf(loop: ts.Node): loop is ts.ForInOrOfStatement {
  return ts.isForOfStatement(loop) || ts.isForInStatement(loop);
}
