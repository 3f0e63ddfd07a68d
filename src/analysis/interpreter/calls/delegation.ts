import ts from "typescript";
import { continuationOf, memoCallbackOf } from "../../../program/functions/callbacks.js";
import { implementationCalledBy, implementationNamedBy, mayRunAnOverride } from "../../../program/functions/callees.js";
import { isFromDefaultLibrary, symbolAt } from "../../../program/symbols/references.js";
import {
  type Implementation,
  isAmbient,
  isFunctionValue,
  isLogical,
  outermostWrapper,
  skipParentheses,
  unwrap,
  valueParameters,
} from "../../../program/syntax/nodes.js";
import { comesFromIndexRead } from "../../../program/types/index-reads.js";
import { instantiationAt } from "../../../program/types/instantiation.js";
import * as Kind from "../../../program/types/kinds.js";
import {
  hasConditionalReturn,
  outerSignaturesOf,
  returnsPromise,
  signaturesOf,
} from "../../../program/types/signatures.js";
import { awaitedType, isUntyped, kindsOfType, typeAt, typeOfProperty } from "../../../program/types/types.js";
import { reachesAWrite } from "../../../program/writes/object-flow.js";
import { mayBeWritten } from "../../../program/writes/writes.js";
import { assuming, type Inputs, type Slot, slotOf, UNDISTURBED } from "../../inputs.js";
import { isMode, keysOf } from "../../keys.js";
import { type Place, typeAtPlace } from "../../outputs.js";
import {
  ANYTHING,
  assumptionOf,
  kindsAmong,
  mayBeNullish,
  type Possibilities,
  possibilitiesOfType,
  type Possibility,
  withKinds,
} from "../../possibilities.js";
import type { Frame } from "../frame.js";
import { readProperty, sitesOf } from "../memory/objects.js";
import { ANY_PROPERTY } from "../memory/state.js";
import { awaited, type Call, type Declared, isRelevant, kindsOf, plain, type Value } from "../memory/values.js";
import { declaredMember, possibilitiesOfDeclaration, resolve } from "../resolution.js";
import { capturedInputs } from "./captures.js";

/** What a call yields at a place: by its declared type where that settles it, and by the callee's body otherwise. */
export function resolveCall(
  frame: Frame,
  call: Call,
  place: Place,
  atRead?: Declared,
  needsBody = false,
): Possibilities {
  let byType: Possibilities | undefined;
  const declared = (): Possibilities => (byType ??= declaredResults(frame, call, place, atRead));
  const named = implementationNamedBy(frame.program, call.node);
  if (named?.type && !needsBody && !hasUncheckedSignature(frame, named)) {
    // `find(id): Item | undefined` gives every caller the same answer, and its author has written that down.
    const isUnaffected = place.member === undefined && named.parameters.length === 0 && call.captured.size === 0;
    if (isUnaffected || isSettled(declared())) return declared();
  }
  const isSupposed = frame.inputs.has(UNDISTURBED) && named && !mayRunAnOverride(frame.program, call.node, named);
  const direct = isSupposed ? named : implementationCalledBy(frame.program, call.node);
  const callee =
    direct ?? (place.awaited ? promiseContinuation(frame, call.node) : undefined) ?? memoizedBy(frame, call, place);
  if (!callee) return declared();

  const inputs = inputsOfCall(frame, call, callee);
  return frame.summarize(callee, inputs, place, frame.nesting).flatMap((possibility) => {
    const passed = possibility.input === undefined ? undefined : passedValue(frame, call, callee, possibility.input);
    if (passed) return withKinds(resolve(frame, passed), possibility.kinds).map((own) => ({ ...own, fresh: false }));
    const own: Possibility = { kinds: possibility.kinds, byIndex: possibility.byIndex, fresh: possibility.fresh };
    if (!Kind.overlaps(own.kinds, Kind.NULLISH) || possibility.origin || own.byIndex) return [own];
    // An inferred return type knows no more than the body does, and it believes the body's assertions.
    if (!callee.type && !possibility.generic) return [own];
    const instance = direct && possibility.generic && instantiationAt(frame.program, call.node, possibility.generic);
    if (!instance || hasUntrustedArgument(frame, call)) return withKinds(declared(), own.kinds);
    const isSettledValue = place.awaited && place.member === undefined;
    return withKinds(
      possibilitiesOfType(frame.program, isSettledValue ? awaitedType(frame.program, instance) : instance),
      own.kinds,
    );
  });
}

export function inputsOfCall(frame: Frame, call: Call, callee: Implementation): Inputs {
  const supposed = [...frame.inputs].filter(([slot]) => slot === UNDISTURBED);
  return new Map([...supposed, ...capturedInputs(frame, call, callee), ...argumentInputs(frame, call, callee)]);
}

/** The callback of React's `useMemo`. Its result is shared between renders, so a property must not be written. */
function memoizedBy({ program }: Frame, { node }: Call, { member }: Place): Implementation | undefined {
  const callback = memoCallbackOf(node);
  if (!callback || !signaturesOf(program, node).every(({ declaration }) => declaration && isAmbient(declaration)))
    return undefined;
  if (member === undefined) return callback;
  return reachesAWrite(program, node, member) || mayBeWritten(program, typeAt(program, node), member)
    ? undefined
    : callback;
}

function isSettled(possibilities: Possibilities): boolean {
  const isDeferred = ({ generic }: Possibility): boolean => !!generic && !!(generic.flags & ts.TypeFlags.Conditional);
  return (
    !possibilities.some(mayBeNullish) && !possibilities.some(isDeferred) && kindsAmong(possibilities) !== Kind.BOOLEAN
  );
}

function promiseContinuation({ program }: Frame, call: ts.CallExpression): Implementation | undefined {
  const callback = continuationOf(call);
  const isNative =
    callback &&
    ts.isPropertyAccessExpression(call.expression) &&
    isFromDefaultLibrary(program, symbolAt(program, call.expression.name));
  return isNative && !callback.asteriskToken ? callback : undefined;
}

/** The compiler does not check an overload or a conditional type against the body, so the body comes first. */
function hasUncheckedSignature({ program }: Frame, callee: Implementation): boolean {
  return hasConditionalReturn(program, callee) || outerSignaturesOf(program, callee).length > 0;
}

function declaredResults(frame: Frame, call: Call, place: Place, atRead: Declared | undefined): Possibilities {
  const { program } = frame;
  // A cast of the callee proves no more than a cast of its result would.
  if (ts.isAssertionExpression(skipParentheses(call.node.expression))) return ANYTHING;
  const signatures = signaturesOf(program, call.node);
  const dependsOnArguments = signatures.length > 1 || !!signatures[0]?.typeParameters;
  if (dependsOnArguments) {
    const results = signatures.map((signature) => typeAtPlace(program, signature.getReturnType(), place));
    const isAlwaysObject = results.every((type) => type && type.flags & ts.TypeFlags.Object);
    if (isAlwaysObject || hasUntrustedArgument(frame, call))
      return results.map((type) => ({ kinds: type ? kindsOfType(program, type) : Kind.ANY }));
  }
  const isMissable = place.member === undefined && comesFromIndexRead(program, call.node);
  if (isMissable && (place.awaited || !returnsPromise(program, call.node))) return ANYTHING;
  if (atRead?.node) return possibilitiesOfDeclaration(program, atRead.declaration());
  // The type of an optional call includes the `undefined` of a stopped chain, which is another path.
  const result = ts.isOptionalChain(call.node) ? chainResult(frame, call.node, signatures) : typeAt(program, call.node);
  return result ? possibilitiesOfType(program, typeAtPlace(program, result, place)) : ANYTHING;
}

function chainResult(
  { program }: Frame,
  call: ts.CallExpression,
  signatures: readonly ts.Signature[],
): ts.Type | undefined {
  const [only, ...others] = signatures;
  if (only && others.length === 0 && !only.typeParameters) return only.getReturnType();
  const neverNullish = signatures.every(
    (signature) => !Kind.overlaps(kindsOfType(program, signature.getReturnType()), Kind.NULLISH),
  );
  return neverNullish ? typeAt(program, call).getNonNullableType() : typeAt(program, call);
}

/** An argument that may be nullish against its type picks the wrong overload or type argument. */
function hasUntrustedArgument(frame: Frame, call: Call): boolean {
  return call.node.arguments.some((argument, index) => {
    if (ts.isSpreadElement(argument)) return false;
    if (isFunctionValue(argument)) return comesFromIndexRead(frame.program, argument);
    const value = call.arguments[index];
    const type = typeAt(frame.program, argument);
    if (isUntyped(type)) return true;
    // `identity(value as string)` is a string only if the value is.
    const isCast = ts.isAssertionExpression(skipParentheses(argument));
    if (isCast && value && !Kind.isSubset(kindsAmong(resolve(frame, value)), kindsOfType(frame.program, type)))
      return true;
    return !!value && (defiesType(frame, value, type) || holdsUntrustedProperty(frame, call, value, type));
  });
}

function defiesType(frame: Frame, value: Value, type: ts.Type): boolean {
  return !Kind.overlaps(kindsOfType(frame.program, type), Kind.NULLISH) && resolve(frame, value).some(mayBeNullish);
}

function holdsUntrustedProperty(frame: Frame, call: Call, value: Value, type: ts.Type): boolean {
  return [...sitesOf(value)].some((site) => {
    const written = site?.tag === "built" ? call.objects.get(site)?.written : undefined;
    return [...(written ?? [])].some(([name, property]) => {
      const declared = typeOfProperty(frame.program, type, name);
      return declared && defiesType(frame, property, declared);
    });
  });
}

/** The value that a call gives to a slot of its callee, unless a spread hides it or it may change meanwhile. */
export function passedValue(frame: Frame, call: Call, callee: Implementation, slot: Slot): Value | undefined {
  const dot = slot.indexOf(".");
  const index = Number(dot < 0 ? slot : slot.slice(0, dot));
  if (call.promise && callee === continuationOf(call.node))
    return slot === slotOf(0) ? awaited(call.promise) : undefined;
  if (call.node.arguments.slice(0, index + 1).some(ts.isSpreadElement)) return undefined;
  const argument = call.arguments[index] ?? plain(Kind.UNDEFINED);
  if (dot < 0) return argument;
  if (mayOutliveCall(frame.program, call.node, index)) return undefined;
  const name = slot.slice(dot + 1);
  return readProperty(call, argument, name, (owner) => declaredMember(frame, owner, name));
}

/** Whether a callee that returns a promise may read an object after the caller has gone on to change it. */
function mayOutliveCall(program: ts.Program, call: ts.CallExpression, index: number): boolean {
  const argument = call.arguments[index];
  if (!argument || ts.isObjectLiteralExpression(unwrap(argument)) || !returnsPromise(program, call)) return false;
  let { parent } = outermostWrapper(call);
  while (ts.isConditionalExpression(parent) || isLogical(parent)) parent = outermostWrapper(parent).parent;
  const isLastStep =
    ts.isArrowFunction(parent) ||
    (ts.isReturnStatement(parent) &&
      !ts.findAncestor(parent, (node) => ts.isTryStatement(node) && !!node.finallyBlock));
  return !isLastStep && !ts.isAwaitExpression(parent);
}

function argumentInputs(frame: Frame, call: Call, callee: Implementation): Inputs {
  const keys = keysOf(frame.program, callee);
  let inputs: Inputs = new Map();
  const assume = (slot: Slot, value: Value): void => {
    const { kinds, literals } = assumptionOf(resolve(frame, value));
    // Each literal is a run of its own, which `log("any text")` is not worth.
    const isWorthARun = isRelevant(value) || keys.some((key) => key.slot === slot && isMode(key));
    inputs = assuming(inputs, slot, { kinds, literals: isWorthARun ? literals : undefined });
  };
  valueParameters(callee).forEach((parameter, index) => {
    const argument = parameter.dotDotDotToken ? undefined : passedValue(frame, call, callee, slotOf(index));
    if (!argument) return;
    const own = keys.filter((key) => key.index === index);
    const isKnown = !parameter.type || kindsOf(argument) !== Kind.ANY || isRelevant(argument);
    if (own.some((key) => !key.property) || isKnown) assume(slotOf(index), argument);

    const isBuilt = [...sitesOf(argument)].some((site) => site?.tag === "built");
    for (const { slot } of own.filter((key) => key.property)) {
      const option = passedValue(frame, call, callee, slot);
      if (option?.size && (isBuilt || kindsOf(option) !== ANY_PROPERTY || isRelevant(option))) assume(slot, option);
    }
  });
  return inputs;
}
