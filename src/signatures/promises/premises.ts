import * as tsutils from "ts-api-utils";
import ts from "typescript";
import {
  anyOf,
  assuming,
  type Assumption,
  assumptionOfType,
  type Inputs,
  type Key,
  keysOf,
  LEFT_OUT,
  type Slot,
  slotOf,
  statesWithin,
} from "../../analysis/index.js";
import { namesWithin } from "../../program/symbols/names.js";
import { usesInFile } from "../../program/symbols/references.js";
import { type Implementation, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import {
  constraintOf,
  isOptional,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  propertyOf,
  typeOfParameter,
} from "../../program/types/types.js";

/** The arguments for which a signature, or a branch of its return type, speaks. */
export interface Premise {
  readonly inputs: Inputs;
  /** Whether `inputs` says all that the types do. If not, a path through the body may be one that they rule out.
   * Comparing the types is dear, and a promise that is proved does not need it. */
  readonly isExact: () => boolean;
  /** An optional key whose type parameter is inferred without `undefined`, though the argument may be that. */
  readonly loophole?: { readonly key: Key; readonly typeParameter: ts.TypeParameterDeclaration } | undefined;
}

export function premiseOf(program: ts.Program, fn: Implementation, signature: ts.SignatureDeclaration): Premise {
  const accepted = acceptedTypes(program, signature);
  return valueParameters(fn).reduce<Premise>(
    (premise, parameter, index) => {
      const argument = accepted.fixed[index];
      if (parameter.dotDotDotToken) {
        const isUnchanged = !argument && accepted.hasRest;
        return exactIf(premise, () => isUnchanged || usesInFile(program, parameter).length === 0);
      }
      if (!argument && accepted.hasRest) return premise;
      if (!argument) return narrow(premise, slotOf(index), LEFT_OUT);
      return assumeType(program, fn, premise, index, argument.type, argument.isOptional);
    },
    { inputs: new Map(), isExact: () => receiverOf(signature) === receiverOf(fn) && !countsArguments(fn) },
  );
}

function receiverOf(signature: ts.SignatureDeclaration): string | undefined {
  return signature.parameters.length > valueParameters(signature).length
    ? signature.parameters[0]?.getText()
    : undefined;
}

/** Such a body can tell overloads apart in a way that the inputs do not show. */
function countsArguments(fn: Implementation): boolean {
  return namesWithin(fn, "arguments").length > 0;
}

function acceptedTypes(
  program: ts.Program,
  signature: ts.SignatureDeclaration,
): { fixed: { type: ts.Type; isOptional: boolean }[]; hasRest: boolean } {
  const fixed: { type: ts.Type; isOptional: boolean }[] = [];
  for (const parameter of valueParameters(signature)) {
    const type = typeOfParameter(program, parameter);
    if (!parameter.dotDotDotToken) {
      fixed.push({ type, isOptional: !!(parameter.questionToken ?? parameter.initializer) });
      continue;
    }
    const tuple = constraintOf(program, type);
    if (!tsutils.isTupleTypeReference(tuple)) return { fixed, hasRest: true };
    const { fixedLength, minLength } = tuple.target;
    const elements = program.getTypeChecker().getTypeArguments(tuple);
    fixed.push(
      ...elements.slice(0, fixedLength).map((element, index) => ({ type: element, isOptional: index >= minLength })),
    );
    return { fixed, hasRest: elements.length > fixedLength };
  }
  return { fixed, hasRest: false };
}

export function exactIf(premise: Premise, holds: () => boolean): Premise {
  let isExact: boolean | undefined;
  return { ...premise, isExact: () => (isExact ??= premise.isExact() && holds()) };
}

export function inexact(premise: Premise): Premise {
  return { ...premise, isExact: () => false };
}

export function narrow(premise: Premise, slot: Slot, assumption: Assumption): Premise {
  return { ...premise, inputs: assuming(premise.inputs, slot, assumption) };
}

/** Adds that the argument at `index` has a type. */
export function assumeType(
  program: ts.Program,
  fn: Implementation,
  premise: Premise,
  index: number,
  type: ts.Type,
  mayBeLeftOut: boolean,
): Premise {
  const parameter = valueParameters(fn)[index];
  if (!parameter) return inexact(premise);
  let narrowed = narrow(
    premise,
    slotOf(index),
    anyOf([assumptionOfType(program, type), ...(mayBeLeftOut ? [LEFT_OUT] : [])]),
  );
  const objects = nonNullishMembers(constraintOf(program, type));
  for (const { property, slot } of keysOf(program, fn).filter((key) => key.index === index)) {
    // A test of a conditional type says nothing of the options that it does not name.
    const isUnnamed =
      property && premise.inputs.has(slot) && objects.some((object) => !object.getProperty(property.name));
    const options =
      property && !isUnnamed ? objects.map((object) => assumptionOfOption(program, object, property.name)) : [];
    if (options.length > 0) narrowed = narrow(narrowed, slot, anyOf(options));
  }
  // A union of objects ties their properties together, which separate kinds for each cannot say.
  const isTied =
    objects.filter((object) => !tsutils.isTypeFlagSet(object, ts.TypeFlags.Unit)).length > 1 &&
    narrowed.inputs.size > premise.inputs.size + 1;
  const declared = typeOfParameter(program, parameter);
  // Only keys are assumed, so the analysis does not know what the type says of any other property.
  const isUnassumed = (object: ts.Type, { name }: ts.Symbol): boolean =>
    !narrowed.inputs.has(slotOf(index, name)) &&
    JSON.stringify(assumptionOfOption(program, object, name)) !==
      JSON.stringify(assumptionOfOption(program, constraintOf(program, declared), name));
  const [only, ...others] = objects.filter((object) => tsutils.isObjectType(object) || object.isIntersection());
  return exactIf(
    narrowed,
    () =>
      !isTied &&
      isAssumedInFull(program, type, declared, 1) &&
      (type === declared ||
        !only ||
        others.length > 0 ||
        !only.getProperties().some((property) => isUnassumed(only, property))),
  );
}

function assumptionOfOption(program: ts.Program, object: ts.Type, name: string): Assumption {
  const property = propertyOf(program, object, name);
  // An options object whose type hides the key counts as not having it.
  if (!property) return isUntyped(object) ? { kinds: Kind.ANY } : LEFT_OUT;
  return anyOf([
    assumptionOfType(program, program.getTypeChecker().getTypeOfSymbol(property)),
    ...(isOptional(property) ? [LEFT_OUT] : []),
  ]);
}

/** Whether an assumption can say all that sets a narrow type apart from a wide one: its kinds and literals, and those of its properties. */
export function isAssumedInFull(program: ts.Program, narrowType: ts.Type, wideType: ts.Type, depth: number): boolean {
  const checker = program.getTypeChecker();
  const [narrower, wider] = [constraintOf(program, narrowType), constraintOf(program, wideType)];
  const kinds = kindsOfType(program, narrower) & Kind.NON_NULLISH;
  if (assumptionOfType(program, narrower).literals && Kind.isSubset(kinds, Kind.LITERAL | Kind.BOOLEAN)) return true;
  const candidates = nonNullishMembers(narrowType);
  const names = candidates
    .flatMap((type) => tsutils.intersectionConstituents(type))
    .map((type) => checker.typeToString(type));

  return nonNullishMembers(wider).every((member) => {
    if (!Kind.overlaps(kindsOfType(program, member), kinds) || checker.isTypeAssignableTo(member, narrower))
      return !isUntyped(member) || isUntyped(narrower) || kinds === Kind.NONE;
    if (
      names.includes(checker.typeToString(member)) &&
      candidates.every((type) => !type.isIntersection() || member.isTypeParameter())
    )
      return true;
    const [object, ...others] = nonNullishMembers(narrower);
    if (
      depth === 0 ||
      !object ||
      others.length > 0 ||
      kindsOfType(program, object) !== Kind.OBJECT ||
      checker.isArrayLikeType(object)
    )
      return false;
    return object.getProperties().every((property) => {
      const own = member.getProperty(property.name);
      return (
        own && isAssumedInFull(program, checker.getTypeOfSymbol(property), checker.getTypeOfSymbol(own), depth - 1)
      );
    });
  });
}

/** The keys that some inputs leave fewer states. */
export function narrowedKeys(program: ts.Program, fn: Implementation, inputs: Inputs): Key[] {
  return keysOf(program, fn).filter((key) => statesWithin(key, inputs.get(key.slot)).length < key.states.length);
}

/** The same, without an options object that is only given because one of its options is. */
export function decidingKeys(program: ts.Program, fn: Implementation, inputs: Inputs): Key[] {
  const keys = narrowedKeys(program, fn, inputs);
  return keys.filter((key) => key.property ?? !keys.some((other) => other.property && other.index === key.index));
}
