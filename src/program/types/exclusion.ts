import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { BOUNDS } from "../bounds.js";
import { memoize } from "../memoize.js";
import { isFromDefaultLibrary } from "../symbols/references.js";
import * as Kind from "./kinds.js";
import type { Kinds } from "./kinds.js";
import {
  constraintOf,
  isClassInstance,
  isGeneric,
  isOptional,
  isThenable,
  kindsOfType,
  literalOfType,
  typeOfProperty,
} from "./types.js";

/** What is known of a value. */
export interface Described {
  readonly kinds: Kinds;
  /** If it is a string or a number, it is one of these. */
  readonly literals?: readonly Kind.Literal[] | undefined;
  /** If it is not nullish, it has one of these types. */
  readonly types?: readonly ts.Type[] | undefined;
  /** Code may have changed its properties since it got that type. It cannot have made it an array or a promise. */
  readonly isReshaped?: boolean;
}

/** How far two types are compared. A test at run time sees no type arguments, so it goes by the `surface`. */
export type Reach = "surface" | "contents";

/** `__brand` and `[RefSymbol]` are there for the compiler alone. `[Symbol.iterator]` is real. */
export function isBrand(name: string): boolean {
  return /^_(?!_@(?:asyncI|i)terator@)|brand/i.test(name);
}

/** A value of such a type has passed some check, so it is not just any that fits. */
export function isBranded(type: ts.Type): boolean {
  const properties = type.getProperties();
  if (type.isIntersection())
    return !type.types.every(tsutils.isObjectType) || properties.some(({ name }) => isBrand(name));
  const isMark = ({ name, valueDeclaration }: ts.Symbol): boolean =>
    /^_.*brand/i.test(name) ||
    (name.startsWith("__@") &&
      !!valueDeclaration &&
      ts.isPropertySignature(valueDeclaration) &&
      !valueDeclaration.name.getText().startsWith("[Symbol."));
  return !isClassInstance(type) && properties.some(isMark);
}

/** Whether the values of a type depend on what some other type parameter is: `Values[K]`, `Pick<User, K>`, `K extends keyof T`. */
export function isTiedToOthers(type: ts.Type): boolean {
  if (type.isIntersection()) return type.types.some((part) => isTiedToOthers(part));
  if (isMapped(type)) return !!type.aliasTypeArguments?.some(isGeneric) && !type.getStringIndexType();
  if (!type.isTypeParameter()) return isGeneric(type);
  const declaration = type.getSymbol()?.declarations?.find(ts.isTypeParameterDeclaration);
  const bound = declaration?.constraint?.getText().replace(/^keyof /, "");
  const siblings = (declaration?.parent as ts.SignatureDeclaration | undefined)?.typeParameters ?? [];
  return siblings.some(({ name }) => name.text === bound);
}

/** The members of a union, with each type parameter replaced by the members of its constraint. */
export const concreteMembers = memoize((program, type: ts.Type): readonly ts.Type[] =>
  tsutils
    .unionConstituents(type)
    .flatMap((member) =>
      tsutils.intersectionConstituents(member).some(isGeneric)
        ? tsutils.unionConstituents(constraintOf(program, member))
        : member,
    )
    .filter((member) => !isImpossible(program, member)),
);

/** `Result & { ok: true }` still lists the member with `ok: false`. */
function isImpossible(program: ts.Program, type: ts.Type): boolean {
  const checker = program.getTypeChecker();
  return type.isIntersection() && checker.isTypeAssignableTo(type, checker.getNeverType());
}

/** Whether a value is certain not to have a type. One that is merely wider, or lacks a brand, may still have it. */
export function cannotBe(program: ts.Program, value: Described, wanted: ts.Type, reach: Reach = "contents"): boolean {
  return excludes(program, value, wanted, reach === "surface" ? BOUNDS.comparedDepth : 0);
}

function excludes(program: ts.Program, value: Described, wanted: ts.Type, depth: number): boolean {
  const members = concreteMembers(program, wanted);
  return (
    members.length > 0 &&
    members.every((member) => {
      const shared = value.kinds & kindsAdmittedBy(program, member);
      if (shared === Kind.NONE) return !value.types?.some((type) => mayBeCallableAs(program, type, member));
      const literal = literalOfType(member);
      if (literal !== undefined) return value.literals?.includes(literal) === false;
      if (!Kind.isSubset(shared, Kind.REFERENCE) || !isShape(member)) return false;
      const objects = (value.types ?? [])
        .flatMap((type) => concreteMembers(program, type))
        .filter((type) => Kind.overlaps(kindsOfType(program, type), shared));
      return (
        objects.length > 0 &&
        objects.every((type) => isShape(type) && isOtherShape(program, type, member, depth, !!value.isReshaped))
      );
    })
  );
}

/** A `Schema` may be a `SchemaClass`, which adds a call or construct signature to it. */
function mayBeCallableAs(program: ts.Program, own: ts.Type, wanted: ts.Type): boolean {
  const isCallable = kindsOfType(program, own) === Kind.OBJECT && kindsOfType(program, wanted) === Kind.FUNCTION;
  return isCallable && requiredNames(own).length > 0 && !lacksAProperty(program, wanted, own);
}

function kindsAdmittedBy(program: ts.Program, type: ts.Type): Kinds {
  const kinds = kindsOfType(program, type) || Kind.ANY;
  // `{ [Name in keyof T]: … }` leaves a primitive `T` as it is.
  if (isMapped(type) && kinds === Kind.NON_NULLISH) return Kind.ANY;
  if (kinds !== Kind.OBJECT || isBuiltInShape(program, type)) return kinds;
  // A function can be given any property, and a string is an `Iterable<T>` for some `T`.
  const text = program.getTypeChecker().getStringType();
  const fitsText = requiredNames(type).length > 0 && !lacksAProperty(program, text, type);
  return Kind.REFERENCE | (fitsText ? Kind.STRING : Kind.NONE);
}

function isMapped(type: ts.Type): boolean {
  return tsutils.isObjectType(type) && tsutils.isObjectFlagSet(type, ts.ObjectFlags.Mapped);
}

/** `Readonly<T>` has no shape of its own. It is an array if `T` is. */
function isShape(type: ts.Type): boolean {
  const isOpen = (part: ts.Type): boolean =>
    isMapped(part) && (part.aliasTypeArguments?.slice(0, 1).some(isGeneric) ?? !part.aliasSymbol);
  return tsutils.intersectionConstituents(type).every((part) => tsutils.isObjectType(part) && !isOpen(part));
}

function isList(program: ts.Program, type: ts.Type): boolean {
  return program.getTypeChecker().isArrayType(type) || program.getTypeChecker().isTupleType(type);
}

/** An array, a `Promise`, a `Date` or the like, which no object becomes by gaining properties. */
export function isBuiltInShape(program: ts.Program, type: ts.Type): boolean {
  const symbol = type.getSymbol();
  return isList(program, type) || (!!symbol?.valueDeclaration && isFromDefaultLibrary(program, symbol));
}

export function requiredNames(type: ts.Type): string[] {
  return type
    .getProperties()
    .flatMap((property) => (isOptional(property) || isBrand(property.name) ? [] : property.name));
}

export function lacksAProperty(program: ts.Program, type: ts.Type, wanted: ts.Type): boolean {
  const own = new Set(
    program
      .getTypeChecker()
      .getApparentType(type)
      .getApparentProperties()
      .map(({ name }) => name),
  );
  return requiredNames(wanted).some((name) => !own.has(name) && !(name in Object.prototype));
}

function isOtherShape(program: ts.Program, own: ts.Type, wanted: ts.Type, depth: number, isReshaped: boolean): boolean {
  if (own === wanted) return false;
  const checker = program.getTypeChecker();
  const mayGainProperties = isReshaped || tsutils.isObjectFlagSet(own as ts.ObjectType, ts.ObjectFlags.ObjectLiteral);
  const differs =
    hasOtherProperties(program, own, wanted, mayGainProperties) ||
    (!mayGainProperties && partsOf(program, own, wanted, depth).some(([part, of]) => clash(program, part, of, depth)));
  return differs && !checker.isTypeAssignableTo(own, wanted) && !checker.isTypeAssignableTo(wanted, own);
}

/** Each has a property that the other lacks. If only `wanted` has, it is a subtype, and the value may be one. */
function hasOtherProperties(program: ts.Program, own: ts.Type, wanted: ts.Type, mayGainProperties: boolean): boolean {
  if (isList(program, own) && isList(program, wanted)) return false;
  // An `Int32Array` is no `BigInt64Array`, though their properties have the same names.
  if (isBuiltInShape(program, own) && isBuiltInShape(program, wanted)) return own.symbol !== wanted.symbol;
  const isRecord = !!own.getStringIndexType();
  if ((mayGainProperties || isRecord) && !isBuiltInShape(program, wanted)) return false;
  // No array, promise or map is a record, or a bag of options.
  if (requiredNames(wanted).length === 0)
    return (
      isList(program, own) ||
      isThenable(program, own) ||
      (own.getSymbol()?.name === "Map" && !!wanted.getStringIndexType())
    );
  const names = new Set(wanted.getProperties().map(({ name }) => name));
  return (
    lacksAProperty(program, own, wanted) &&
    (isRecord || own.getProperties().some(({ name }) => !names.has(name) && !isBrand(name)))
  );
}

/** The types that have to agree: what two collections hold, or the fields that two objects share. */
function partsOf(program: ts.Program, own: ts.Type, wanted: ts.Type, depth: number): [ts.Type, ts.Type][] {
  const checker = program.getTypeChecker();
  const pairs = (left: readonly (ts.Type | undefined)[], right: typeof left): [ts.Type, ts.Type][] =>
    left.flatMap((type, index) => (type && right[index] ? [[type, right[index]]] : []));
  if (depth > BOUNDS.comparedDepth) return [];
  if (isBuiltInShape(program, own) && isBuiltInShape(program, wanted)) {
    if (depth === BOUNDS.comparedDepth) return [];
    if (isList(program, own) && isList(program, wanted))
      return pairs([own.getNumberIndexType()], [wanted.getNumberIndexType()]);
    const isSame = tsutils.isTypeReference(own) && tsutils.isTypeReference(wanted) && own.target === wanted.target;
    return isSame ? pairs(checker.getTypeArguments(own), checker.getTypeArguments(wanted)) : [];
  }
  const fields = requiredNames(wanted).filter((name) => {
    const property = own.getProperty(name);
    return property && !(property.flags & ts.SymbolFlags.Method);
  });
  const typesIn = (type: ts.Type): (ts.Type | undefined)[] => fields.map((name) => typeOfProperty(program, type, name));
  // At the last level only tags count, such as `kind: "leaf"`.
  return pairs(typesIn(own), typesIn(wanted)).filter(
    ([, of]) => depth < BOUNDS.comparedDepth || tsutils.isTypeFlagSet(of, ts.TypeFlags.Unit),
  );
}

function clash(program: ts.Program, own: ts.Type, wanted: ts.Type, depth: number): boolean {
  return concreteMembers(program, own).every((type) => {
    const literal = literalOfType(type);
    const kinds = kindsOfType(program, type) || Kind.ANY;
    const value = { kinds, literals: literal === undefined ? undefined : [literal], types: [type] };
    return excludes(program, value, wanted, depth + 1);
  });
}
