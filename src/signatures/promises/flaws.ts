import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { cannotHoldAKey, keysOf, type Inputs, type Key } from "../../analysis/keys.js";
import * as Kind from "../../analysis/kinds.js";
import { cannotReturnAnOutput, cannotHoldAnOutput } from "../../analysis/program/return-values.js";
import { hasConditionalReturn, outerSignaturesOf } from "../../analysis/program/signatures.js";
import { valueParameters, type Implementation } from "../../analysis/program/syntax.js";
import { typeOfParameter } from "../../analysis/program/types.js";
import type { Possibility, Possibilities } from "../../analysis/possibilities.js";
import { possibleResults } from "../../analysis/summaries.js";
import { claimsOf, type Claim } from "./claims.js";
import { isCertainlyReached } from "./reachability.js";

/** A promise of a written signature that does not hold, or is not known to. */
export type Flaw = { readonly signature: ts.SignatureDeclaration; readonly claim: Claim } & (
  | { readonly is: "contradicted"; readonly by: Possibility & { readonly origin: ts.Node } }
  | { readonly is: "loophole"; readonly key: Key; readonly typeParameter: ts.TypeParameterDeclaration }
  | { readonly is: "unproved" }
);

/** The worst flaw of each signature that a function shows to its callers. */
export function flawsOf(program: ts.Program, fn: Implementation, requireProof: boolean): Flaw[] {
  if (fn.asteriskToken || fn.parameters.every(cannotHoldAKey)) return [];
  const outer = outerSignaturesOf(program, fn);
  const signatures = outer.length > 0 || !hasConditionalReturn(program, fn) ? outer : [fn];
  const hasNoOutput = ({ type }: ts.SignatureDeclaration): boolean =>
    type ? cannotHoldAnOutput(program, type) : cannotReturnAnOutput(program, fn);
  if (signatures.length === 0 || [...signatures, fn].every(hasNoOutput) || keysOf(program, fn).length === 0) return [];

  return signatures.flatMap((signature) => {
    const claims = claimsOf(program, fn, signature, signatures);
    const flaws = claims.flatMap((claim) => flawOf(program, fn, signature, claim) ?? []);
    const worst = (is: Flaw["is"]): Flaw | undefined => flaws.find((flaw) => flaw.is === is);
    return worst("contradicted") ?? worst("loophole") ?? (requireProof ? worst("unproved") : undefined) ?? [];
  });
}

function flawOf(
  program: ts.Program,
  fn: Implementation,
  signature: ts.SignatureDeclaration,
  claim: Claim,
): Flaw | undefined {
  const read = (inputs: Inputs): Possibilities => possibleResults(program, fn, inputs, claim.place);
  const keeps = (possibilities: Possibilities): boolean =>
    possibilities.every((possibility) => isAsPromised(program, claim, possibility));
  const { loophole } = claim;
  const inputs = intendedInputs(program, fn, signature, claim);
  if ([...inputs.values()].includes(Kind.NONE) && !loophole) return undefined;

  const isProved = keeps(read(inputs));
  for (const variant of isProved || !read(inputs).some(({ origin, input }) => origin ?? input)
    ? []
    : variantsOf(program, fn, inputs)) {
    const possibilities = read(variant);
    const broken = possibilities.filter((possibility) => isOpposite(claim, possibility));
    const isAlways = broken.length === possibilities.length;
    const by = broken.find(
      ({ origin }) =>
        origin &&
        (isAlways ? variant === inputs || claim.isExact : claim.isExact) &&
        isCertainlyReached(program, fn, variant, origin, isAlways),
    );
    if (by?.origin) return { is: "contradicted", signature, claim, by: { ...by, origin: by.origin } };
  }
  const isForGivenKey = loophole && Kind.overlaps(claim.inputs.get(loophole.key.slot) ?? Kind.ANY, Kind.NON_NULLISH);
  if (
    isForGivenKey &&
    claim.promised.is === "present" &&
    !keeps(read(new Map(inputs).set(loophole.key.slot, Kind.UNDEFINED)))
  ) {
    return { is: "loophole", signature, claim, ...loophole };
  }
  return isProved || narrowedKeys(program, fn, inputs).length === 0 ? undefined : { is: "unproved", signature, claim };
}

/** A promise of `T` is void for a nullish `T`, and a branch for a given `B` is not meant for `undefined`. */
function intendedInputs(
  program: ts.Program,
  fn: Implementation,
  signature: ts.SignatureDeclaration,
  { inputs, promised }: Claim,
): Inputs {
  const checker = program.getTypeChecker();
  const generics = promised.is === "present" ? promised.generics.map((generic) => checker.typeToString(generic)) : [];
  const isPromised = (type: ts.Type): boolean =>
    tsutils.unionConstituents(type).some((member) => generics.includes(checker.typeToString(member)));
  const intended = new Map(inputs);
  for (const { slot, type, index, property } of generics.length > 0 ? keysOf(program, fn) : []) {
    const kinds = inputs.get(slot);
    if (kinds === undefined) continue;
    const written = property ? undefined : valueParameters(signature)[index];
    const isPassedAsPromised = !!written && isPromised(typeOfParameter(program, written));
    if (isPassedAsPromised || (isPromised(type) && Kind.overlaps(kinds, Kind.NON_NULLISH)))
      intended.set(slot, kinds & Kind.NON_NULLISH);
  }
  return intended;
}

export function narrowedKeys(program: ts.Program, fn: Implementation, inputs: Inputs): Key[] {
  return keysOf(program, fn).filter(({ slot, states }) =>
    states.some(({ kinds }) => !Kind.overlaps(kinds, inputs.get(slot) ?? Kind.ANY)),
  );
}

/** The inputs, and each with one key held to one state, or to its falsy values. */
function variantsOf(program: ts.Program, fn: Implementation, inputs: Inputs): Inputs[] {
  const held = keysOf(program, fn).flatMap(({ slot, states }) => {
    const allowed = inputs.get(slot) ?? Kind.ANY | Kind.MISSING;
    const parts = states
      .flatMap(({ kinds }) => [kinds & Kind.TRUTHY, kinds & Kind.FALSY])
      .map((kinds) => kinds & allowed);
    const distinct = parts.filter((kinds) => kinds !== Kind.NONE);
    return distinct.length > 1
      ? distinct.map((kinds) =>
          new Map(inputs).set(slot, kinds === Kind.UNDEFINED ? allowed & (kinds | Kind.MISSING) : kinds),
        )
      : [];
  });
  return [inputs, ...held];
}

function isAsPromised(program: ts.Program, { promised }: Claim, { kinds, generic }: Possibility): boolean {
  if (promised.is === "absent") return Kind.isSubset(kinds, promised.kinds);
  const nameOf = (type: ts.Type): string => program.getTypeChecker().typeToString(type);
  return (
    !Kind.overlaps(kinds, Kind.NULLISH) ||
    (!!generic && promised.generics.some((each) => nameOf(each) === nameOf(generic)))
  );
}

function isOpposite({ promised }: Claim, { kinds, generic }: Possibility): boolean {
  if (promised.is === "absent") return !Kind.overlaps(kinds, promised.kinds);
  return Kind.isSubset(kinds, Kind.NULLISH) && (!generic || promised.generics.length === 0);
}
