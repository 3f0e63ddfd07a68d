import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { isPlainObjectType } from "../../program/functions/options.js";
import { memoize } from "../../program/memoize.js";
import type { Implementation } from "../../program/syntax/nodes.js";
import { cannotBe, concreteMembers, type Described, isBrand, isBuiltInShape } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, type Place, typeAtPlace } from "../../program/types/places.js";
import {
  constraintOf,
  isGeneric,
  isThenable,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  returnTypeOf,
  spelledNullishKinds,
  typeAt,
  typeOfProperty,
} from "../../program/types/types.js";
import type { Claim } from "./promised-types.js";
import { subjectsIn, type Written, writtenSignaturesOf } from "./written.js";

/** Tells the values that cannot be what a claim says. */
export function wrongnessOf({ premise: { program, fn, written }, place, types }: Claim): (value: Described) => boolean {
  const rivals = (): ts.Type[] =>
    resultsOf(program, fn).flatMap((result) => {
      const type = typeAtPlace(program, result, place);
      return type ? concreteMembers(program, type).filter((each) => !isUntyped(each)) : [];
    });
  // A `T` may be `undefined`, but not beside a signature that takes care to say `T | undefined`.
  const isSpelledElsewhere = (): boolean => rivals().some((type) => spelledNullishKinds(type) !== Kind.NONE);
  const isOpen = (type: ts.Type): boolean => type.isTypeParameter() || tsutils.isIndexedAccessType(type);
  const isBuiltIn = (type: ts.Type): boolean => isBuiltInShape(program, type);
  // In `first<T>(all: T[]): T`, the caller's items may be strings, and then no list or promise is a `T`.
  const isItem = (type: ts.Type): boolean =>
    written.typeParameters.includes(type) &&
    constraintOf(program, type) === type &&
    !subjectsIn(program, written).has(type) &&
    written.parameterLists.every(({ fixed }) => fixed.some((each) => yields(program, each.type, type)));
  const isListedContainer = (value: Described): boolean =>
    !!value.types?.length &&
    value.types.every(
      (own) => isBuiltIn(own) && rivals().some((rival) => !isOpen(rival) && rival.getSymbol() === own.getSymbol()),
    );
  return (value) => {
    const isAbsent = Kind.isSubset(value.kinds, Kind.NULLISH);
    const excludes = (type: ts.Type): boolean =>
      cannotBe(program, value, type) ||
      (isItem(type) && isListedContainer(value)) ||
      (isAbsent && !value.types?.length && isOpen(type) && isSpelledElsewhere());
    if (!types.every(excludes) || (isAbsent && tsutils.isIntrinsicVoidType(typeAt(program, written.result))))
      return false;
    const checker = program.getTypeChecker();
    if (!isAbsent && value.types?.some((own) => types.some((type) => checker.isTypeAssignableTo(own, type))))
      return false;
    // One object may stand in for another in ways that types do not show, unless the author lists both as results.
    const isPlain =
      !Kind.overlaps(value.kinds, Kind.REFERENCE) ||
      types.every((type) => cannotBe(program, { kinds: value.kinds }, type) || isBuiltIn(type));
    return isPlain || !!value.types?.every(isBuiltIn) || rivals().some((type) => !cannotBe(program, value, type));
  };
}

/** Whether a list, a promise or a callback hands out just such a type. */
function yields(program: ts.Program, container: ts.Type, item: ts.Type): boolean {
  const held = tsutils.isTypeReference(container) ? program.getTypeChecker().getTypeArguments(container) : [];
  return (
    (isBuiltInShape(program, container) && held.includes(item)) ||
    container.getCallSignatures().some((each) => each.getReturnType() === item)
  );
}

/** What each signature of a function says that it returns. */
const resultsOf = memoize((program, fn: Implementation): readonly ts.Type[] => {
  const nodes = [...writtenSignaturesOf(program, fn).map(({ result }) => result), ...(fn.type ? [fn.type] : [])];
  return nodes.map((node) => program.getTypeChecker().getTypeFromTypeNode(node));
});

/** The whole result, what it settles to, and each field that is not the same in all that the function may return. */
export function placesOf(program: ts.Program, fn: Implementation, { result }: Written): Place[] {
  const membersAt = (type: ts.Type | undefined, awaited: boolean): ts.Type[] => {
    const whole = type && typeAtPlace(program, type, awaited ? [AWAITED] : []);
    return whole ? concreteMembers(program, whole).flatMap(nonNullishMembers) : [];
  };
  const type = program.getTypeChecker().getTypeFromTypeNode(result);
  const awaited = membersAt(type, false).some((member) => isThenable(program, member));
  const records = membersAt(type, awaited).filter(
    (member) => program.getTypeChecker().isTupleType(member) || isPlainObjectType(program, member),
  );
  const all = records.length > 0 ? [...resultsOf(program, fn), returnTypeOf(program, fn)] : [];
  const others = all
    .flatMap((each) => membersAt(each, awaited))
    .filter((other) => kindsOfType(program, other) === Kind.OBJECT);
  const varies = (record: ts.Type, name: string): boolean => {
    const own = typeOfProperty(program, record, name);
    return !!own && (isGeneric(own) || others.some((other) => typeOfProperty(program, other, name) !== own));
  };
  const members = records.flatMap((record) =>
    record.getProperties().flatMap(({ name, flags }) => {
      const isField = record.getNumberIndexType()
        ? /^\d+$/.test(name)
        : !(flags & ts.SymbolFlags.Method) && !isBrand(name);
      return isField && varies(record, name) ? name : [];
    }),
  );
  return [[], ...(awaited ? [[AWAITED]] : []), ...[...new Set(members)].map((member) => [member])];
}
