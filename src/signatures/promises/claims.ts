import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import {
  guaranteeOf,
  isSpelledPromise,
  mayBeAbsent,
  mayBuild,
  outputsOf,
  outputsOfType,
  type Place,
  placeId,
  possibilitiesOfType,
  type Presence,
  typeAtPlace,
} from "../../analysis/index.js";
import { isPlainObjectType } from "../../program/functions/options.js";
import type { Implementation } from "../../program/syntax/nodes.js";
import { cannotHoldAnOutput } from "../../program/syntax/return-values.js";
import { hasConditionalReturn } from "../../program/types/signatures.js";
import { returnTypeOf } from "../../program/types/types.js";
import { branchesOf } from "./branches.js";
import { type Premise, premiseOf } from "./premises.js";

/** A written signature's promise that, for some arguments, a place is present or absent. */
export interface Claim extends Premise {
  readonly place: Place;
  readonly promised: Presence;
  /** Set for a property that another signature does not have at all. Only a contradiction of it is reported. */
  readonly isExtra?: boolean;
}

/** The promises of one of `signatures`. A place counts if some signature lets it be nullish. */
export function claimsOf(
  program: ts.Program,
  fn: Implementation,
  signature: ts.SignatureDeclaration,
  signatures: readonly ts.SignatureDeclaration[],
): Claim[] {
  const result = returnTypeOf(program, signature);
  if (!result || !signature.type || tsutils.isIntrinsicVoidType(result)) return [];
  // Inferring the body's type checks much of it, so that waits until the body spells out something to add.
  const addsAShape =
    !!fn.type ||
    (!cannotHoldAnOutput(program, signature.type) && mayBuild(program, fn)) ||
    mayBeAbsent(program, fn, undefined);
  const shapes = addsAShape ? [fn, ...signatures] : signatures;
  const outputs = shapes.flatMap((each) => outputsOf(program, each));
  let premise: Premise | undefined;
  const ownPremise = (): Premise => (premise ??= premiseOf(program, fn, signature));
  const claimAt = (given: Premise | undefined, place: Place, types: readonly (ts.Type | undefined)[]): Claim[] => {
    const promised = guaranteeOf(types.flatMap((type) => possibilitiesOfType(program, type)));
    return promised ? [{ ...(given ?? ownPremise()), place, promised }] : [];
  };
  if (!hasConditionalReturn(program, signature)) {
    const claimsAt = (places: readonly Place[]): Claim[] =>
      places.flatMap((place) => claimAt(undefined, place, [typeAtPlace(program, result, place)]));
    const extras = extraPropertiesOf(program, result, shapes).filter(
      (place) =>
        !outputs.some((output) => placeId(output) === placeId(place)) && mayBeAbsent(program, fn, place.member),
    );
    return [...claimsAt(distinct(outputs)), ...claimsAt(extras).map((claim) => ({ ...claim, isExtra: true }))];
  }

  const branches = branchesOf(program, fn, signature, ownPremise());
  const places = distinct([...outputs, ...branches.flatMap(({ at, type }) => nullablePlacesIn(program, type, at))]);
  return branches.flatMap(({ at, type, beside, premise: given }) =>
    places.flatMap((place) => {
      if (at.member !== undefined)
        return placeId(place) === placeId(at) ? claimAt(given, place, [type, ...beside]) : [];
      return at.awaited && !place.awaited
        ? []
        : claimAt(
            given,
            place,
            [type, ...beside].map((each) => typeAtPlace(program, each, place)),
          );
    }),
  );
}

/** `size`, where one overload returns `{ id, size }` and another, or the body, `{ id }`. */
function extraPropertiesOf(
  program: ts.Program,
  result: ts.Type,
  signatures: readonly ts.SignatureDeclaration[],
): Place[] {
  const awaited = isSpelledPromise(program, result);
  const whole = typeAtPlace(program, result, { awaited });
  if (!whole || !isPlainObjectType(program, whole)) return [];
  const others = signatures.flatMap((each) => returnTypeOf(program, each) ?? []);
  return whole
    .getProperties()
    .map(({ name }) => ({ awaited, member: name }))
    .filter((place) => !place.member.startsWith("__@") && others.some((other) => !typeAtPlace(program, other, place)));
}

function nullablePlacesIn(program: ts.Program, type: ts.Type, at: Place): Place[] {
  const outputs = outputsOfType(program, type);
  if (at.member === undefined)
    return outputs.map(({ awaited, member }) => ({ awaited: awaited || at.awaited, member }));
  return outputs.some(({ awaited, member }) => !awaited && member === undefined) ? [at] : [];
}

function distinct(places: readonly Place[]): Place[] {
  return [...new Map(places.map((place) => [placeId(place), place])).values()];
}
