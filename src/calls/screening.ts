import ts from "typescript";
import { cannotBeKeyed } from "../analysis/candidates.js";
import { cannotHoldAKey, keysOf } from "../analysis/keys.js";
import { outputsOf, unionOutputOf } from "../analysis/outputs.js";
import { isLiteral } from "../analysis/interpreter/narrowing.js";
import { membersBuiltBy } from "../analysis/program/built-members.js";
import { functionsCalledBy } from "../analysis/program/callees.js";
import { declarationAt } from "../analysis/program/references.js";
import { hasConditionalReturn, outerSignaturesOf } from "../analysis/program/signatures.js";
import { type Implementation, takesTypesFromContext, unwrap, valueParameters } from "../analysis/program/syntax.js";
import { namesDeclaredAbsent } from "./declared-names.js";
import type { Trace } from "./trace.js";
import type { Use } from "./uses.js";

/**
 * Rules out most uses by the name of the callee. Finding the callee of `receiver.name()` takes the type of the
 * receiver, which is the dearest question that the rules ask.
 */
export function mayGetAVerdict(program: ts.Program, use: Use, trace: Trace): boolean {
  const callees = functionsCalledBy(program, trace.call)?.filter((fn) => takesTheArguments(fn, trace.call));
  if (!callees) return true;
  if (use.how !== "asserted") return callees.some((fn) => mayLeaveOut(program, fn, trace));
  if (callees.some((fn) => hasKeyAndOutput(program, fn, use, trace))) return true;
  // The compiler rejects a cast of what is declared to be `undefined`, but not a `!`.
  if (!ts.isNonNullExpression(use.node)) return false;
  const callee = unwrap(trace.call.expression);
  return !ts.isPropertyAccessExpression(callee) || namesDeclaredAbsent(program).has(callee.name.text);
}

function takesTheArguments({ parameters }: Implementation, call: ts.CallExpression): boolean {
  return call.arguments.length <= parameters.length || !!parameters.at(-1)?.dotDotDotToken;
}

function hasPreciseSignature(program: ts.Program, fn: Implementation): boolean {
  return hasConditionalReturn(program, fn) || outerSignaturesOf(program, fn).length > 0;
}

function hasKeyAndOutput(program: ts.Program, fn: Implementation, { node }: Use, { place }: Trace): boolean {
  if (cannotBeKeyed(program, fn)) return false;
  if (takesTypesFromContext(fn)) return true;
  const isCast = ts.isAssertionExpression(node) && place.member === undefined;
  return (
    keysOf(program, fn).length > 0 &&
    (hasPreciseSignature(program, fn) ||
      outputsOf(program, fn).some(({ member }) => isCast || member === place.member) ||
      (isCast && !!unionOutputOf(program, fn)))
  );
}

/** A `?.` or a test is reported only where the output is certain to be absent, so the call has to fix some key. */
function mayLeaveOut(program: ts.Program, fn: Implementation, { call, place }: Trace): boolean {
  const isFixed = (index: number): boolean => isFixedByCaller(program, call.arguments[index]);
  return (
    valueParameters(fn).some((parameter, index) => !cannotHoldAKey(parameter) && isFixed(index)) &&
    (hasPreciseSignature(program, fn) || !cannotBeKeyed(program, fn)) &&
    (place.member === undefined || membersBuiltBy(program, fn).has(place.member)) &&
    (takesTypesFromContext(fn) || keysOf(program, fn).some(({ index }) => isFixed(index)))
  );
}

/** Left out, a literal, an enum member, or a variable that starts as one of these. */
function isFixedByCaller(program: ts.Program, argument: ts.Expression | undefined, seen = new Set<ts.Node>()): boolean {
  const node = argument && unwrap(argument);
  if (!node || isLiteral(node) || ts.isObjectLiteralExpression(node)) return true;
  if (seen.has(node)) return false;
  if (ts.isPropertyAccessExpression(node))
    return ts.isIdentifier(node.expression) && isFixedByCaller(program, node.expression, seen.add(node));
  const declaration = ts.isIdentifier(node) ? declarationAt(program, node) : undefined;
  if (!declaration || !ts.isVariableDeclaration(declaration)) return !!declaration && ts.isEnumDeclaration(declaration);
  return (
    ts.isVariableStatement(declaration.parent.parent) &&
    isFixedByCaller(program, declaration.initializer, seen.add(node))
  );
}
