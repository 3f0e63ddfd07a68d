import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import {
  anyOf,
  ARGUMENT_COUNT,
  assuming,
  type Assumption,
  assumptionOfType,
  type Inputs,
  LEFT_OUT,
  type Slot,
  slotOf,
} from "../../program/functions/inputs.js";
import { namesWithin } from "../../program/symbols/names.js";
import { type Implementation, someNode, valueParameters } from "../../program/syntax/nodes.js";
import { concreteMembers, isBranded, isBuiltInShape, isTiedToOthers } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import {
  isClassInstance,
  isGeneric,
  isOptional,
  isUntyped,
  kindsOfType,
  typeOfParameter,
  typeOfProperty,
} from "../../program/types/types.js";
import { type ParameterList, subjectsIn, type Written } from "./written.js";

/** The calls of one signature, or some of them, as inputs for the analysis. */
export interface Premise {
  readonly program: ts.Program;
  readonly fn: Implementation;
  readonly written: Written;
  readonly parameters: ParameterList;
  readonly inputs: Inputs;
}

export function premiseOf(
  program: ts.Program,
  fn: Implementation,
  written: Written,
  parameters: ParameterList,
): Premise {
  const { fixed, hasRest } = parameters;
  let premise: Premise = { program, fn, written, parameters, inputs: new Map() };
  for (const [index, { type, isOptional }] of fixed.entries())
    premise = withInput(premise, slotOf(index), assumptionFor(premise, slotOf(index), type, isOptional));
  for (let index = fixed.length; index < valueParameters(fn).length && !hasRest; index++)
    premise = withInput(premise, slotOf(index), { ...LEFT_OUT, types: [] });
  return withCount(premise);
}

/** In `(key: K, value: Values[K])`, `value` cannot be chosen freely. Without `types`, nothing is built on its choice. */
export function assumptionFor(
  { program, written }: Premise,
  slot: Slot,
  type: ts.Type,
  isOptional: boolean,
): Assumption {
  const isTied = (member: ts.Type): boolean =>
    (isGeneric(member) && isTiedToOthers(member)) || (subjectsIn(program, written).get(member)?.slot ?? slot) !== slot;
  const own = assumptionOfType(program, type);
  // With `(row: T, key: keyof T)`, no key can be given for a `row` that is nullish.
  const hasKeys =
    type.isTypeParameter() &&
    someNode(written.node, (node) => ts.isTypeOperatorNode(node) && node.getText() === `keyof ${type.symbol.name}`);
  const assumption = anyOf([
    hasKeys ? { ...own, kinds: own.kinds & Kind.NON_NULLISH } : own,
    ...(isOptional ? [LEFT_OUT] : []),
  ]);
  const parts = tsutils.unionConstituents(type).flatMap(tsutils.intersectionConstituents);
  if (tsutils.isIntrinsicAnyType(type) || parts.some(isTied)) return assumption;
  const types = concreteMembers(program, type).filter((each) =>
    Kind.overlaps(kindsOfType(program, each), Kind.NON_NULLISH),
  );
  return { ...assumption, types };
}

/** Replaces what is assumed of a slot. An argument's type also says what its options are. */
export function withInput(premise: Premise, slot: Slot, assumption: Assumption): Premise {
  const { program } = premise;
  const kept = [...premise.inputs].filter(([other]) => !other.startsWith(`${slot}.`));
  let inputs = assuming(new Map(kept.filter(([other]) => other !== slot)), slot, assumption);
  const objects = slot.includes(".") ? [] : (assumption.types ?? []).filter((type) => hasOptions(program, type));
  for (const name of objects.length === assumption.types?.length ? optionsOf(premise, Number(slot), objects) : []) {
    const option = slotOf(Number(slot), name);
    const each = objects.map((object): Assumption => {
      const property = object.getProperty(name);
      // An options object whose type hides the option counts as not having it.
      if (!property) return object.getStringIndexType() ? { kinds: Kind.ANY } : { ...LEFT_OUT, types: [] };
      return assumptionFor(premise, option, program.getTypeChecker().getTypeOfSymbol(property), isOptional(property));
    });
    const types = each.every((one) => one.types) ? [...new Set(each.flatMap((one) => one.types ?? []))] : undefined;
    inputs = assuming(inputs, option, { ...anyOf(each), types });
  }
  return withCount({ ...premise, inputs });
}

function hasOptions(program: ts.Program, type: ts.Type): boolean {
  const kinds = kindsOfType(program, type);
  return Kind.overlaps(kinds, Kind.OBJECT) && !Kind.overlaps(kinds, Kind.FUNCTION) && !isBuiltInShape(program, type);
}

/** The properties of an argument that the body or a signature names, or that an overload gives a type of its own. */
function optionsOf({ program, fn, written }: Premise, index: number, objects: readonly ts.Type[]): Set<string> {
  const parameter = valueParameters(fn)[index] ?? valueParameters(fn).find(({ dotDotDotToken }) => dotDotDotToken);
  if (!parameter || objects.length === 0) return new Set();
  const objectsIn = (type: ts.Type | undefined): ts.Type[] =>
    type ? concreteMembers(program, type).filter((member) => hasOptions(program, member)) : [];
  const declared = objectsIn(typeOfParameter(program, parameter));
  const overloads = [written, ...written.earlier].flatMap(({ parameterLists }) =>
    objectsIn(parameterLists[0]?.fixed[index]?.type),
  );
  const code = [fn, written.node, ...written.earlier.map(({ node }) => node)];
  const [general, other] = declared;
  const isNarrowed = (name: string): boolean => {
    const type = general && !other ? typeOfProperty(program, general, name) : undefined;
    return !!type && [...objects, ...overloads].some((object) => typeOfProperty(program, object, name) !== type);
  };
  const fields = [...objects, ...declared]
    .flatMap((type) => type.getProperties())
    .filter(({ flags }) => flags & ts.SymbolFlags.Property);
  const names = [...new Set(fields.map(({ name }) => name))];
  return new Set(names.filter((name) => code.some((node) => namesWithin(node, name).length > 0) || isNarrowed(name)));
}

/** The fewest and the most arguments that the calls pass. An optional one that is `undefined` is left out. */
export function argumentCounts({ parameters, inputs }: Premise): [least: number, most: number] {
  const countWhere = (isPassed: (kinds: Kinds) => boolean): number =>
    parameters.fixed.reduce(
      (count, { isOptional }, index) =>
        !isOptional || isPassed(inputs.get(slotOf(index))?.kinds ?? Kind.ANY) ? index + 1 : count,
      0,
    );
  return [
    countWhere((kinds) => !Kind.overlaps(kinds, Kind.UNDEFINED)),
    parameters.hasRest ? Infinity : countWhere((kinds) => kinds !== Kind.UNDEFINED),
  ];
}

function withCount(premise: Premise): Premise {
  const [least, most] = argumentCounts(premise);
  const inputs = new Map(premise.inputs);
  if (least === most) inputs.set(ARGUMENT_COUNT, { kinds: Kind.ofLiteral(least), literals: [least] });
  else inputs.delete(ARGUMENT_COUNT);
  return { ...premise, inputs };
}

/** Divides the calls by one argument: by whether it is given, then by its type, then by whether it is truthy. */
export function divided(premise: Premise, slot: Slot): Premise[] {
  const { program, fn, inputs } = premise;
  const owner = slotOf(Number.parseInt(slot));
  // In a union of objects, one option says what the others are.
  const owners = owner === slot ? [] : divided(premise, owner);
  const { kinds = Kind.NONE, literals, types } = inputs.get(slot) ?? {};
  // The fields of an instance, a branded object or a match of a pattern are not the caller's to choose.
  const isMade = (type: ts.Type): boolean =>
    isClassInstance(type) || isBranded(type) || program.getTypeChecker().isArrayLikeType(type);
  const isClosed = owner !== slot && !!inputs.get(owner)?.types?.some(isMade);
  if (owners.length > 0 || isClosed || !types || exceeds("trialCalls", types.length, fn)) return owners;
  const byKinds = (...groups: Kinds[]): Assumption[] =>
    groups.map((group) =>
      Kind.overlaps(group, Kind.NULLISH) ? { kinds: group, types: [] } : { kinds: group, literals, types },
    );
  const ways = [
    byKinds(Kind.NON_NULLISH, Kind.UNDEFINED, Kind.NULL),
    types.map((type) => ({ ...assumptionOfType(program, type), types: [type] })),
    types.every((type) => isUntyped(type) || isGeneric(type)) ? byKinds(...Kind.BY_TYPEOF) : [],
    // A brand may stand for "not empty".
    types.some((type) => type.isIntersection()) ? [] : byKinds(Kind.TRUTHY, Kind.FALSY & Kind.NON_NULLISH),
  ];
  const parts = ways
    .map((way) =>
      way.map((part) => ({ ...part, kinds: part.kinds & kinds })).filter((part) => part.kinds !== Kind.NONE),
    )
    .find((way) => way.length > 1);
  return parts?.map((part) => withInput(premise, slot, part)) ?? [];
}
