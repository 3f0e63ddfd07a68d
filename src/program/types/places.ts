import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { isCast } from "../syntax/nodes.js";
import * as Kind from "./kinds.js";
import {
  awaitedType,
  constraintOf,
  isUntyped,
  kindsOfType,
  spelledNullishKinds,
  typeAt,
  typeOfProperty,
} from "./types.js";

/** The name of a property, the index of an element, or one of those below. */
export type Step = string;

/** Any element of an array or a set, or any entry of a map. */
export const ITEM: Step = "\0item";

/** What a promise settles to. It only ever ends a place, since every other step looks through a promise by itself. */
export const AWAITED: Step = "\0awaited";

/** What a call gives to its callbacks. The index of the callback follows, and then that of its parameter. */
export const HANDED: Step = "\0handed";

/** The arguments of a call within a function. The position at which the call ends follows. */
export const PASSED: Step = "\0passed";

/** What a function returns when it is called. */
export const RETURNED: Step = "\0returned";

/** The way from a value to a part of it: `["meta", "total"]`, or `[ITEM, "author"]`. The empty one is the whole value. */
export type Place = readonly Step[];

export function stepInto(place: Place, ...steps: Step[]): Place {
  return steps.length > 0 ? [...withoutAwait(place), ...steps] : place;
}

export function withoutAwait(place: Place): Place {
  return place.at(-1) === AWAITED ? place.slice(0, -1) : place;
}

/** The property or element that a place ends in, unless it is the whole value. */
export function memberOf(place: Place): Step | undefined {
  return withoutAwait(place).at(-1);
}

const LAST_DIGIT = "9".charCodeAt(0);

export function isIndex(step: Step): boolean {
  return step.charCodeAt(0) <= LAST_DIGIT && /^\d+$/.test(step);
}

export function isElement(step: Step): boolean {
  return step === ITEM || isIndex(step);
}

export function placeId(place: Place): string {
  return place.join("\n");
}

export function typeAtPlace(program: ts.Program, whole: ts.Type, place: Place): ts.Type | undefined {
  return place.reduce<ts.Type | undefined>((owner, step) => {
    const settled = owner && awaitedType(program, owner);
    if (!settled || step === AWAITED) return settled;
    return step === ITEM ? typeOfItems(program, settled) : typeOfProperty(program, settled, step);
  }, whole);
}

export function typeOfItems(program: ts.Program, collection: ts.Type): ts.Type | undefined {
  const type = constraintOf(program, collection).getNonNullableType();
  const isSet = tsutils.isTypeReference(type) && /^(?:Readonly)?Set$/.test(type.getSymbol()?.name ?? "");
  return isSet ? program.getTypeChecker().getTypeArguments(type)[0] : type.getNumberIndexType();
}

/** Whether an assertion claims that a place in its operand is there. A cast to a nullable type does not. */
export function claimsPresence(program: ts.Program, assertion: ts.Node, place: Place = []): boolean {
  if (!isCast(assertion)) return true;
  const target = typeAtPlace(program, typeAt(program, assertion), place);
  return (
    !!target &&
    !isUntyped(target) &&
    spelledNullishKinds(target) === Kind.NONE &&
    kindsOfType(program, target) !== Kind.NONE
  );
}
