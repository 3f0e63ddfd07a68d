import ts from "typescript";
import { type Holding, holdingOf, outcomesBefore, type TestOutcome } from "../analysis/index.js";
import { handlingBy, visitorCallOf } from "../program/functions/callbacks.js";
import { builtInCalled, declarationAt, isReassigned, isVariable, usesInFile } from "../program/symbols/references.js";
import {
  callOf,
  isAccess,
  isComputed,
  isFunctionValue,
  isPush,
  scopeOf,
  someNode,
  unwrap,
} from "../program/syntax/nodes.js";
import { isDereferenced, isOnlyRead } from "../program/syntax/reads-and-writes.js";
import { type AbsenceVerdict, judgeAbsence } from "./absences.js";
import type { Use } from "./uses.js";

/** A use that is applied to every item of a list, and fails for one of them. */
export interface ItemVerdict extends Omit<AbsenceVerdict, "is"> {
  readonly is: "absentInAnItem";
}

/** `[load(a, true), load(b)].map((each) => each.stats!)`. */
export function judgeItems(program: ts.Program, use: Use, holding: Holding): ItemVerdict | undefined {
  const visit = holding.absentFrom.length > 0 && !holding.presence ? visitAround(program, use.value) : undefined;
  const [literal, ...pushes] = (visit && makingOf(program, visit.list)) ?? [];
  if (!visit || !literal || someNode(visit.code, maySkipAnItem) || !(use.demand ?? isDereferenced(use.node)))
    return undefined;
  // A test since the list was made may tell its items apart, or leave one out.
  const isHarmless = ({ test: { is, node }, isYes }: TestOutcome): boolean =>
    is !== "condition" ||
    node.end <= literal.pos ||
    node === visit.list ||
    (ts.isForOfStatement(node.parent) && !isYes);
  const isUnconditional = (code: ts.Expression): boolean => !!outcomesBefore(program, code)?.every(isHarmless);
  if (!isUnconditional(use.value)) return undefined;
  for (const item of [...literal.elements, ...pushes.filter(isUnconditional).flatMap((push) => push.arguments)]) {
    for (const { call, place } of holding.absentFrom) {
      const own = holdingOf(program, item, place);
      const verdict = own.origin?.call === call ? judgeAbsence(program, use, own) : undefined;
      if (verdict) return { ...verdict, is: "absentInAnItem" };
    }
  }
  return undefined;
}

interface Visit {
  readonly list: ts.Expression;
  /** What runs for each item. */
  readonly code: ts.Node;
}

/** The loop or the callback whose item a value is, or is a member of. */
function visitAround(program: ts.Program, value: ts.Expression): Visit | undefined {
  let root = unwrap(value);
  while (isAccess(root) && !isComputed(root)) root = unwrap(root.expression);
  const named = ts.isIdentifier(root) ? declarationAt(program, root) : undefined;
  if (!named || !isVariable(named) || isReassigned(program, named) || scopeOf(named) !== scopeOf(value))
    return undefined;
  const variable = ts.isBindingElement(named) ? ts.walkUpBindingElementsAndPatterns(named) : named;
  if (!ts.isParameter(variable)) {
    const loop = variable.parent.parent;
    if (ts.isForOfStatement(loop)) return { list: loop.expression, code: loop.statement };
    return variable.initializer && variable.end <= value.pos ? visitAround(program, variable.initializer) : undefined;
  }
  const visitor = visitorCallOf(program, variable.parent);
  const isItem = visitor?.handling.visits?.includes(variable.parent.parameters.indexOf(variable));
  return visitor && isItem && VISITS_ALL.test(visitor.call.expression.getLastToken()?.getText() ?? "")
    ? { list: visitor.receiver, code: variable.parent }
    : undefined;
}

const VISITS_ALL = /^(?:filter|flatMap|forEach|map|reduce|reduceRight)$/;

function maySkipAnItem(node: ts.Node): boolean {
  const leavesALoop = ts.isReturnStatement(node) && !isFunctionValue(node.parent.parent);
  return (
    leavesALoop ||
    ts.isYieldExpression(node) ||
    ts.isBreakStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isTryStatement(node)
  );
}

type Making = [literal: ts.ArrayLiteralExpression, ...pushes: ts.CallExpression[]];

/** The code that puts the items in a list, if it all comes before the visit, and nothing takes one out. */
function makingOf(program: ts.Program, visited: ts.Expression): Making | undefined {
  const list = unwrap(visited);
  if (ts.isArrayLiteralExpression(list)) return [list];
  if (ts.isAwaitExpression(list)) return makingOf(program, list.expression);
  const [promises] = ts.isCallExpression(list) && builtInCalled(program, list, ["Promise.all"]) ? list.arguments : [];
  if (promises) return makingOf(program, promises);
  const variable = ts.isIdentifier(list) ? declarationAt(program, list) : undefined;
  const start = variable && ts.isVariableDeclaration(variable) && variable.end <= list.pos && variable.initializer;
  const making = start ? makingOf(program, start) : undefined;
  for (const use of start ? usesInFile(program, variable) : []) {
    const call = isAccess(use.parent) ? callOf(use.parent) : undefined;
    const handling = call && handlingBy(program, call);
    const isVisit = handling ? !handling.changes : ts.isForOfStatement(use.parent);
    if (call && isPush(call) && call.end <= list.pos && scopeOf(call) === scopeOf(list)) making?.push(call);
    else if (!isVisit && !isOnlyRead(use)) return undefined;
  }
  return making;
}
