import type ts from "typescript";
import { guaranteeOf, type Guarantee } from "../../analysis/guarantees.js";
import { outputsOf, outputsOfType, placeId, typeAtPlace, type Place } from "../../analysis/outputs.js";
import { hasConditionalReturn } from "../../analysis/program/signatures.js";
import type { Implementation } from "../../analysis/program/syntax.js";
import { returnTypeOf } from "../../analysis/program/types.js";
import { possibilitiesOfType } from "../../analysis/possibilities.js";
import { branchesOf } from "./branches.js";
import { premiseOf, type Premise } from "./premises.js";

/** A written signature's promise that, for some arguments, a place is present or absent. */
export interface Claim extends Premise {
  readonly place: Place;
  readonly promised: Guarantee;
}

/** The promises of one of `signatures`. A place counts if some signature lets it be nullish. */
export function claimsOf(
  program: ts.Program,
  fn: Implementation,
  signature: ts.SignatureDeclaration,
  signatures: readonly ts.SignatureDeclaration[],
): Claim[] {
  const premise = premiseOf(program, fn, signature);
  const result = returnTypeOf(program, signature);
  if (!result || !signature.type) return [];
  const outputs = [fn, ...signatures].flatMap((each) => outputsOf(program, each));
  const claimAt = (given: Premise, place: Place, types: readonly (ts.Type | undefined)[]): Claim[] => {
    const promised = guaranteeOf(types.flatMap((type) => possibilitiesOfType(program, type)));
    return promised ? [{ ...given, place, promised }] : [];
  };
  if (!hasConditionalReturn(program, signature)) {
    return distinct(outputs).flatMap((place) => claimAt(premise, place, [typeAtPlace(program, result, place)]));
  }

  const branches = branchesOf(program, fn, signature, premise);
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

function nullablePlacesIn(program: ts.Program, type: ts.Type, at: Place): Place[] {
  const outputs = outputsOfType(program, type);
  if (at.member === undefined)
    return outputs.map(({ awaited, member }) => ({ awaited: awaited || at.awaited, member }));
  return outputs.some(({ awaited, member }) => !awaited && member === undefined) ? [at] : [];
}

function distinct(places: readonly Place[]): Place[] {
  return [...new Map(places.map((place) => [placeId(place), place])).values()];
}
