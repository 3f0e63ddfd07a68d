import ts from "typescript";
import {
  guaranteeOf,
  possibilitiesOfType,
  type Possibility,
  possibleResults,
  type Presence,
} from "../../analysis/index.js";
import { ARGUMENT_COUNT, type Inputs, LEFT_OUT } from "../../program/functions/inputs.js";
import { type Key, keysOf } from "../../program/functions/keys.js";
import { outputsOf } from "../../program/functions/outputs.js";
import type { Implementation } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { ITEM, type Place, placeId, typeAtPlace } from "../../program/types/places.js";
import { hasConditionalReturn, outerSignaturesOf } from "../../program/types/signatures.js";
import { spelledNullishKinds } from "../../program/types/types.js";
import { type Lie, lieIn } from "./lies.js";
import { type Premise, premiseOf } from "./premises.js";
import { type Claim, claimsOf } from "./promised-types.js";
import { placesOf } from "./results.js";
import { decidingKeys, type Unfounded, whyUnfounded } from "./unfounded.js";
import { addsNothing, shortListsOf, subjectsIn, writtenSignaturesOf } from "./written.js";

/** A promise of a written signature that does not hold, or is not known to. */
export type Flaw = { readonly claim: Claim } & (
  | ({ readonly is: "contradicted" } & Lie)
  | {
      readonly is: "loophole";
      readonly signature: ts.SignatureDeclaration;
      readonly key: Key;
      readonly typeParameter: ts.TypeParameterDeclaration;
    }
  | { readonly is: Unfounded | "unproved" }
);

const BY_GRAVITY: readonly Flaw["is"][] = ["loophole", "ignored", "reversed", "unproved"];

/** The worst flaw of each signature that a function shows to its callers. */
export function flawsOf(program: ts.Program, fn: Implementation, requireProof: boolean): Flaw[] {
  if (fn.asteriskToken) return [];
  return writtenSignaturesOf(program, fn).flatMap((written): Flaw | [] => {
    if (addsNothing(program, fn, written)) return [];
    const premises = written.parameterLists.map((list) => premiseOf(program, fn, written, list));
    const places = placesOf(program, fn, written);
    const claimsFor = (some: readonly Premise[], at: readonly Place[]): Claim[] =>
      at
        .flatMap((place) => some.flatMap((each) => claimsOf(each, place)))
        .filter(({ deciders }) => written.node !== fn || deciders.length > 0);
    const claims = claimsFor(premises, places);
    const shorter = written.parameterLists.flatMap(shortListsOf).map((list) => premiseOf(program, fn, written, list));
    const lie = lieIn(
      [...claims, ...claimsFor(shorter, places), ...claimsFor([...premises, ...shorter], [[ITEM]])],
      "own",
    );
    if (lie) return { is: "contradicted", ...lie };
    // No proof is asked for each entry of `Formats[As]`.
    const isIndexed =
      !ts.isJSDocSignature(written.node) &&
      !hasConditionalReturn(program, written.node) &&
      claims.some(({ deciders }) => deciders.length > 0);
    const stated = isIndexed ? places.flatMap((place) => premises.map((each) => claimAsWritten(each, place))) : claims;
    const flaws = stated.flatMap((claim) => flawOfPresence(claim, stated, requireProof) ?? []);
    return BY_GRAVITY.flatMap((is) => flaws.filter((flaw) => flaw.is === is))[0] ?? [];
  });
}

function claimAsWritten(premise: Premise, place: Place): Claim {
  const { program, written } = premise;
  const checker = program.getTypeChecker();
  const type = typeAtPlace(program, checker.getTypeFromTypeNode(written.result), place);
  return { premise, place, types: [type ?? checker.getAnyType()], deciders: [] };
}

/** A claim that an output is present, or absent, for some state of a key is also held to what can be proved. */
function flawOfPresence(claim: Claim, siblings: readonly Claim[], requireProof: boolean): Flaw | undefined {
  const { program, fn, written } = claim.premise;
  const signature = [fn, ...outerSignaturesOf(program, fn)].find((each) => each === written.node);
  const promised = presenceIn(claim);
  if (!signature || !promised || !isOutput(claim, siblings)) return undefined;
  const isConditional = hasConditionalReturn(program, signature);
  if (isConditional ? claim.deciders.length === 0 : signature === fn) return undefined;
  // An assumed type answers tests as some call would, and a proof is about all.
  const assumed = [...claim.premise.inputs].filter(([slot]) => slot !== ARGUMENT_COUNT);
  const inputs: Inputs = new Map(assumed.map(([slot, { kinds, literals }]) => [slot, { kinds, literals }]));
  const holds = (given: Inputs): boolean =>
    possibleResults(program, fn, given, claim.place).every((each) => isAsPromised(program, promised, each));

  const loophole = promised.is === "present" ? loopholeIn(claim) : undefined;
  if (loophole && !holds(new Map(inputs).set(loophole.key.slot, LEFT_OUT)))
    return { is: "loophole", claim, signature, ...loophole };
  if (decidingKeys(claim.premise).length === 0) return undefined;
  const unfounded = promised.is === "present" && !isConditional ? whyUnfounded(claim, inputs) : undefined;
  return (unfounded ?? requireProof) && !holds(inputs) ? { is: unfounded ?? "unproved", claim } : undefined;
}

export function presenceIn({ premise, types }: Claim): Presence | undefined {
  return guaranteeOf(types.flatMap((type) => possibilitiesOfType(premise.program, type)));
}

/** A place counts if some signature, or some branch, lets it be nullish. */
function isOutput({ premise: { program, fn }, place }: Claim, siblings: readonly Claim[]): boolean {
  const isHere = (other: Place): boolean => placeId(other) === placeId(place);
  return (
    siblings.some(
      (other) => isHere(other.place) && other.deciders.length > 0 && other.types.some(spelledNullishKinds),
    ) ||
    [...outerSignaturesOf(program, fn), fn].some((signature) =>
      outputsOf(program, signature).some((output) => isHere(output.place)),
    )
  );
}

/** With `b?: B`, the branch for `B extends Moment` is also taken for a `Moment | undefined`. */
function loopholeIn({
  premise,
  deciders,
}: Claim): { key: Key; typeParameter: ts.TypeParameterDeclaration } | undefined {
  const { program, fn, written, inputs } = premise;
  for (const decider of deciders) {
    const subject = subjectsIn(program, written).get(decider);
    const key = keysOf(program, fn).find(({ slot }) => slot === subject?.slot);
    const typeParameter = decider.getSymbol()?.declarations?.find(ts.isTypeParameterDeclaration);
    if (!subject || subject.isRest || !key || !typeParameter) continue;

    const stripsUndefined = key.property
      ? subject.isOptional && !key.isFlag
      : subject.isOptional || Kind.overlaps(subject.beside, Kind.UNDEFINED);
    if (stripsUndefined && Kind.overlaps(inputs.get(key.slot)?.kinds ?? Kind.ANY, Kind.NON_NULLISH))
      return { key, typeParameter };
  }
  return undefined;
}

function isAsPromised(program: ts.Program, promised: Presence, { kinds, generic }: Possibility): boolean {
  if (promised.is === "absent") return Kind.isSubset(kinds, promised.kinds);
  const nameOf = (type: ts.Type): string => program.getTypeChecker().typeToString(type);
  return (
    !Kind.overlaps(kinds, Kind.NULLISH) ||
    (!!generic && promised.generics.some((each) => nameOf(each) === nameOf(generic)))
  );
}
