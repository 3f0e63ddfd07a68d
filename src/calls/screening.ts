import * as tsutils from "ts-api-utils";
import ts from "typescript";
import {
  cannotBeKeyed,
  cannotHoldAKey,
  isLiteral,
  keysOf,
  linksOf,
  mayBeAbsent,
  mayBuild,
  mayChoose,
  mayHaveAKey,
  type Output,
  outputsOf,
  unionOutputOf,
} from "../analysis/index.js";
import { functionsCalledBy } from "../program/functions/callees.js";
import { isBuiltInMethod, ownMethodAt } from "../program/functions/receivers.js";
import { declarationAt } from "../program/symbols/references.js";
import { type Implementation, takesTypesFromContext, unwrap, valueParameters } from "../program/syntax/nodes.js";
import { cannotHoldAnOutput } from "../program/syntax/return-values.js";
import { hasConditionalReturn, hasNullishBranch, outerSignaturesOf } from "../program/types/signatures.js";
import { isSameType, typeAt } from "../program/types/types.js";
import { claimsPresence } from "./casts.js";
import { mayBeDeclaredAbsent } from "./declared-names.js";
import type { Trace } from "./trace.js";
import type { Use } from "./uses.js";

/** Following a body of this many characters costs less than the types of a few receivers. */
const SMALL_BODY = 200;

/**
 * Rules out most uses by the name of the callee. Finding the callee of `receiver.name()` takes the type of the
 * receiver, which is the dearest question that the rules ask.
 */
export function mayGetAVerdict(program: ts.Program, use: Use, trace: Trace): boolean {
  const callees = functionsCalledBy(program, trace.call);
  if (!callees) return true;
  if (use.how !== "asserted") return callees.some((fn) => mayLeaveOut(program, fn, trace));
  if (callees.some((fn) => hasKeyAndOutput(program, fn, use, trace))) return true;
  // The compiler rejects a cast of what is declared to be `undefined`, but not a `!`.
  if (!ts.isNonNullExpression(use.node)) return false;
  const callee = unwrap(trace.call.expression);
  if (!ts.isPropertyAccessExpression(callee)) return true;
  const method = ownMethodAt(program, callee);
  if (method) return hasPreciseSignature(program, method);
  return !isBuiltInMethod(program, callee) && mayBeDeclaredAbsent(program, callee.name.text);
}

function hasPreciseSignature(program: ts.Program, fn: Implementation): boolean {
  return hasConditionalReturn(program, fn) || outerSignaturesOf(program, fn).length > 0;
}

function hasKeyAndOutput(program: ts.Program, fn: Implementation, use: Use, { place }: Trace): boolean {
  if (cannotBeKeyed(program, fn)) return false;
  // The keys of a callback cost as much as the call around it.
  if (takesTypesFromContext(fn)) return mayChoose(program, fn, place.member);
  if (!mayHaveAKey(program, fn)) return false;
  const hasOutput = ts.isAssertionExpression(use.node)
    ? mayCastAnOutput(program, fn, use, use.node, place.member)
    : mayBeNullishAt(program, fn, use, place.member);
  return hasOutput && keysOf(program, fn).length > 0 && !isSmallAndUnlinked(program, fn);
}

/** One `get(mode)` in the program would otherwise cost the type of the receiver in every `cache.get(id)!`. */
function isSmallAndUnlinked(program: ts.Program, fn: Implementation): boolean {
  if (!fn.type || fn.body.getWidth() > SMALL_BODY || hasPreciseSignature(program, fn) || unionOutputOf(program, fn))
    return false;
  return outputsOf(program, fn).every((output) => linksOf(program, fn, output).length === 0);
}

/** Whether a function may leave the place empty that a use counts on. Most casts are about something else. */
export function mayBeNullishAt(
  program: ts.Program,
  fn: Implementation,
  { node }: Use,
  member: string | undefined,
): boolean {
  if (plainOutputsOf(program, fn).some((output) => output.member === member)) return true;
  const outer = outerSignaturesOf(program, fn);
  const conditional = [...outer, fn].filter((each) => hasConditionalReturn(program, each));
  if (conditional.length > 0 && ts.isNonNullExpression(node)) return true;
  if (member === undefined) return conditional.some(({ type }) => type && hasNullishBranch(program, type));
  // One overload may have a property that another lacks.
  return (
    outer.length + conditional.length > 0 &&
    mayBuild(program, fn, (built) => built === member) &&
    mayBeAbsent(program, fn, member)
  );
}

/** The outputs of the signatures whose types are cheap: no conditional one, and none inferred behind overloads. */
function plainOutputsOf(program: ts.Program, fn: Implementation): Output[] {
  const outer = outerSignaturesOf(program, fn);
  return [...outer, ...(fn.type || outer.length === 0 ? [fn] : [])].flatMap((signature) =>
    hasConditionalReturn(program, signature) ? [] : outputsOf(program, signature),
  );
}

/** Most casts are downcasts, between types that are dear to build, so the slices come first. */
function mayCastAnOutput(
  program: ts.Program,
  fn: Implementation,
  use: Use,
  cast: ts.AssertionExpression,
  member: string | undefined,
): boolean {
  const isChosen = mayChoose(program, fn, member);
  const isAsserted = (at: string | undefined, asserting: Use): boolean =>
    mayBeNullishAt(program, fn, use, at) && keysOf(program, fn).length > 0 && claimsPresence(program, asserting);
  // A helper may add a member out of sight of the slice.
  if (member !== undefined) return (isChosen || mayBeAbsent(program, fn, member)) && isAsserted(member, use);
  if (isChosen && (isAsserted(member, use) || mayPickAMember(program, fn, cast))) return true;

  // `as [string, Difference]` asserts the members of the result.
  if (cannotHoldAnOutput(program, cast.type)) return false;
  const isAssertedMember = (name: string | undefined): boolean =>
    name !== undefined && isAsserted(name, { ...use, member: name });
  const isWorthItsType = isChosen || (!!fn.type && mayBuild(program, fn));
  return (
    (isWorthItsType && plainOutputsOf(program, fn).some((output) => isAssertedMember(output.member))) ||
    mayBuild(program, fn, (built) => mayChoose(program, fn, built) && isAssertedMember(built))
  );
}

/** Whether a cast may name some members of the union that a function returns. */
function mayPickAMember(program: ts.Program, fn: Implementation, cast: ts.Expression): boolean {
  const outer = outerSignaturesOf(program, fn);
  // No call has a union for its type if no overload does, so there is no need to infer one from the body.
  if (!fn.type && outer.length > 0 && outer.every(({ type }) => type && cannotHoldAnOutput(program, type)))
    return false;
  const output = unionOutputOf(program, fn);
  if (!output) return false;
  const declared = tsutils.unionConstituents(output.type);
  const isDeclared = (type: ts.Type): boolean => declared.some((member) => isSameType(program, member, type));
  const isGeneric = !!ts.findAncestor(fn, (node) => !!(node as ts.SignatureDeclaration).typeParameters);
  return isGeneric || tsutils.unionConstituents(typeAt(program, cast)).every(isDeclared);
}

/** A `?.` or a test is reported only where the output is certain to be absent, so the call has to fix some key. */
function mayLeaveOut(program: ts.Program, fn: Implementation, { call, place }: Trace): boolean {
  const isFixed = (index: number): boolean => isFixedByCaller(program, call.arguments[index]);
  return (
    valueParameters(fn).some((parameter, index) => !cannotHoldAKey(parameter) && isFixed(index)) &&
    (hasPreciseSignature(program, fn) || !cannotBeKeyed(program, fn)) &&
    mayBeAbsent(program, fn, place.member) &&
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
