import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { isPlainObjectType } from "../program/functions/options.js";
import { memoize } from "../program/memoize.js";
import { isPlainlyPresent } from "../program/types/annotations.js";
import * as Kind from "../program/types/kinds.js";
import {
  awaitedType,
  isGeneric,
  isThenable,
  nonNullishMembers,
  propertyOf,
  returnTypeOf,
  spelledNullishKinds,
  typeOfProperty,
} from "../program/types/types.js";

/** Where a value sits in a function's result. */
export interface Place {
  /** Whether the result is awaited first. */
  readonly awaited: boolean;
  /** A property name or tuple index. Without one, the place is the whole result. */
  readonly member?: string | undefined;
}

/** A place in the result that the declared type allows to be nullish, or a result that is a `union` of several shapes. */
export interface Output extends Place {
  readonly form: "whole" | "element" | "property" | "union";
  readonly type: ts.Type;
}

export function placeId({ awaited, member }: Place): string {
  return `${awaited ? "await" : ""}${member === undefined ? "" : `.${member}`}`;
}

export function typeAtPlace(program: ts.Program, result: ts.Type, { awaited, member }: Place): ts.Type | undefined {
  const whole = awaited ? awaitedType(program, result) : result;
  return whole && member !== undefined ? typeOfProperty(program, whole, member) : whole;
}

export const outputsOf = memoize((program, signature: ts.SignatureDeclaration): readonly Output[] => {
  const result = returnTypeOf(program, signature);
  return result ? outputsOfType(program, result) : [];
});

/** The result of a function as an output, if it has several shapes for a key to choose from. */
export const unionOutputOf = memoize((program, fn: ts.SignatureDeclaration): Output | undefined => {
  const result = returnTypeOf(program, fn);
  if (!result) return undefined;
  const awaited = tsutils.unionConstituents(result).every((member) => isSpelledPromise(program, member));
  const type = typeAtPlace(program, result, { awaited });
  const shapes = type ? nonNullishMembers(type) : [];
  return type && shapes.length > 1 && !shapes.every(tsutils.isBooleanLiteralType)
    ? { awaited, form: "union", type }
    : undefined;
});

export const outputsOfType = memoize((program, result: ts.Type): readonly Output[] => {
  const awaited = spelledNullishKinds(result) === Kind.NONE && isSpelledPromise(program, result);
  const whole = awaited ? awaitedType(program, result) : result;
  if (!whole) return [];
  const outputs: Output[] = [{ awaited, form: "whole", type: whole }, ...membersOf(program, whole, awaited)];
  return outputs.filter(({ type }) => spelledNullishKinds(type) !== Kind.NONE);
});

/** What a generic type settles to has no outputs, and its constraint can be dear. */
export function isSpelledPromise(program: ts.Program, type: ts.Type): boolean {
  return nonNullishMembers(type).some(
    (member) => !tsutils.intersectionConstituents(member).some(isGeneric) && isThenable(program, member),
  );
}

function membersOf(program: ts.Program, whole: ts.Type, awaited: boolean): Output[] {
  const checker = program.getTypeChecker();
  const containers = nonNullishMembers(whole);
  const isTuple = containers.every((container) => checker.isTupleType(container));
  if (!isTuple && !containers.every((container) => isPlainObjectType(program, container))) return [];
  return (containers[0]?.getProperties() ?? []).flatMap((first) => {
    const { name } = first;
    if (containers.length === 1 && isPlainlyPresent(program, first)) return [];
    if (isTuple ? !/^\d+$/.test(name) : name.startsWith("__@")) return [];
    const property = propertyOf(program, whole, name);
    return property
      ? [{ awaited, member: name, form: isTuple ? "element" : "property", type: checker.getTypeOfSymbol(property) }]
      : [];
  });
}
