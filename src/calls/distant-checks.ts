import ts from "typescript";
import { codeBehind, isDeclaredIn, type Root, rootsOf, shareARoot } from "../program/symbols/dependencies.js";
import { namesWithin } from "../program/symbols/names.js";
import { isVariable, isWrittenByClosure } from "../program/symbols/references.js";
import {
  contains,
  isAccess,
  isClosure,
  isFunctionValue,
  outermostWrapper,
  scopeOf,
  someNode,
} from "../program/syntax/nodes.js";
import { isFieldOfThis } from "../program/syntax/operands.js";
import { isTested } from "../program/syntax/reads-and-writes.js";
import type { Use } from "./uses.js";

/** Whether code that is not on the way to a use may have settled what the argument is, whenever the use is reached. */
export function isSettledElsewhere(
  program: ts.Program,
  use: Use,
  call: ts.CallExpression,
  argument: ts.Expression | undefined,
): boolean {
  const roots = argument ? rootsOf(program, argument) : new Set<Root>();
  return (
    runsAtAnotherTime(use, call) ||
    isOneOfMany(use, call, roots) ||
    isCalledBackOnIt(program, use, call, roots) ||
    (!!argument && isFieldTestedElsewhere(argument)) ||
    [...roots].some((root) => isSetElsewhere(program, root))
  );
}

/** In `<button disabled={!editable} onClick={() => onEdit!()} />`, the check is wherever the closure is called. */
function runsAtAnotherTime(use: Use, call: ts.CallExpression): boolean {
  return !!ts.findAncestor(use.node, (node) =>
    contains(node, call) ? "quit" : isClosure(node) && !ts.isCallExpression(outermostWrapper(node).parent),
  );
}

/** After `pages.map((page) => load(page === 0))`, the author knows which result has the output. */
function isOneOfMany(use: Use, call: ts.CallExpression, argument: ReadonlySet<Root>): boolean {
  const repeats = (node: ts.Node): boolean => ts.isIterationStatement(node, false) || isClosure(node);
  return !!ts.findAncestor(call, (node) =>
    contains(node, use.node) ? "quit" : repeats(node) && isDeclaredIn(node, argument),
  );
}

/** `when(full, () => …)` and `columns.map(() => …)` run their callback only for some values of what they are given. */
function isCalledBackOnIt(
  program: ts.Program,
  use: Use,
  call: ts.CallExpression,
  argument: ReadonlySet<Root>,
): boolean {
  const decidesOnIt = (operand: ts.Node): boolean => {
    const roots = rootsOf(program, operand);
    const yieldsTheResult = contains(operand, call) || [...roots].some((root) => holdsResult(program, root, call));
    return !yieldsTheResult && shareARoot(roots, argument);
  };
  return !!ts.findAncestor(use.node, (node) => {
    const taker = isFunctionValue(node) ? outermostWrapper(node).parent : undefined;
    if (!taker || !ts.isCallExpression(taker)) return false;
    return isDeclaredIn(node, argument) ? "quit" : operandsOf(taker).some(decidesOnIt);
  });
}

/** A constructor may refuse the value, and a method may call another only if it is set. */
function isFieldTestedElsewhere(argument: ts.Expression): boolean {
  const owner = ts.findAncestor(argument, ts.isClassLike);
  if (!owner || !ts.isPropertyAccessExpression(argument) || !isFieldOfThis(argument)) return false;
  return namesWithin(owner, argument.name.text).some(
    (name) => scopeOf(name) !== scopeOf(argument) && isTested(isAccess(name.parent) ? name.parent : name),
  );
}

/** A variable that `beforeEach` assigns, or an item that has passed a `filter`, holds less than its type allows. */
function isSetElsewhere(program: ts.Program, root: Root): boolean {
  return (
    typeof root !== "string" && isVariable(root) && (isWrittenByClosure(program, root) || isFiltered(program, root))
  );
}

export function isFiltered(program: ts.Program, root: Root): boolean {
  const isFilter = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node) && /^(?:filter|find)$/.test(node.name.text);
  return (
    typeof root !== "string" && isVariable(root) && codeBehind(program, root).some((code) => someNode(code, isFilter))
  );
}

/** `stats` in `const { stats, summary } = report.load()` is tested along with `summary`. */
export function holdsResult(program: ts.Program, root: Root, call: ts.CallExpression): boolean {
  return typeof root !== "string" && isVariable(root) && codeBehind(program, root).some((code) => contains(code, call));
}

/** The callee is one too, for `this.validate()` and for a closure over the argument. */
export function operandsOf({ expression, arguments: passed }: ts.CallExpression): ts.Node[] {
  return [expression, ...passed.filter((argument) => !isFunctionValue(argument))];
}
