import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { type Inputs, type Key, keysOf, LEFT_OUT, type Possibility, possibleResults } from "../../analysis/index.js";
import { type Implementation, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { hasConditionalReturn, outerSignaturesOf } from "../../program/types/signatures.js";
import { typeOfParameter } from "../../program/types/types.js";
import { type Claim, claimsOf } from "./claims.js";
import { type Contradiction, contradictionOf } from "./contradictions.js";
import { narrowedKeys } from "./premises.js";
import { type Unfounded, whyUnfounded } from "./unfounded.js";

/** A promise of a written signature that does not hold, or is not known to. */
export type Flaw = { readonly signature: ts.SignatureDeclaration; readonly claim: Claim } & (
  | { readonly is: "contradicted"; readonly by: Contradiction }
  | { readonly is: "loophole"; readonly key: Key; readonly typeParameter: ts.TypeParameterDeclaration }
  | { readonly is: Unfounded | "unproved" }
);

/** The worst flaw of each signature that a function shows to its callers. */
export function flawsOf(program: ts.Program, fn: Implementation, requireProof: boolean): Flaw[] {
  if (fn.asteriskToken) return [];
  const outer = outerSignaturesOf(program, fn);
  const signatures = outer.length > 0 || !hasConditionalReturn(program, fn) ? outer : [fn];
  if (signatures.length === 0 || keysOf(program, fn).length === 0) return [];
  return signatures.flatMap((signature) => {
    const claims = claimsOf(program, fn, signature, signatures);
    const flaws = claims.flatMap((claim) => flawOf(program, fn, signature, claim) ?? []);
    const worst = (is: Flaw["is"]): Flaw | undefined => flaws.find((flaw) => flaw.is === is);
    return (
      worst("contradicted") ??
      worst("loophole") ??
      worst("ignored") ??
      worst("reversed") ??
      (requireProof ? worst("unproved") : undefined) ??
      []
    );
  });
}

function flawOf(
  program: ts.Program,
  fn: Implementation,
  signature: ts.SignatureDeclaration,
  claim: Claim,
): Flaw | undefined {
  if (keysOf(program, fn).length === 0) return undefined;
  const inputs = intendedInputs(program, fn, signature, claim);
  const isForNoCall = [...inputs.values()].some(({ kinds }) => kinds === Kind.NONE);
  const isProved = isForNoCall || holds(program, fn, claim, inputs);

  const by = isProved ? undefined : contradictionOf(program, fn, claim, inputs);
  if (by) return { is: "contradicted", signature, claim, by };
  if (claim.isExtra) return undefined;
  if (claim.loophole && failsWhenLeftOut(program, fn, claim, inputs, claim.loophole.key))
    return { is: "loophole", signature, claim, ...claim.loophole };
  if (isProved || narrowedKeys(program, fn, inputs).length === 0) return undefined;
  const isOverload = claim.promised.is === "present" && !hasConditionalReturn(program, signature);
  return { is: (isOverload ? whyUnfounded(program, fn, claim, inputs) : undefined) ?? "unproved", signature, claim };
}

function holds(program: ts.Program, fn: Implementation, claim: Claim, inputs: Inputs): boolean {
  return possibleResults(program, fn, inputs, claim.place).every((possibility) =>
    isAsPromised(program, claim, possibility),
  );
}

/** With `b?: B`, the branch for `B extends Moment` is also taken for a `Moment | undefined`. */
function failsWhenLeftOut(
  program: ts.Program,
  fn: Implementation,
  claim: Claim,
  inputs: Inputs,
  { slot }: Key,
): boolean {
  const isForGivenKey = Kind.overlaps(claim.inputs.get(slot)?.kinds ?? Kind.ANY, Kind.NON_NULLISH);
  return (
    isForGivenKey && claim.promised.is === "present" && !holds(program, fn, claim, new Map(inputs).set(slot, LEFT_OUT))
  );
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
    const { kinds, literals } = inputs.get(slot) ?? {};
    if (kinds === undefined) continue;
    const written = property ? undefined : valueParameters(signature)[index];
    const isPassedAsPromised = !!written && isPromised(typeOfParameter(program, written));
    if (isPassedAsPromised || (isPromised(type) && Kind.overlaps(kinds, Kind.NON_NULLISH)))
      intended.set(slot, { kinds: kinds & Kind.NON_NULLISH, literals });
  }
  return intended;
}

function isAsPromised(program: ts.Program, { promised }: Claim, { kinds, generic }: Possibility): boolean {
  if (promised.is === "absent") return Kind.isSubset(kinds, promised.kinds);
  const nameOf = (type: ts.Type): string => program.getTypeChecker().typeToString(type);
  return (
    !Kind.overlaps(kinds, Kind.NULLISH) ||
    (!!generic && promised.generics.some((each) => nameOf(each) === nameOf(generic)))
  );
}
