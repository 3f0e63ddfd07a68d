import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../memoize.js";
import * as Kind from "./kinds.js";
import type { Kinds } from "./kinds.js";

const { TypeFlags } = ts;

export const typeAt = memoize((program, node: ts.Node): ts.Type => program.getTypeChecker().getTypeAtLocation(node));

/** `any`, `unknown` and the error type say nothing about a value. */
export function isUntyped(type: ts.Type): boolean {
  return tsutils.isTypeFlagSet(type, TypeFlags.Any | TypeFlags.Unknown);
}

/** A type parameter, or a type that waits for one. */
export function isGeneric(type: ts.Type): boolean {
  return tsutils.isTypeFlagSet(type, TypeFlags.InstantiableNonPrimitive);
}

export function constraintOf(program: ts.Program, type: ts.Type): ts.Type {
  return program.getTypeChecker().getBaseConstraintOfType(type) ?? type;
}

/** The nullish members that a union spells out, leaving aside what a type parameter may hide. */
export function spelledNullishKinds(type: ts.Type): Kinds {
  let kinds = Kind.NONE;
  for (const { flags } of tsutils.unionConstituents(type)) {
    if (flags & undefinedFlagsIn(type)) kinds |= Kind.UNDEFINED;
    if (flags & TypeFlags.Null) kinds |= Kind.NULL;
  }
  return kinds;
}

/** In `Promise<T> | void`, `void` stands for no result. */
function undefinedFlagsIn(type: ts.Type): ts.TypeFlags {
  return type.isUnion() ? TypeFlags.VoidLike : TypeFlags.Undefined;
}

export function literalOfType(type: ts.Type): Kind.Literal | undefined {
  return type.isStringLiteral() || type.isNumberLiteral() ? type.value : undefined;
}

export function nonNullishMembers(type: ts.Type): ts.Type[] {
  return tsutils.unionConstituents(type).filter(({ flags }) => !(flags & (undefinedFlagsIn(type) | TypeFlags.Null)));
}

export const kindsOfType: (program: ts.Program, type: ts.Type) => Kinds = memoize((program, type: ts.Type): Kinds => {
  const { flags } = type;
  // A function typed as returning `void` may return anything.
  if (isUntyped(type) || flags & TypeFlags.Void) return Kind.ANY;
  if (flags & TypeFlags.Never) return Kind.NONE;
  if (flags & TypeFlags.Undefined) return Kind.UNDEFINED;
  if (flags & TypeFlags.Null) return Kind.NULL;
  if (type.isUnion()) return type.types.reduce((kinds, member) => kinds | kindsOfType(program, member), Kind.NONE);
  if (type.isIntersection()) return kindsOfIntersection(program, type);
  if (flags & TypeFlags.BooleanLiteral) return tsutils.isTrueLiteralType(type) ? Kind.TRUE : Kind.FALSE;
  if (type.isStringLiteral() || type.isNumberLiteral()) return Kind.ofLiteral(type.value);
  if (tsutils.isBigIntLiteralType(type)) return type.value.base10Value === "0" ? Kind.ZERO_BIGINT : Kind.TRUTHY_BIGINT;
  if (tsutils.isTemplateLiteralType(type) && type.texts.some(Boolean)) return Kind.TRUTHY_STRING;
  if (flags & TypeFlags.StringLike) return Kind.STRING;
  if (flags & TypeFlags.NumberLike) return Kind.NUMBER;
  if (flags & TypeFlags.BigIntLike) return Kind.BIGINT;
  if (flags & TypeFlags.ESSymbolLike) return Kind.SYMBOL;
  if (flags & TypeFlags.NonPrimitive) return Kind.REFERENCE;
  if (flags & TypeFlags.Object) return kindsOfObjectType(program.getTypeChecker(), type);
  const constraint = constraintOf(program, type);
  return constraint === type ? Kind.ANY : kindsOfType(program, constraint) || Kind.ANY;
});

function kindsOfIntersection(program: ts.Program, type: ts.IntersectionType): Kinds {
  const kindsOf = (member: ts.Type): Kinds => kindsOfType(program, member);
  const objects = type.types.filter(({ flags }) => flags & TypeFlags.Object);
  const others = type.types.filter((member) => !objects.includes(member));
  // A brand, as in `string & { brand: true }`, does not make a primitive an object.
  const shared = others.reduce(
    (kinds, member) => kinds & kindsOf(member),
    objects.length > 0 ? Kind.NON_NULLISH : Kind.ANY,
  );
  if (shared & Kind.FUNCTION && objects.some((member) => kindsOf(member) === Kind.FUNCTION)) return Kind.FUNCTION;
  if (others.length > 0) return shared || Kind.ANY;
  return objects.reduce((kinds, member) => kinds & kindsOf(member), shared) || Kind.REFERENCE;
}

function kindsOfObjectType(checker: ts.TypeChecker, type: ts.Type): Kinds {
  if (checker.isArrayType(type) || checker.isTupleType(type) || isClassInstance(type)) return Kind.OBJECT;
  if (type.getCallSignatures().length > 0 || type.getConstructSignatures().length > 0) return Kind.FUNCTION;
  if (type.getSymbol()?.name === "Function") return Kind.FUNCTION;
  const properties = type.getProperties();
  if (properties.length === 0) return checker.getIndexInfosOfType(type).length > 0 ? Kind.OBJECT : Kind.NON_NULLISH;
  // `""` is an `Iterable<string>` and a `{ length: number }`, and it is falsy.
  const admits = (primitive: ts.Type): boolean =>
    properties.every(
      (property) =>
        isOptional(property) ||
        !!checker.getApparentType(primitive).getProperty(property.name) ||
        property.name.startsWith("__@"),
    ) && checker.isTypeAssignableTo(primitive, type);
  return (
    Kind.OBJECT |
    (admits(checker.getStringType()) ? Kind.STRING : Kind.NONE) |
    (admits(checker.getNumberType()) ? Kind.NUMBER : Kind.NONE) |
    (admits(checker.getBooleanType()) ? Kind.BOOLEAN | Kind.BIGINT | Kind.SYMBOL | Kind.FUNCTION : Kind.NONE)
  );
}

export function isClassInstance(type: ts.Type): boolean {
  const symbol = type.getSymbol();
  return (
    !!symbol &&
    tsutils.isSymbolFlagSet(symbol, ts.SymbolFlags.Class) &&
    type.getConstructSignatures().length === 0 &&
    !tsutils.isObjectFlagSet(type as ts.ObjectType, ts.ObjectFlags.Anonymous)
  );
}

export function isOptional(property: ts.Symbol): boolean {
  return tsutils.isSymbolFlagSet(property, ts.SymbolFlags.Optional);
}

/** A declared property or fixed tuple element. An index signature does not count, since the read may miss. */
export function propertyOf(program: ts.Program, type: ts.Type, name: string): ts.Symbol | undefined {
  const checker = program.getTypeChecker();
  if (name.startsWith("#"))
    return type
      .getNonNullableType()
      .getProperties()
      .find((each) => each.name === name);
  const property = checker.getPropertyOfType(checker.getApparentType(checker.getNonNullableType(type)), name);
  const members = nonNullishMembers(type);
  const isShared = members.length === 1 || members.every((member) => checker.getApparentType(member).getProperty(name));
  return isShared ? property : undefined;
}

export function typeOfProperty(program: ts.Program, type: ts.Type, name: string): ts.Type | undefined {
  const property = propertyOf(program, type, name);
  return property && program.getTypeChecker().getTypeOfSymbol(property);
}

export function isThenable(program: ts.Program, type: ts.Type): boolean {
  return nonNullishMembers(constraintOf(program, type)).some((member) => !!typeOfProperty(program, member, "then"));
}

export function awaitedType(program: ts.Program, type: ts.Type): ts.Type | undefined {
  if (!isThenable(program, type)) return type;
  const checker = program.getTypeChecker();
  // The checker answers `Awaited<T>` for a `Promise<T>`, which would hide the type parameter.
  const isPromise = tsutils.isTypeReference(type) && ["Promise", "PromiseLike"].includes(type.getSymbol()?.name ?? "");
  const [promised] = isPromise ? checker.getTypeArguments(type) : [];
  return promised && !isThenable(program, promised) ? promised : checker.getAwaitedType(type);
}

export function returnTypeOf(program: ts.Program, declaration: ts.SignatureDeclaration): ts.Type | undefined {
  const checker = program.getTypeChecker();
  if (declaration.type) return checker.getTypeFromTypeNode(declaration.type);
  return checker.getSignatureFromDeclaration(declaration)?.getReturnType();
}

/** The type of a parameter as written or inferred, without the `undefined` that `?` or a default lets in. */
export function typeOfParameter(program: ts.Program, parameter: ts.ParameterDeclaration): ts.Type {
  return parameter.type ? program.getTypeChecker().getTypeFromTypeNode(parameter.type) : typeAt(program, parameter);
}

/** Whether either type can stand for the other, with nothing gained or lost. */
export function isSameType(program: ts.Program, left: ts.Type, right: ts.Type): boolean {
  if (left === right || isUntyped(left) || isUntyped(right)) return left === right;
  const checker = program.getTypeChecker();
  if (!checker.isTypeAssignableTo(left, right) || !checker.isTypeAssignableTo(right, left)) return false;
  // `{ a: any }` and `{ a: number; b?: 1 }` are assignable to each other, and a cast between them does something.
  const spell = (type: ts.Type): string => checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
  const outline = (type: ts.Type): string =>
    tsutils
      .unionConstituents(type)
      .map((member) =>
        checker.isArrayLikeType(member)
          ? spell(member)
          : member
              .getProperties()
              .map((each) => `${each.name}: ${spell(checker.getTypeOfSymbol(each))}`)
              .sort()
              .join(),
      )
      .sort()
      .join("|");
  return spell(left) === spell(right) || outline(left) === outline(right);
}

/** `Promise<T>` or `Array<T>`, which stands for one of anything. */
export const builtInType = memoize((program, name: string): ts.Type[] => {
  const checker = program.getTypeChecker();
  const symbol = checker.resolveName(name, undefined, ts.SymbolFlags.Type, false);
  return symbol ? [checker.getDeclaredTypeOfSymbol(symbol)] : [];
});

/** `const rows: Row[] = []` is filled later, so its annotation says more than the literal does. */
export function typeOfLiteral(program: ts.Program, literal: ts.Expression): ts.Type {
  const isHeld = ts.isVariableDeclaration(literal.parent);
  const expected = isHeld ? program.getTypeChecker().getContextualType(literal) : undefined;
  return expected && !expected.isUnion() ? expected : typeAt(program, literal);
}
