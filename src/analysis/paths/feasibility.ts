import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { implementationCalledBy, implementationNamedBy } from "../../program/functions/callees.js";
import { hasARefusal, isCalledForEffect, mayCallAThrower } from "../../program/functions/effects.js";
import {
  type Assumption,
  assumptionOfType,
  type Inputs,
  overlap,
  type Slot,
  slotOf,
} from "../../program/functions/inputs.js";
import { isPlainObjectType } from "../../program/functions/options.js";
import { type Root, rootsOf, shareARoot } from "../../program/symbols/dependencies.js";
import { declarationAt } from "../../program/symbols/references.js";
import {
  contains,
  findAll,
  type Implementation,
  isAccess,
  isAmbient,
  someNode,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isWritten } from "../../program/syntax/reads-and-writes.js";
import { concreteMembers } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED } from "../../program/types/places.js";
import { returnsPromise } from "../../program/types/signatures.js";
import {
  isUntyped,
  kindsOfType,
  spelledNullishKinds,
  typeAt,
  typeOfParameter,
  typeOfProperty,
} from "../../program/types/types.js";
import { resolveCall } from "../interpreter/callees/delegation.js";
import { runsOnlyAfter } from "../interpreter/conditions/assumed-types.js";
import type { Frame } from "../interpreter/frame.js";
import type { Test } from "../interpreter/memory/recorder.js";
import { isBuiltIn } from "./free-values.js";

const FLAGS = [Kind.TRUE, Kind.FALSE];

/** A parameter by its position, or the receiver. */
export type Operand = number | "this";

interface Circumstances {
  /** The caller is not free to choose these, so no path counts that they have a say in. */
  readonly unsure: ReadonlySet<Operand>;
  /** Every `return` is wrong, so any call that returns will do. */
  readonly hasNoOtherWay: boolean;
  readonly isOpen: (test: Test) => boolean;
}

/** Whether some call gets past `tests`. */
export function canBeTaken(
  frame: Frame,
  fn: Implementation,
  tests: readonly Test[],
  { unsure, hasNoOtherWay, isOpen }: Circumstances,
): boolean {
  const { program, inputs } = frame;
  const conditions = tests.filter(({ is }) => is === "condition");
  const calls = tests.flatMap(({ is, node }) => (is === "call" && ts.isCallExpression(node) ? node : []));
  const throwers = calls.filter((call) => mayCallAThrower(program, call) && !isBuiltIn(program, call));
  const operandsIn = (nodes: readonly ts.Node[]): Operand[] =>
    nodes.flatMap((node) => [...rootsOf(program, node)].flatMap((root) => operandOf(fn, root) ?? []));
  const tested = operandsIn(conditions.map(subjectOf));
  if ([...tested, ...operandsIn(throwers.filter(isCalledForEffect))].some((operand) => unsure.has(operand)))
    return false;
  if (!calls.every((call) => mayReturn(frame, call, hasNoOtherWay))) return false;
  // A body may refuse each call with the arguments that were singled out, by a test that is not decided here.
  if (hasNoOtherWay && (unsure.size === 0 || !hasARefusal(program, fn))) return true;

  // `mode.startsWith("a")` has one answer for each literal, and the interpreter knows none.
  const isSpelledOut = (index: number): boolean =>
    [...inputs].some(([slot, { literals }]) => Number.parseInt(slot) === index && literals);
  const isChosenByCaller = (index: number): boolean => {
    const kinds = inputs.get(slotOf(index))?.kinds ?? Kind.ANY;
    const mayBeDefault = Kind.overlaps(kinds, Kind.UNDEFINED) && !!valueParameters(fn)[index]?.initializer;
    return Kind.overlaps(kinds, Kind.NON_NULLISH) && !mayBeDefault;
  };
  const isFree = (operand: Operand): boolean =>
    operand === "this" ||
    (isChosenByCaller(operand) && !isSpelledOut(operand) && isAsDeclared(program, fn, inputs, operand));
  // `invariant(!required)` and `onError(error)` may throw for just these arguments.
  const checks = [...throwers, ...calls.filter((call) => isAnUnseenEffect(program, call))];
  const asked = conditions.map(subjectOf).flatMap((node) => callsBehind(program, node));
  if ([...checks, ...asked].some((call) => getsLessThanItsTypes(frame, fn, call))) return false;
  const inTheWay = hasNoOtherWay ? checks.filter(isCalledForEffect) : checks;
  if (tests.some(({ is }) => is === "write") || ![...tested, ...operandsIn(inTheWay)].every(isFree)) return false;
  return areUnrelated(program, fn, conditions, calls, checks) && conditions.every(isOpen);
}

/** Whether `const row = find(id)` is missing depends on the call alone, whatever is later put in the row. */
function subjectOf({ node, sorts }: Test): ts.Node {
  if (ts.isCatchClause(node)) return node.parent.tryBlock;
  const [source, other] = sorts?.value.keys() ?? [];
  return source?.tag === "call" && !other && ts.isVariableDeclaration(source.node.parent) ? source.node : node;
}

function callsBehind(program: ts.Program, node: ts.Node): ts.CallExpression[] {
  const variables = [...rootsOf(program, node)].filter(
    (root) => typeof root !== "string" && ts.isVariableDeclaration(root),
  );
  return [node, ...variables].flatMap((code) => findAll(code, ts.isCallExpression));
}

/** `setting(name, fallback)` may always answer, under an overload that sets a flag or gives the fallback. */
function getsLessThanItsTypes({ program, inputs }: Frame, fn: Implementation, call: ts.CallExpression): boolean {
  const isOneFlag = (operand: Operand | undefined): boolean =>
    [...inputs].some(
      ([slot, { kinds }]) => Number.parseInt(slot) === operand && FLAGS.includes(kinds & Kind.NON_NULLISH),
    );
  const isAlwaysGiven = (name: ts.Identifier): boolean => {
    const declaration = declarationAt(program, name);
    const index = valueParameters(fn).findIndex((parameter) => parameter === declaration);
    const kinds = index < 0 ? undefined : inputs.get(slotOf(index))?.kinds;
    return kinds !== undefined && !Kind.isSubset(spelledNullishKinds(typeAt(program, name)), kinds);
  };
  return (
    [...rootsOf(program, call)].some((root) => isOneFlag(operandOf(fn, root))) ||
    call.arguments.flatMap((argument) => findAll(argument, ts.isIdentifier)).some(isAlwaysGiven)
  );
}

function operandOf(fn: Implementation, root: Root): Operand | undefined {
  if (typeof root === "string") return root === "this" ? root : undefined;
  const index = valueParameters(fn).findIndex((parameter) => contains(parameter, root));
  return index < 0 ? undefined : index;
}

/** `n > 0` and `n <= 0` exclude each other, and `cache.set(id, row)` settles `cache.has(id)`. */
function areUnrelated(
  program: ts.Program,
  fn: Implementation,
  conditions: readonly Test[],
  calls: readonly ts.CallExpression[],
  checks: readonly ts.CallExpression[],
): boolean {
  const changes = [...calls.filter((call) => mayChangeState(program, call)), ...findAll(fn.body, isAWriteOrAWait)];
  const rootsOfTest = (node: ts.Node): ReadonlySet<Root> =>
    ts.isCatchClause(node) ? new Set([node]) : rootsOf(program, node);
  const declarationsBehind = (node: ts.Node): ts.Node[] =>
    [...rootsOfTest(node)].filter((root) => typeof root !== "string");
  // `connect()` may settle `isConnected()`, and only the code of this file shows what they share.
  const reachesOut = (node: ts.Node): boolean =>
    declarationsBehind(node).some((root) => root.getSourceFile() !== fn.getSourceFile() || isAmbient(root));
  return conditions.every(({ node }, index) => {
    const isTested = (change: ts.Node): boolean =>
      [node, ...declarationsBehind(node).filter(ts.isVariableDeclaration)].some((part) => contains(part, change));
    const before = changes.filter((change) => !runsOnlyAfter(change, node, fn) && !isTested(change));
    if (reachesOut(node) && before.some(reachesOut)) return false;
    const others = [...conditions.slice(0, index).map((test) => test.node), ...checks, ...before];
    return !others.some((other) => shareARoot(rootsOfTest(node), rootsOfTest(other)));
  });
}

/** `const isNew = this.ensure(id)` is called for its effect too. */
function mayChangeState(program: ts.Program, call: ts.CallExpression): boolean {
  const isEffect = (node: ts.Node): boolean =>
    isAWriteOrAWait(node) || (ts.isCallExpression(node) && isCalledForEffect(node));
  const callee = implementationNamedBy(program, call);
  return isEffect(call) || (!!callee && someNode(callee.body, isEffect));
}

function isAnUnseenEffect(program: ts.Program, call: ts.CallExpression): boolean {
  return isCalledForEffect(call) && !implementationNamedBy(program, call) && !isBuiltIn(program, call);
}

/** `await this.ready;` is there for what other code does meanwhile. */
function isAWriteOrAWait(node: ts.Node): node is ts.Expression {
  return (isAccess(node) && isWritten(node)) || (ts.isAwaitExpression(node) && ts.isExpressionStatement(node.parent));
}

/** The line after a helper that always throws is never reached. */
function mayReturn(frame: Frame, node: ts.CallExpression, hasNoOtherWay: boolean): boolean {
  const { program } = frame;
  const call = frame.sourceAt(node);
  if (call?.tag !== "call") return true;
  if (tsutils.isIntrinsicErrorType(typeAt(program, node.expression))) return false;
  if (implementationCalledBy(program, node) === frame.scope && repeatsItsArguments(program, node)) return false;
  if (implementationCalledBy(program, node))
    return resolveCall(frame, call, returnsPromise(program, node) ? [AWAITED] : [], { needsBody: true }).length > 0;
  if (typeAt(program, node).flags === ts.TypeFlags.Never) return false;
  if (isBuiltIn(program, node)) return true;
  // `if (!optional) panic("none")` may well throw, though a library types it as `void`.
  if (endsABranch(node) && !implementationNamedBy(program, node)) return false;
  // Nobody writes an overload that every call fails.
  return (hasNoOtherWay && !endsABranch(node)) || !mayCallAThrower(program, node);
}

/** A function that calls itself with the arguments that it got may never get further. */
function repeatsItsArguments(program: ts.Program, call: ts.CallExpression): boolean {
  const isParameter = (argument: ts.Expression): boolean =>
    ts.isIdentifier(argument) && declarationAt(program, argument)?.kind === ts.SyntaxKind.Parameter;
  return !ts.isReturnStatement(call.parent) && call.arguments.every(isParameter);
}

function endsABranch({ parent }: ts.CallExpression): boolean {
  const block = parent.parent;
  const statement = ts.isBlock(block) && block.statements.at(-1) === parent ? block : parent;
  return ts.isExpressionStatement(parent) && ts.isIfStatement(statement.parent);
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
