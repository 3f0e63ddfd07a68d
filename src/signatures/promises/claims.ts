import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import {
  guaranteeOf,
  isSpelledPromise,
  outputsOf,
  outputsOfType,
  possibilitiesOfType,
  type Presence,
} from "../../analysis/index.js";
import { isPlainObjectType } from "../../program/functions/options.js";
import type { Implementation } from "../../program/syntax/nodes.js";
import { AWAITED, memberOf, type Place, placeId, stepInto, typeAtPlace } from "../../program/types/places.js";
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
  const shapes = [fn, ...signatures];
  const outputs = shapes.flatMap((each) => outputsOf(program, each)).map(({ place }) => place);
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
      (place) => !outputs.some((output) => placeId(output) === placeId(place)),
    );
    return [...claimsAt(distinct(outputs)), ...claimsAt(extras).map((claim) => ({ ...claim, isExtra: true }))];
  }

  const branches = branchesOf(program, fn, signature, ownPremise());
  const places = distinct([...outputs, ...branches.flatMap(({ at, type }) => nullablePlacesIn(program, type, at))]);
  return branches.flatMap(({ at, type, beside, premise: given }) =>
    places.flatMap((place) => {
      if (memberOf(at) !== undefined)
        return placeId(place) === placeId(at) ? claimAt(given, place, [type, ...beside]) : [];
      return at.length > 0 && place.length === 0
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
  const whole = typeAtPlace(program, result, isSpelledPromise(program, result) ? [AWAITED] : []);
  if (!whole || !isPlainObjectType(program, whole)) return [];
  const others = signatures.flatMap((each) => returnTypeOf(program, each) ?? []);
  return whole
    .getProperties()
    .map(({ name }) => [name])
    .filter((place) => !place[0]?.startsWith("__@") && others.some((other) => !typeAtPlace(program, other, place)));
}

function nullablePlacesIn(program: ts.Program, type: ts.Type, at: Place): Place[] {
  const outputs = outputsOfType(program, type);
  if (memberOf(at) === undefined) return outputs.map(({ place }) => stepInto(at, ...place));
  return outputs.some(({ place }) => place.length === 0) ? [at] : [];
}

function distinct(places: readonly Place[]): Place[] {
  return [...new Map(places.map((place) => [placeId(place), place])).values()];
}
