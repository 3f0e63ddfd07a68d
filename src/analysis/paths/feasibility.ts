import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { implementationCalledBy, implementationNamedBy } from "../../program/functions/callees.js";
import { mayBeThereToThrow, mayCallAThrower, refusalsIn } from "../../program/functions/effects.js";
import {
  type Assumption,
  assumptionOfType,
  type Inputs,
  overlap,
  type Slot,
  slotOf,
} from "../../program/functions/inputs.js";
import { isPlainObjectType } from "../../program/functions/options.js";
import { type Root, rootsOf } from "../../program/symbols/dependencies.js";
import { namesWithin } from "../../program/symbols/names.js";
import { declarationAt, isVariableName } from "../../program/symbols/references.js";
import { contains, findAll, type Implementation, valueParameters } from "../../program/syntax/nodes.js";
import { concreteMembers } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED } from "../../program/types/places.js";
import { returnsPromise, signaturesOf } from "../../program/types/signatures.js";
import { isUntyped, kindsOfType, typeAt, typeOfParameter, typeOfProperty } from "../../program/types/types.js";
import { resolveCall } from "../interpreter/callees/delegation.js";
import type { Frame } from "../interpreter/frame.js";
import type { Test } from "../interpreter/memory/recorder.js";

/** A parameter by its position, or the receiver. */
export type Operand = number | "this";

/**
 * Whether some call gets past `tests` to a `return`. Nobody writes a signature that every call fails, but a body may
 * refuse the calls that were singled out by their `unsure` operands.
 */
export function canBeTaken(
  frame: Frame,
  fn: Implementation,
  tests: readonly Test[],
  unsure: ReadonlySet<Operand>,
): boolean {
  const { program } = frame;
  const conditions = tests.flatMap(({ is, node }) =>
    is !== "condition" ? [] : ts.isCatchClause(node) ? node.parent.tryBlock : node,
  );
  const calls = tests.flatMap(({ is, node }) => (is === "call" && ts.isCallExpression(node) ? node : []));
  const checks = calls.filter((call) => mayCallAThrower(program, call) && !isBuiltIn(program, call));
  const rest = valueParameters(fn).findIndex(({ dotDotDotToken }) => dotDotDotToken);
  const isUnsure = (node: ts.Node): boolean =>
    [...rootsOf(program, node)]
      .flatMap((root) => operandOf(fn, root) ?? [])
      .some((operand) => unsure.has(operand) || (operand === rest && unsure.size > 0));
  // In `if (mode === "a") throw …`, the calls with that mode may all fail, and leave only a `return` that none gets to.
  const followsAnUnsureTest = (refusal: ts.Node): boolean =>
    ts.isBlock(fn.body) &&
    fn.body.statements.some(
      (each) => each.pos < refusal.end && (isUnsure(each) || namesWithin(each, "arguments").length > 0),
    );
  const mayBeRefused =
    unsure.size > 0 && refusalsIn(program, fn).some((each) => isReached(frame, each) && followsAnUnsureTest(each));
  return !mayBeRefused && ![...conditions, ...checks].some(isUnsure) && calls.every((call) => mayReturn(frame, call));
}

/** The recorder notes only the names that a pass gets to. */
function isReached({ recorder }: Frame, code: ts.Node): boolean {
  const names = findAll(code, isVariableName);
  return names.length === 0 || names.some((name) => recorder?.reached.has(name));
}

function operandOf(fn: Implementation, root: Root): Operand | undefined {
  if (typeof root === "string") return root === "this" ? root : undefined;
  const index = valueParameters(fn).findIndex((parameter) => contains(parameter, root));
  return index < 0 ? undefined : index;
}

function isBuiltIn(program: ts.Program, call: ts.CallExpression): boolean {
  return signaturesOf(program, call).some(
    ({ declaration }) => declaration && program.isSourceFileDefaultLibrary(declaration.getSourceFile()),
  );
}

/** The line after a helper that always throws is never reached. */
function mayReturn(frame: Frame, node: ts.CallExpression): boolean {
  const { program } = frame;
  const call = frame.sourceAt(node);
  if (call?.tag !== "call") return true;
  if (tsutils.isIntrinsicErrorType(typeAt(program, node.expression))) return false;
  if (implementationCalledBy(program, node) === frame.scope && repeatsItsArguments(program, node)) return false;
  if (implementationCalledBy(program, node))
    return resolveCall(frame, call, returnsPromise(program, node) ? [AWAITED] : [], { needsBody: true }).length > 0;
  if (typeAt(program, node).flags === ts.TypeFlags.Never) return false;
  if (isBuiltIn(program, node) || !mayBeThereToThrow(program, node)) return true;
  return !!implementationNamedBy(program, node) && !mayCallAThrower(program, node);
}

/** A function that calls itself with the arguments that it got may never get further. */
function repeatsItsArguments(program: ts.Program, call: ts.CallExpression): boolean {
  const isParameter = (argument: ts.Expression): boolean =>
    ts.isIdentifier(argument) && declarationAt(program, argument)?.kind === ts.SyntaxKind.Parameter;
  return !ts.isReturnStatement(call.parent) && call.arguments.every(isParameter);
}

/**
 * Whether the body sees all that is assumed of a parameter. It reads `row.owner.name` by the type that it declares,
 * so under an overload with a narrower `row`, a test of that may look open and not be.
 */
export function isAsDeclared(program: ts.Program, fn: Implementation, inputs: Inputs, index: number): boolean {
  const checker = program.getTypeChecker();
  const fits = (assumed: Assumption | undefined, declared: ts.Type | undefined, slot?: Slot): boolean => {
    if (!assumed?.types || !declared) return false;
    const { types } = assumed;
    const [object, other] = types;
    const hasSameProperties = (member: ts.Type, own: ts.Type): boolean =>
      own.getProperties().every((property) => {
        const [type, wide] = [checker.getTypeOfSymbol(property), typeOfProperty(program, member, property.name)];
        return type === wide || fits(inputs.get(slotOf(index, property.name)), wide);
      });
    return concreteMembers(program, declared).every(
      (member) =>
        !overlap(assumptionOfType(program, member), { ...assumed, kinds: assumed.kinds & Kind.NON_NULLISH }) ||
        (Kind.isSubset(kindsOfType(program, member) & Kind.NON_NULLISH, assumed.kinds) &&
          types.some((type) => type === member || (!isUntyped(member) && checker.isTypeAssignableTo(member, type)))) ||
        (!!slot &&
          !!object &&
          !other &&
          !isUntyped(member) &&
          kindsOfType(program, object) !== Kind.FUNCTION &&
          isPlainObjectType(program, object) &&
          hasSameProperties(member, object)),
    );
  };
  const parameter = valueParameters(fn)[index];
  const declared = parameter && !parameter.dotDotDotToken ? typeOfParameter(program, parameter) : undefined;
  return fits(inputs.get(slotOf(index)), declared, slotOf(index));
}
