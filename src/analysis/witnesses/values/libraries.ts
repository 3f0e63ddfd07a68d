import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { assertionOf, isCalledForEffect, mayBeThereToThrow } from "../../../program/functions/effects.js";
import { getOrCreate, once } from "../../../program/memoize.js";
import { hasModifier, isAccess, isOptionalParameter, someNode, unwrap } from "../../../program/syntax/nodes.js";
import { isFieldOfThis } from "../../../program/syntax/operands.js";
import { isWritten } from "../../../program/syntax/reads-and-writes.js";
import { isResolvedByGuess } from "../../../program/types/asserted.js";
import { concreteMembers, isBuiltInShape, requiredNames } from "../../../program/types/exclusion.js";
import * as Kind from "../../../program/types/kinds.js";
import { signaturesOf } from "../../../program/types/signatures.js";
import {
  awaitedType,
  isGeneric,
  isThenable,
  isUntyped,
  kindsOfType,
  literalOfType,
  spelledNullishKinds,
  typeAt,
  typeOfParameter,
  typeOfProperty,
} from "../../../program/types/types.js";
import { MUTATES } from "../code/set-up.js";
import { GiveUp, Refusal, Thrown, type Tryout, Unknown, Untyped } from "../tryout.js";
import { force, isObject, isOfKind, Lazy, peel, type Purpose, stateOf, unknownValue } from "./lazy.js";
import { SteppedPromise } from "./promises.js";
import { primitivesOf } from "./samples.js";
import { traitsOf, withTraits } from "./traits.js";

// The code behind a declaration is not in the program. What it answers is known by its type, and a test may guess at it.

/** Who gives an answer. Two answers of one owner may depend on each other, so a tryout guesses only one. */
export interface Answerer {
  readonly owner: unknown;
  readonly label: string;
  /** It holds what the program has put in it. All that is known is that a caller can name a key that it lacks. */
  readonly isFilled?: boolean;
}

type Invoking = ts.CallExpression | ts.NewExpression;

const LOGS = /^console\.|\.(?:debug|info|log|trace|warn)$/;

/** A value that is known by the type at `node` alone. */
export function unknownAt(tryout: Tryout, node: ts.Node, answerer?: Answerer): Lazy {
  return unseenValue(tryout, () => typeAt(tryout.program, node), answerer);
}

/** The value of a variable or a field that code which the tryout does not run has set up. */
export function filledAt(tryout: Tryout, node: ts.Node): Lazy {
  return unknownAt(tryout, node, { owner: "the program", label: `filled ${String(node.pos)}`, isFilled: true });
}

/** An operation on an unknown value has an unknown result, and the tryout goes on. */
export function orUnknownAt(tryout: Tryout, node: ts.Node, operation: () => unknown): unknown {
  try {
    return operation();
  } catch (error) {
    if (error instanceof Untyped) return unknownValue(tryout.program);
    if (error instanceof Unknown) return unknownAt(tryout, node);
    throw error;
  }
}

export function unseenValue(tryout: Tryout, typeOf: () => ts.Type | undefined, answerer?: Answerer): Lazy {
  const { program } = tryout;
  const members = once((): ts.Type[] => {
    const type = typeOf();
    return type ? concreteMembers(program, type).toSorted(presentFirst) : [];
  });
  const settle = (purpose: Purpose): unknown => {
    if (members().some(isUntyped)) throw new Untyped("An answer of any type");
    const options = members().flatMap((type) => optionsFor(tryout, type, answerer));
    const [only, other] = options;
    if (only && !other) return only();
    if (!only || purpose !== "test" || !answerer || answerer.isFilled || tryout.consulted.has(answerer.owner))
      throw new Unknown("What other code answers");
    tryout.consulted.add(answerer.owner);
    return tryout.choose(answerer.label, options)();
  };
  return new Lazy({ program, members, settle, isAnswer: !!answerer });
}

export function presentFirst(left: ts.Type, right: ts.Type): number {
  return Number(spelledNullishKinds(left) !== Kind.NONE) - Number(spelledNullishKinds(right) !== Kind.NONE);
}

function optionsFor(tryout: Tryout, type: ts.Type, answerer: Answerer | undefined): (() => unknown)[] {
  const { program } = tryout;
  const primitives = primitivesOf(tryout, type);
  // A count is never negative and a path never empty, and no type says so.
  const isLikely = (each: unknown): boolean =>
    primitives.length === 1 ||
    (typeof each === "string" ? each.trim() !== "" : typeof each === "symbol" || Number(each) >= 0);
  if (primitives.length > 0) return primitives.filter(isLikely).map((each) => () => each);
  const kinds = kindsOfType(program, type);
  if (isGeneric(type) || (kinds !== Kind.OBJECT && kinds !== Kind.FUNCTION)) throw new Unknown("An open type");
  const awaited = (): ts.Type | undefined => awaitedType(program, type);
  return isBuiltInShape(program, type) && isThenable(program, type)
    ? [() => SteppedPromise.resolve(unseenValue(tryout, awaited, within(answerer, "await")))]
    : [() => foreignObject(tryout, type, answerer)];
}

function within(answerer: Answerer | undefined, step: string): Answerer | undefined {
  return answerer && { ...answerer, label: `${answerer.label}.${step}` };
}

export function foreignObject(tryout: Tryout, type: ts.Type, answerer: Answerer | undefined): object {
  const { program } = tryout;
  const known = new Map<PropertyKey, Lazy>();
  const lookUp = (key: PropertyKey, node: ts.Node): Lazy =>
    getOrCreate(known, key, () => {
      const declared =
        typeOfProperty(program, type, String(key)) ?? (typeof key === "string" ? type.getStringIndexType() : undefined);
      const asked = isSettledByOwner(program, type, String(key)) ? undefined : within(answerer, String(key));
      return declared ? unseenValue(tryout, () => declared, asked) : unknownAt(tryout, node);
    });
  const isFunction = kindsOfType(program, type) === Kind.FUNCTION;
  const callUnseen = (values: unknown[], node: Invoking): unknown => {
    if (type.getCallSignatures().some((each) => each.getReturnType().flags & ts.TypeFlags.Never))
      throw new GiveUp("No return");
    const result = callLibrary(tryout, values, node, answerer);
    // The type of the call may rest on a cast, where the function has one of its own.
    const [only, other] = type.getCallSignatures();
    const isAsWritten =
      !only || signaturesOf(program, node).some(({ declaration }) => declaration === only.declaration);
    return isAsWritten ? result : other ? unknownValue(program) : unseenValue(tryout, () => only.getReturnType());
  };
  return withTraits(isFunction ? () => force(unknownValue(program)) : {}, {
    type: () => type,
    isForeign: true,
    lookUp,
    callUnseen,
  });
}

/** `element.nodeType` is one number, though its type allows any, and `stack = [root]` may never be empty. */
function isSettledByOwner(program: ts.Program, owner: ts.Type, name: string): boolean {
  const checker = program.getTypeChecker();
  if (name === "length") return checker.isArrayLikeType(owner) && !checker.isArrayType(owner);
  const field = owner.getProperty(name)?.valueDeclaration;
  if (!field) return false;
  const value = ts.isPropertyDeclaration(field) && field.initializer ? unwrap(field.initializer) : undefined;
  const items =
    value &&
    (ts.isArrayLiteralExpression(value) ? value.elements : ts.isNewExpression(value) ? value.arguments : undefined);
  const isPrimitive = Kind.isSubset(kindsOfType(program, typeAt(program, field)), Kind.LITERAL);
  return !!items?.length || (isPrimitive && hasModifier(field, ts.SyntaxKind.ReadonlyKeyword));
}

/** Takes a call to return, unless it looks as if it is there to throw. */
export function callLibrary(tryout: Tryout, values: unknown[], node: Invoking, answerer?: Answerer): unknown {
  const { program } = tryout;
  if (LOGS.test(node.expression.getText()) && isCalledForEffect(node)) return undefined;
  if (values.some(mayChangeAnything)) throw new GiveUp("A library gets a callback with effects");
  if (ts.isCallExpression(node) && typeAt(program, node).flags & ts.TypeFlags.Never) throw new GiveUp("No return");
  const asked = askedBy(tryout, values, node, answerer);
  if (answerer) tryout.libraryCalls.push(answerer);
  if (asked && tryout.openTryBlocks > 0 && tryout.choose(`${asked.label} throws`, [false, true])) {
    if (tryout.consulted.has(asked.owner)) throw new GiveUp("A second guess");
    tryout.consulted.add(asked.owner);
    throw new Thrown(unknownValue(program));
  }
  if (ts.isCallExpression(node) && isCalledForEffect(node)) {
    if (signaturesOf(program, node).length === 0) throw new GiveUp("A call without a type");
    // `invariant(found)` throws, though it is typed as `void`.
    if (values.length > 0 && isOfKind(values[0], Kind.FALSY)) throw new Refusal("A failed assertion");
    if (mayBeThereToThrow(program, node)) throw new GiveUp("A call that may be there to throw");
    const isAssertion = assertionOf(program, node)?.kinds === Kind.TRUTHY;
    for (const value of isAssertion ? [] : values) entrust(tryout, value);
    tryout.consulted.add(answerer?.owner);
  }
  // What the body has put together may be there to be filled in.
  for (const value of values) {
    const actual = peel(value);
    const isOwn = isObject(actual) && (Array.isArray(actual) || tryout.built.has(actual)) && !stateOf(value)?.onLook;
    if (isOwn && !traitsOf(actual)?.isSample) entrust(tryout, actual);
  }
  return resultByType(tryout, node, asked);
}

/** Who answers a call, if nothing that it passes can have settled the answer. */
function askedBy(
  tryout: Tryout,
  values: readonly unknown[],
  node: Invoking,
  answerer?: Answerer,
): Answerer | undefined {
  const { program } = tryout;
  if (!answerer || tryout.hasUsedAKey || values.some(mayDecideTheAnswer) || !hasPlainArguments(program, node))
    return undefined;
  // After `await rows.insert(id)`, `rows.find(id)` is no longer open. After `pool.connect()`, its `query` still is.
  if (tryout.libraryCalls.some(({ owner, label }) => owner === answerer.owner && !answerer.label.startsWith(label)))
    return undefined;
  const isComputedText = (argument: ts.Node): boolean =>
    tryout.hasUsedText && !!(typeAt(program, argument).flags & ts.TypeFlags.String);
  if (answerer.isFilled && !values.some(isCallersKey) && !node.arguments?.some(isComputedText)) return undefined;
  return { owner: answerer.owner, label: `${answerer.label}.(${String(node.pos)})` };
}

/** For an `any` or a cast, the compiler picks the first overload that fits, whatever the value. */
export function resultByType(tryout: Tryout, node: Invoking, answerer?: Answerer): Lazy {
  return isResolvedByGuess(tryout.program, node) ? unknownValue(tryout.program) : unknownAt(tryout, node, answerer);
}

export function mayChangeAnything(value: unknown): boolean {
  const actual = peel(value);
  const { code } = traitsOf(actual) ?? {};
  if (!code)
    return (
      isObject(actual) &&
      !Array.isArray(actual) &&
      Object.values(Object.getOwnPropertyDescriptors(actual)).some(
        (each) => typeof each.value === "function" && traitsOf(each.value)?.code && mayChangeAnything(each.value),
      )
    );
  return hasEffects(code);
}

/** A call of a method that only reads, as in `(row) => row.name.trim()`, is none. */
export function hasEffects(code: ts.Node): boolean {
  const mayHaveOne = (call: ts.CallExpression): boolean =>
    isCalledForEffect(call) ||
    !isAccess(call.expression) ||
    MUTATES.test(call.expression.getText()) ||
    isFieldOfThis(call.expression);
  return someNode(code, (node) => isWritten(node) || (ts.isCallExpression(node) && mayHaveOne(node)));
}

function isCallersKey(value: unknown): boolean {
  const state = stateOf(value);
  return (
    !!state?.isArgument && state.members().every(({ flags }) => flags & (ts.TypeFlags.String | ts.TypeFlags.Number))
  );
}

/** An overload for `"::1"`, or for a list that is not empty, knows what a library answers. So may another library. */
function mayDecideTheAnswer(value: unknown): boolean {
  const state = stateOf(value);
  const isNarrow = (type: ts.Type): boolean => literalOfType(type) !== undefined || tsutils.isTupleTypeReference(type);
  return !!state && (state.isArgument ? state.members().some(isNarrow) : !!state.isAnswer);
}

/** After `validate(text)` or `applyDefaults(options)`, the value may be any that passes, or a changed one. */
export function entrust(tryout: Tryout, value: unknown): void {
  const [state, actual] = [stateOf(value), peel(value)];
  if (isObject(actual) && !stateOf(actual) && typeof actual !== "function") {
    const parts = tryout.built.delete(actual) ? Object.values(Object.getOwnPropertyDescriptors(actual)) : [];
    withTraits(actual, { isForeign: true, isWritten: true, lookUp: (_, node) => unknownAt(tryout, node) });
    for (const part of parts) if (tryout.built.has(part.value as object)) entrust(tryout, part.value);
  } else if (state?.members().some((type) => !tsutils.isTypeFlagSet(type, ts.TypeFlags.Unit))) state.isVetted = true;
}

/** A flag, a fallback or one of several types may decide the answer, as in `setting(name, "dark")`. */
function hasPlainArguments(program: ts.Program, node: Invoking): boolean {
  const signature = program.getTypeChecker().getResolvedSignature(node);
  const isOneResult = !awaitedType(program, typeAt(program, node))?.isUnion();
  const isData = (value: ts.Expression): boolean => {
    const literal = unwrap(value);
    if (ts.isObjectLiteralExpression(literal))
      return literal.properties.every((each) =>
        ts.isShorthandPropertyAssignment(each)
          ? isData(each.name)
          : ts.isPropertyAssignment(each) && isData(each.initializer),
      );
    const type = typeAt(program, value);
    return tsutils.isObjectType(type)
      ? requiredNames(type).length > 0
      : tsutils.isTypeFlagSet(type, ts.TypeFlags.String | ts.TypeFlags.Number);
  };
  return (node.arguments ?? []).every((argument, index) => {
    const parameter = signature?.declaration?.parameters.at(index);
    if (!parameter || !ts.isParameter(parameter) || isOptionalParameter(parameter)) return false;
    const type = typeOfParameter(program, parameter);
    const isName = tsutils.isTypeFlagSet(type, ts.TypeFlags.String | ts.TypeFlags.Number);
    if (isUntyped(typeAt(program, unwrap(argument)))) return false;
    return isName || (isData(argument) && (isOneResult || !(type.isUnion() || isUntyped(type))));
  });
}
