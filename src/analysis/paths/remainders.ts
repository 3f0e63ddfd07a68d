import type ts from "typescript";
import {
  type Assumption,
  assumptionOfType,
  type Inputs,
  LEFT_OUT,
  overlap,
  type Slot,
  slotOf,
} from "../../program/functions/inputs.js";
import { isPlainObjectType } from "../../program/functions/options.js";
import { usesInFile } from "../../program/symbols/references.js";
import { type Implementation, isAccess, valueParameters } from "../../program/syntax/nodes.js";
import { concreteMembers } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { isOptional, isUntyped, typeOfParameter, typeOfProperty } from "../../program/types/types.js";

/** Some values that the body declares for a parameter or an option, and that the inputs do not take in full. */
export interface Remainder {
  readonly slot: Slot;
  readonly assumption: Assumption;
  /** The inputs take some of them, as a `Dog` does of an `Animal`. */
  readonly isDivided: boolean;
}

/** What the inputs leave of a parameter, for each member of its type. */
export function remaindersOf(program: ts.Program, fn: Implementation, inputs: Inputs, index: number): Remainder[] {
  const checker = program.getTypeChecker();
  const isSameButForOptions = (own: ts.Type, declared: ts.Type): boolean =>
    isPlainObjectType(program, own) &&
    own
      .getProperties()
      .every(
        (property) =>
          checker.getTypeOfSymbol(property) === typeOfProperty(program, declared, property.name) ||
          (inputs.has(slotOf(index, property.name)) && !!declared.getProperty(property.name)),
      );
  const leftOf = (slot: Slot, declared: ts.Type): Remainder[] =>
    concreteMembers(program, declared).flatMap((member) => {
      const assumed = inputs.get(slot) ?? { kinds: Kind.ANY };
      const own = assumptionOfType(program, member);
      const isNullish = Kind.isSubset(own.kinds, Kind.NULLISH);
      const [only, other] = assumed.types ?? [];
      const isParameter = slot === slotOf(index);
      const hasItsType =
        isNullish ||
        !!assumed.types?.some(
          (type) => type === member || (!isUntyped(member) && checker.isTypeAssignableTo(member, type)),
        ) ||
        (isParameter && !!only && !other && !isUntyped(member) && isSameButForOptions(only, member));
      if (hasItsType && Kind.isSubset(own.kinds, Kind.missingAsUndefined(assumed.kinds)))
        return (isParameter ? member.getProperties() : [])
          .filter(({ name }) => inputs.has(slotOf(index, name)))
          .flatMap((option) => leftOf(slotOf(index, option.name), checker.getTypeOfSymbol(option)));
      return { slot, assumption: { ...own, types: isNullish ? [] : [member] }, isDivided: overlap(own, assumed) };
    });
  const [parameter, slot] = [valueParameters(fn)[index], slotOf(index)];
  if (!parameter || parameter.dotDotDotToken) return [{ slot, assumption: { kinds: Kind.ANY }, isDivided: true }];
  const declared = typeOfParameter(program, parameter);
  // To a body that only reads `options?.name`, no options are the same as empty ones.
  const isLikeEmpty = (): boolean =>
    isPlainObjectType(program, declared) &&
    declared.getProperties().every(isOptional) &&
    usesInFile(program, parameter).every(({ parent }) => isAccess(parent));
  const isNeverLeftOut = !!parameter.questionToken && !overlap(inputs.get(slot) ?? LEFT_OUT, LEFT_OUT);
  const leftOut = { slot, assumption: { ...LEFT_OUT, types: [] }, isDivided: false };
  return [...(isNeverLeftOut && !isLikeEmpty() ? [leftOut] : []), ...leftOf(slot, declared)];
}
