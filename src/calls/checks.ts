import ts from "typescript";
import { outcomesBefore, type TestOutcome } from "../analysis/index.js";
import { isCalledForEffect, mayCallAThrower } from "../program/functions/effects.js";
import { anyOf } from "../program/functions/inputs.js";
import type { KeyState } from "../program/functions/keys.js";
import {
  codeBehind,
  isDeclaredIn,
  type Root,
  rootsOf,
  shareARoot,
  subjectsOf,
} from "../program/symbols/dependencies.js";
import { declarationAt, isVariable, usesInFile } from "../program/symbols/references.js";
import {
  contains,
  enclosingFunction,
  findAll,
  isAssignment,
  outermostWrapper,
  scopeOf,
  someNode,
  unwrap,
} from "../program/syntax/nodes.js";
import { isLiteral, isReference } from "../program/syntax/operands.js";
import { isOnlyRead, isTested } from "../program/syntax/reads-and-writes.js";
import * as Kind from "../program/types/kinds.js";
import { signaturesOf } from "../program/types/signatures.js";
import { kindsOfType, typeAt } from "../program/types/types.js";
import type { Argument } from "./arguments.js";
import { holdsResult, isFiltered, isSettledElsewhere, operandsOf } from "./distant-checks.js";
import type { Use } from "./uses.js";

/**
 * Whether the code before a use has tested anything that may tell what the argument was or what the call returned.
 * It need not be a proof: `entry.kind === "dated"` is enough for `year(entry.date)!`.
 */
export function isChecked(
  program: ts.Program,
  use: Use,
  call: ts.CallExpression,
  argument: Argument,
  failing: readonly KeyState[],
): boolean {
  if (isTestedAtOnce(use.node)) return true;
  const [beforeUse, beforeCall] = [outcomesBefore(program, use.value), outcomesBefore(program, call)];
  const outcomes = beforeUse &&
    beforeCall && [
      ...beforeUse,
      ...beforeCall,
      ...outcomesBeforeKeeping(program, use, call),
      ...outcomesBeforeReading(program, use),
    ];
  const concerned = argument.node ? rootsOf(program, argument.node) : new Set<Root>();
  if (!outcomes || isSettledElsewhere(program, use, call, argument.node)) return true;
  // What the callee filters for itself is no check of its result.
  const isCallers = (root: Root): boolean => typeof root !== "string" && !contains(argument.key.parameter.parent, root);
  if (
    !contains(use.value, call) &&
    [...rootsOf(program, use.value)].filter(isCallers).some((root) => isFiltered(program, root))
  )
    return true;
  // `if (find(id)) find(id)!` has tried the very same call.
  const repeatsTheCall = (node: ts.Node): boolean => ts.isCallExpression(node) && node.getText() === call.getText();
  const concernsTheCall = (node: ts.Node): boolean =>
    shareARoot(subjectsOf(program, node), concerned) ||
    [...rootsOf(program, node)].some((root) => holdsResult(program, root, call)) ||
    someNode(node, repeatsTheCall);
  return outcomes.some((outcome) => {
    const { is, node } = outcome.test;
    if (is === "call")
      return (
        ts.isCallExpression(node) &&
        !contains(use.value, node) &&
        mayBeACheck(program, node) &&
        operandsOf(node).some(concernsTheCall)
      );
    return (
      !ts.isCatchClause(node) &&
      !isListOf(program, node, concerned) &&
      !leavesItFailing(outcome, argument, failing) &&
      concernsTheCall(node)
    );
  });
}

/** Whether a test on the way to a use has looked at its value in any way, as `stack.isEmpty()` and `String(id)` do. */
export function isInspected(program: ts.Program, { node: place, value }: Use): boolean {
  const text = unwrap(value).getText();
  const mentionsIt = ({ test }: TestOutcome): boolean =>
    test.is === "condition" &&
    someNode(test.node, (node) => node.kind === unwrap(value).kind && node.getText() === text);
  return (
    (outcomesBefore(program, place)?.some(mentionsIt) ?? true) ||
    [...rootsOf(program, value)].some((root) => isFiltered(program, root))
  );
}

/** In `if (report.stats) complete.push(report)`, the check comes before the result moves on, and not before the use. */
function outcomesBeforeKeeping(program: ts.Program, use: Use, call: ts.CallExpression): TestOutcome[] {
  const holder = ts.findAncestor(call, (node) => ts.isVariableDeclaration(node) || ts.isStatement(node));
  if (!holder || !ts.isVariableDeclaration(holder)) return [];
  const names = findAll(holder.name, ts.isBindingElement);
  const uses = [holder, ...names].filter(isVariable).flatMap((variable) => usesInFile(program, variable));
  if (uses.some((name) => contains(use.value, name))) return [];
  return uses.filter((name) => !isOnlyRead(name)).flatMap((name) => outcomesBefore(program, name) ?? []);
}

/** In `const stats = load(full).stats!; if (full) show(stats)`, the check comes after the assertion. */
function outcomesBeforeReading(program: ts.Program, use: Use): TestOutcome[] {
  const { parent } = outermostWrapper(use.node);
  const [first] = ts.isVariableDeclaration(parent) ? usesInFile(program, parent) : [];
  return (first && outcomesBefore(program, first)) ?? [];
}

/** The loop that an argument comes from tests only that there is one, unless some code has chosen the items. */
function isListOf(program: ts.Program, list: ts.Node, argument: ReadonlySet<Root>): boolean {
  const { parent } = list;
  if (!ts.isForOfStatement(parent) || !isReference(parent.expression)) return false;
  const isAsGiven = (root: Root): boolean =>
    typeof root === "string" || !isVariable(root) || codeBehind(program, root).every(ts.isArrayLiteralExpression);
  return isDeclaredIn(parent.initializer, argument) && [...rootsOf(program, list)].every(isAsGiven);
}

/**
 * With `const DEBUG = false`, `load(DEBUG).stats` is always absent, until someone flips the switch. Code that is right
 * for both of its values, such as a `?.` or a use under `if (DEBUG)`, is no mistake.
 */
export function followsItsSwitch(program: ts.Program, use: Use, node: ts.Expression | undefined): boolean {
  if (!node || isLiteral(node) || Kind.overlaps(kindsOfType(program, typeAt(program, node)), Kind.OBJECT)) return false;
  let root = node;
  while (ts.isPropertyAccessExpression(root)) root = root.expression;
  const variable = ts.isIdentifier(root) ? declarationAt(program, root) : undefined;
  if (!variable || !isVariable(variable) || enclosingFunction(variable)) return false;
  const isUnderIt = ({ test }: TestOutcome): boolean =>
    test.is === "condition" && rootsOf(program, test.node).has(variable);
  return (
    ["chained", "tested", "dereferenced"].includes(use.how) ||
    // The test may be wherever that function is called.
    (scopeOf(use.node) !== scopeOf(node) && usesInFile(program, variable).some(isTested)) ||
    (outcomesBefore(program, use.value)?.some(isUnderIt) ?? true)
  );
}

/** In `if (!(this.schema = read()!)) return`, the assertion only quiets the assignment. */
function isTestedAtOnce(value: ts.Node): boolean {
  const { parent } = outermostWrapper(value);
  return isTested(value) || (isAssignment(parent) && isTestedAtOnce(parent));
}

/** `if (!other) difference!` has tested the argument, and found it missing. */
function leavesItFailing({ test, kinds }: TestOutcome, { passing }: Argument, failing: readonly KeyState[]): boolean {
  if (!passing?.isTestedBy(test) || kinds === undefined) return false;
  return !Kind.overlaps(kinds, Kind.TRUTHY) && Kind.overlaps(kinds, anyOf(failing).kinds);
}

/** A validator of the program throws, and one from a package, such as `expect`, is called for nothing else. */
function mayBeACheck(program: ts.Program, call: ts.CallExpression): boolean {
  if (!isCalledForEffect(call)) return mayCallAThrower(program, call);
  const declarations = signaturesOf(program, call).map(({ declaration }) => declaration);
  return (
    declarations.length === 0 ||
    !declarations.every((each) => each && program.isSourceFileDefaultLibrary(each.getSourceFile())) ||
    call.expression.getText().includes("assert")
  );
}
