import type ts from "typescript";
import { assumptionOfType } from "../../program/functions/inputs.js";
import { concreteMembers, type Described } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { ITEM, memberOf, type Place } from "../../program/types/places.js";
import {
  builtInType,
  isGeneric,
  isThenable,
  isUntyped,
  kindsOfType,
  spelledNullishKinds,
} from "../../program/types/types.js";
import { isObject, kindsOfActual, known, peel, stateOf } from "./values/lazy.js";
import { settlementOf, SteppedPromise } from "./values/promises.js";
import { traitsOf } from "./values/traits.js";

/**
 * All that a result may be taken for. It is wrong only if each of these is: `return rows.get(id)` is merely wider than
 * a promise of a row, even in a tryout where the map is empty.
 */
export function describeResult(program: ts.Program, result: unknown, place: Place): Described[] {
  if (place.length === 0) return describe(program, result);
  const isLater = stateOf(peel(result))
    ?.members()
    .every((type) => isThenable(program, type));
  const actual = isLater ? known(result) : peel(result);
  const settlement = actual instanceof SteppedPromise ? settlementOf(actual) : { isRejected: false, value: result };
  if (!settlement || settlement.isRejected) return [];
  const { value } = settlement;
  const member = memberOf(place);
  const unsettled = stateOf(peel(value));
  if (member === undefined)
    return unsettled?.members().some((type) => isThenable(program, type)) ? [] : describe(program, value);
  // Only what the call has put together itself has fields to answer for.
  if (!isObject(value) || stateOf(value) || traitsOf(value)?.lookUp) return [];
  if (member === ITEM) return Array.isArray(value) && value.length > 0 ? describe(program, value[0]) : [];
  const field = Object.getOwnPropertyDescriptor(value, member);
  return member in value && !(field && "value" in field) ? [] : describe(program, field?.value);
}

function describe(program: ts.Program, value: unknown): Described[] {
  const state = stateOf(value);
  if (!state) return describeActual(program, value);
  // The caller decides what an argument or a `T` is, so other tryouts can ask for each thing that it may be.
  const isCallers = state.isArgument ?? (state.onLook && state.members().every((type) => type.isTypeParameter()));
  if (isCallers && !state.isVetted && (!state.isArgument || state.members().length > 1)) known(value);
  const actual = state.settled ? describe(program, state.settled.value) : [];
  const isYesOrNo = Kind.isSubset(kindsOfActual(value), Kind.NULLISH | Kind.BOOLEAN);
  if (state.settled && !state.isVetted && isCallers) return actual;
  if (state.settled && state.isTested && isYesOrNo) return actual;
  const declared = state.members().map((type) => {
    const isOpen = isUntyped(type) || isGeneric(type) || kindsOfType(program, type) === Kind.NONE;
    return isOpen
      ? { kinds: Kind.ANY }
      : { ...assumptionOfType(program, type), types: spelledNullishKinds(type) ? [] : [type] };
  });
  return [...actual, ...(declared.length > 0 ? declared : [{ kinds: Kind.ANY }])];
}

function describeActual(program: ts.Program, value: unknown): Described[] {
  const kinds = kindsOfActual(value);
  if (typeof value === "string" || typeof value === "number") return [{ kinds, literals: [value] }];
  if (value instanceof SteppedPromise) return [{ kinds, types: builtInType(program, "Promise") }];
  const { type, isWritten } = traitsOf(value) ?? {};
  const types = type && concreteMembers(program, type());
  // With no type to go by, a list is still a list.
  const plain = Array.isArray(value) ? builtInType(program, "Array") : undefined;
  const own = { kinds, types: !types || types.some(isUntyped) ? plain : types, isReshaped: !!isWritten };
  // An empty list is a list of anything.
  return Array.isArray(value) && value.length === 0 ? [own, { kinds, types: builtInType(program, "Array") }] : [own];
}
