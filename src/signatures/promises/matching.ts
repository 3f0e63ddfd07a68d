import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import { assumptionOfType, type Slot, slotOf, slotWithin } from "../../program/functions/inputs.js";
import { getOrCreate } from "../../program/memoize.js";
import { cannotBe, concreteMembers, lacksAProperty } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { isOptional, isUntyped, kindsOfType, literalOfType, typeOfProperty } from "../../program/types/types.js";
import { argumentCounts, divided, type Premise } from "./premises.js";
import type { ParameterList } from "./written.js";

/** The slots that leave open whether the calls of a premise match. It is empty if all do, and `undefined` if none does. */
export type Doubts = readonly Slot[] | undefined;

/** The types that hold every value of their kinds. */
const WHOLE_KINDS =
  ts.TypeFlags.Any |
  ts.TypeFlags.Unknown |
  ts.TypeFlags.String |
  ts.TypeFlags.Number |
  ts.TypeFlags.BigInt |
  ts.TypeFlags.BooleanLiteral |
  ts.TypeFlags.ESSymbol |
  ts.TypeFlags.NonPrimitive |
  ts.TypeFlags.Undefined |
  ts.TypeFlags.Null |
  ts.TypeFlags.TypeParameter;

/** Whether the arguments from `start` on match some parameters. */
export function matchArguments(
  premise: Premise,
  { fixed, hasRest, rest: further }: ParameterList,
  isGeneric: boolean,
  start = 0,
): Doubts {
  const [least, most] = argumentCounts(premise);
  const required = start + fixed.filter(({ isOptional }) => !isOptional).length;
  if (most < required || (!hasRest && least > start + fixed.length)) return undefined;
  const count = Math.max(start + fixed.length, premise.parameters.fixed.length + Number(premise.parameters.hasRest));
  const doubts = Array.from({ length: count - start }, (_, at): Doubts => {
    const [slot, parameter] = [slotOf(start + at), fixed[at] ?? (further && { type: further, isOptional: true })];
    if (start + at >= most) return [];
    if (!parameter) return [slot];
    const own = matchType(premise, slot, parameter.type, isGeneric, parameter.isOptional);
    return own?.length === 0 && !parameter.isOptional && start + at >= least ? [slot] : own;
  });
  return allOf(doubts);
}

/** Whether an argument has a type. If that `isGeneric`, the compiler infers what it takes to make the two agree. */
export function matchType(
  premise: Premise,
  slot: Slot,
  wanted: ts.Type,
  isGeneric: boolean,
  isOptional = false,
): Doubts {
  const { program, inputs } = premise;
  const given = inputs.get(slot);
  if (!given) return [slot];
  if (given.kinds === Kind.MISSING) return isOptional ? [] : undefined;
  const members = concreteMembers(program, wanted);
  const literals = members.flatMap((member) => literalOfType(member) ?? []);
  const covered = members.reduce(
    (kinds, member) => kinds | (member.flags & WHOLE_KINDS ? kindsOfType(program, member) : Kind.NONE),
    (isOptional ? Kind.UNDEFINED : Kind.NONE) |
      (given.literals?.every((each) => literals.includes(each)) ? Kind.LITERAL : Kind.NONE),
  );
  const kinds = Kind.missingAsUndefined(given.kinds);
  const rest = kinds & ~covered;
  if (rest === Kind.NONE) return [];
  if (rest === kinds && cannotBe(program, { ...given, kinds }, wanted)) return undefined;
  const [type, other] = (given.types ?? []).filter((each) => Kind.overlaps(kindsOfType(program, each), rest));
  const matches = type && members.map((member) => matchMember(premise, slot, type, member, isGeneric));
  const isOneType = !other && !Kind.overlaps(rest, Kind.NULLISH);
  if (isOneType && matches?.some((doubts) => doubts?.length === 0)) return [];
  if (isOneType && rest === kinds && matches?.every((doubts) => !doubts)) return undefined;
  const isEachAssignable = given.types?.every((each) => program.getTypeChecker().isTypeAssignableTo(each, wanted));
  if (isEachAssignable && !Kind.overlaps(rest, Kind.NULLISH)) return [];
  return [...(matches ?? []).flatMap((doubts) => doubts ?? []), slot];
}

function matchMember(premise: Premise, slot: Slot, type: ts.Type, wanted: ts.Type, isGeneric: boolean): Doubts {
  const { program, inputs } = premise;
  const checker = program.getTypeChecker();
  const isOther = (own: ts.Type | undefined, other: ts.Type | undefined): boolean =>
    !!own && !!other && cannotBe(program, { ...assumptionOfType(program, own), types: [own] }, other);
  if (isOther(type, wanted) || isOther(resultOfCallback(type), resultOfCallback(wanted))) return undefined;
  if (!tsutils.intersectionConstituents(wanted).every(tsutils.isObjectType) || isUntyped(type)) return [slot];
  const options = wanted.getProperties().filter(({ name }) => inputs.has(slotWithin(slot, [name])));
  const byOptions = allOf(
    options.map((option) =>
      matchType(
        premise,
        slotWithin(slot, [option.name]),
        checker.getTypeOfSymbol(option),
        isGeneric,
        isOptional(option),
      ),
    ),
  );
  if (checker.isTypeAssignableTo(type, wanted)) return [];
  if (byOptions?.length !== 0) return byOptions;
  const fits = (property: ts.Symbol): boolean => {
    const own = typeOfProperty(program, type, property.name);
    return (
      options.includes(property) ||
      (own ? checker.isTypeAssignableTo(own, checker.getTypeOfSymbol(property)) : isOptional(property))
    );
  };
  const isMatch = isGeneric
    ? !lacksAProperty(program, type, wanted)
    : options.length > 0 && wanted.getProperties().every(fits);
  return isMatch ? [] : [slot];
}

function resultOfCallback(type: ts.Type): ts.Type | undefined {
  const [only, other] = type.getCallSignatures();
  return other ? undefined : only?.getReturnType();
}

function allOf(doubts: readonly Doubts[]): Doubts {
  return doubts.includes(undefined) ? undefined : doubts.flatMap((each) => each ?? []);
}

/** Whether earlier overloads take the calls of a premise. */
export function matchEarlier(premise: Premise): Doubts {
  const matches = premise.written.earlier.flatMap(({ parameterLists, typeParameters }) =>
    parameterLists.map((list) => matchArguments(premise, list, typeParameters.length > 0)),
  );
  if (matches.some((doubts) => doubts?.length === 0)) return [];
  return matches.some(Boolean) ? matches.flatMap((doubts) => doubts ?? []) : undefined;
}

const divisions = new WeakMap<Premise, Premise[]>();

/** The calls of a premise, divided until earlier overloads take all of a part or none, as far as types can say. */
function dividedByEarlier(premise: Premise): Premise[] {
  let count = 0;
  const divide = (calls: Premise): Premise[] => {
    for (const slot of exceeds("trialCalls", count, calls.fn) ? [] : (matchEarlier(calls) ?? [])) {
      const parts = divided(calls, slot);
      count += parts.length;
      if (parts.length > 0) return parts.flatMap(divide);
    }
    return [calls];
  };
  return getOrCreate(divisions, premise, () => divide(premise));
}

/** Two overloads may share a parameter's values between them, and leave none for a third. */
export function isTakenEarlier(premise: Premise): boolean {
  return dividedByEarlier(premise).every((part) => matchEarlier(part)?.length === 0);
}
