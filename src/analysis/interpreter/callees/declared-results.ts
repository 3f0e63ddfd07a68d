import ts from "typescript";
import { slotOf } from "../../../program/functions/inputs.js";
import { builtInCalled } from "../../../program/symbols/references.js";
import {
  isAssertion,
  isCast,
  isFunctionValue,
  isSuperCall,
  skipParentheses,
  someNode,
} from "../../../program/syntax/nodes.js";
import { comesFromIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { memberOf, type Place, typeAtPlace } from "../../../program/types/places.js";
import { returnsPromise, signaturesOf } from "../../../program/types/signatures.js";
import { isUntyped, kindsOfType, typeAt, typeOfProperty } from "../../../program/types/types.js";
import { ANYTHING, kindsAmong, mayBeNullish, type Possibilities, possibilitiesOfType } from "../../possibilities.js";
import type { Frame } from "../frame.js";
import { describeAccess } from "../memory/declarations.js";
import { sitesOf } from "../memory/objects.js";
import type { Call, Declared, Value } from "../memory/values.js";
import { possibilitiesOfDeclaration, resolve } from "../resolution.js";

/** What the signatures of a call say of a place in its result. `atRead` is its type where the body reads it. */
export function declaredResults(frame: Frame, call: Call, place: Place, atRead: Declared | undefined): Possibilities {
  const { program } = frame;
  const { node } = call;
  if (ts.isPropertyAccessExpression(node) && place.length === 0)
    return possibilitiesOfDeclaration(program, describeAccess(program, node));
  if (!ts.isCallExpression(node) || isSuperCall(node))
    return atRead ? possibilitiesOfDeclaration(program, atRead.declaration()) : ANYTHING;
  // A cast of the callee proves no more than a cast of its result would.
  if (isCast(skipParentheses(node.expression))) return ANYTHING;
  // The library types `JSON.stringify(undefined)` as a string.
  const value = builtInCalled(program, node, ["JSON.stringify"]) ? call.operands.values.get(slotOf(0)) : undefined;
  if (value && kindsAmong(resolve(frame, value)) === Kind.UNDEFINED) return [{ kinds: Kind.UNDEFINED }];
  const signatures = signaturesOf(program, node);
  const dependsOnArguments = signatures.length > 1 || !!signatures[0]?.typeParameters;
  if (dependsOnArguments) {
    const results = signatures.map((signature) => typeAtPlace(program, signature.getReturnType(), place));
    const isAlwaysObject = results.every((type) => type && type.flags & ts.TypeFlags.Object);
    if (isAlwaysObject || hasUntrustedArgument(frame, call))
      return results.map((type) => ({ kinds: type ? kindsOfType(program, type) : Kind.ANY }));
  }
  const isMissable = memberOf(place) === undefined && comesFromIndexRead(program, node);
  if (isMissable && (place.length > 0 || !returnsPromise(program, node))) return ANYTHING;
  if (atRead && (atRead.node ?? place.length > 1)) return possibilitiesOfDeclaration(program, atRead.declaration());
  // The type of an optional call includes the `undefined` of a stopped chain, which is another path.
  const result = ts.isOptionalChain(node) ? chainResult(frame, node, signatures) : typeAt(program, node);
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
export function hasUntrustedArgument(frame: Frame, call: Call): boolean {
  return !!call.node.arguments?.some((argument, index) => {
    if (ts.isSpreadElement(argument)) return false;
    if (isFunctionValue(argument)) return comesFromIndexRead(frame.program, argument);
    const value = call.operands.values.get(slotOf(index));
    const type = typeAt(frame.program, argument);
    if (isUntyped(type)) return true;
    // `identity(value as string)` is a string only if the value is.
    if (someNode(argument, (node) => isCast(node) && isAssertion(node))) return true;
    return !!value && (defiesType(frame, value, type) || holdsUntrustedProperty(frame, call, value, type));
  });
}

function defiesType(frame: Frame, value: Value, type: ts.Type): boolean {
  return !Kind.overlaps(kindsOfType(frame.program, type), Kind.NULLISH) && resolve(frame, value).some(mayBeNullish);
}

function holdsUntrustedProperty(frame: Frame, call: Call, value: Value, type: ts.Type): boolean {
  return [...sitesOf(value)].some((site) => {
    const written = site?.tag === "built" ? call.operands.objects.get(site)?.written : undefined;
    return [...(written ?? [])].some(([name, property]) => {
      const declared = typeOfProperty(frame.program, type, name);
      return declared && defiesType(frame, property, declared);
    });
  });
}
