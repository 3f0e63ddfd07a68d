import ts from "typescript";
import { type OtherCalls, remaindersOf, unguardedReturn } from "../../analysis/index.js";
import { namesWithin } from "../../program/symbols/names.js";
import { valueParameters } from "../../program/syntax/nodes.js";
import type { Described } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { typeAtPlace } from "../../program/types/places.js";
import { returnTypeOf, spelledNullishKinds, typeAt } from "../../program/types/types.js";
import { type Lie, narrowsReceiver, wrongnessOf } from "./lies.js";
import { dividedByEarlier, matchEarlier } from "./matching.js";
import { decidingKeys, type Premise, withInput } from "./premises.js";
import type { Claim } from "./promised-types.js";
import { type Written, writtenSignaturesOf } from "./written.js";

/** A wrong value that the signature's calls get, unless no call at all gets it. */
export function unguardedLieIn(claim: Claim): Lie | undefined {
  const { premise, place } = claim;
  const { program, fn, written } = premise;
  const seesAllArguments = !valueParameters(fn).some(ts.isRestParameter) && namesWithin(fn, "arguments").length === 0;
  if (!seesAllArguments || [written, ...written.earlier].some(({ node }) => narrowsReceiver(node, fn)))
    return undefined;
  const admits = (result: ts.Type | undefined, { kinds }: Described): boolean => {
    const type = result && typeAtPlace(program, result, place);
    return !!type && Kind.isSubset(kinds, spelledNullishKinds(type));
  };
  const isAdmittedBy = (some: readonly Written[], value: Described): boolean =>
    some.some(({ result }) => admits(typeAt(program, result), value));
  const signatures = writtenSignaturesOf(program, fn);
  // The body's own type may just be wider. It counts if the overloads have no other purpose than to tell presence.
  const isAboutPresence = (): boolean =>
    signatures.some((other) => other !== written && other.result.getText() === written.result.getText()) ||
    decidingKeys(premise).some(({ states }) => states.some(({ isOn }) => !isOn));
  const isAdmitted = (value: Described): boolean =>
    isAdmittedBy(signatures, value) || (admits(returnTypeOf(program, fn), value) && isAboutPresence());
  const parts = dividedByEarlier(premise);
  const isTaken = (part: Premise): boolean => matchEarlier(part)?.length === 0;
  const takenEarlier = (value: Described): OtherCalls[] => {
    // It does not matter which overload takes a call, if none of them admits the absence.
    const matters = !Kind.isSubset(value.kinds, Kind.NULLISH) || isAdmittedBy(written.earlier, value);
    return parts
      .filter(matters ? matchEarlier : isTaken)
      .map(({ inputs }) => ({ slots: matchEarlier(premise) ?? [], inputs }));
  };
  const promise = { place, isWrong: wrongnessOf(claim), isAdmitted };
  for (const calls of parts) {
    const others = (value: Described): OtherCalls[] => [...takenEarlier(value), ...callsOutside(premise, calls)];
    const returned = isTaken(calls) ? undefined : unguardedReturn(program, fn, calls.inputs, others, promise);
    if (returned) return { claim, calls, returned };
  }
  return undefined;
}

/** Some calls, each with one argument changed to what the body takes and the premise does not. */
function callsOutside({ program, fn, written, inputs }: Premise, calls: Premise): OtherCalls[] {
  // Each signature has a `T` of its own, so the checker cannot tell that two of `T[]` are the same.
  const isAsInBody = (parameter: ts.ParameterDeclaration, index: number): boolean =>
    !ts.isJSDocSignature(written.node) &&
    valueParameters(written.node)[index]?.type?.getText() === parameter.type?.getText() &&
    written.node !== fn &&
    (written.node.typeParameters ?? []).every(
      (own) =>
        namesWithin(parameter, own.name.text).length === 0 ||
        fn.typeParameters?.some((each) => each.getText() === own.getText()),
    );
  return valueParameters(fn).flatMap((parameter, index) =>
    remaindersOf(program, fn, inputs, index)
      .filter(({ isDivided }) => !isDivided || !isAsInBody(parameter, index))
      .map(({ slot, assumption }) => ({ slots: [slot], inputs: withInput(calls, slot, assumption).inputs })),
  );
}
