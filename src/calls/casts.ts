import type ts from "typescript";
import { isPlainObjectType } from "../program/functions/options.js";
import { isCast, skipParentheses } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { isIndex, typeAtPlace } from "../program/types/places.js";
import {
  isSameType,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  spelledNullishKinds,
  typeAt,
  typeOfProperty,
} from "../program/types/types.js";
import type { Use } from "./uses.js";

/** A double cast, as in `as unknown as Page`, says that the author means it. */
export function isSingleCast({ node, value }: Pick<Use, "node" | "value">): boolean {
  return isCast(node) && !isCast(skipParentheses(value));
}

/** The members that a cast of a whole result speaks of, as `as [string, Difference]` does. */
export function membersAssertedBy(program: ts.Program, use: Use): string[] {
  const type = isSingleCast(use) ? typeAt(program, use.node) : undefined;
  const isData = type && (isPlainObjectType(program, type) || program.getTypeChecker().isTupleType(type));
  return isData ? membersOfType(program, type) : [];
}

export function membersOfType(program: ts.Program, type: ts.Type): string[] {
  if (!Kind.isSubset(Kind.OBJECT, kindsOfType(program, type))) return [];
  const isList = program.getTypeChecker().isArrayLikeType(type);
  return type.getProperties().flatMap(({ name }) => (isList && !isIndex(name) ? [] : name));
}

/** Whether an assertion does nothing but strip `null` and `undefined` that are in the type, as a downcast does not. */
export function onlyStripsNullish(program: ts.Program, { node, value, place }: Use): boolean {
  const from = typeAtPlace(program, typeAt(program, value), place);
  if (!from || isUntyped(from) || spelledNullishKinds(from) === Kind.NONE) return false;
  const to = isCast(node) ? typeAtPlace(program, typeAt(program, node), place) : undefined;
  if (to && addsReadonly(from, to)) return false;
  return (
    !to ||
    isSameType(program, from.getNonNullableType(), to) ||
    (isSameType(program, nonNullishMembers(from)[0] ?? from, to) && nonNullishMembers(from).length === 1)
  );
}

/** Whether a cast of a whole result, such as `as [string, Difference]`, changes no member but the given ones. */
export function changesOnly(
  program: ts.Program,
  { node, value }: Use,
  members: readonly (string | undefined)[],
): boolean {
  const [from, to] = [typeAt(program, value), typeAt(program, node)];
  const isUnchanged = (name: string): boolean => {
    const [before, after] = [typeOfProperty(program, from, name), typeOfProperty(program, to, name)];
    return !!before && !!after && isSameType(program, before, after);
  };
  const names = [...membersOfType(program, from), ...membersOfType(program, to)];
  return spelledNullishKinds(from) === Kind.NONE && names.every((name) => members.includes(name) || isUnchanged(name));
}

/** Whether the assertion can go without changing the type. */
export function changesNothing(program: ts.Program, { node, value }: Use): boolean {
  const from = typeAt(program, value);
  if (isUntyped(from)) return false;
  return isCast(node)
    ? isSameType(program, from, typeAt(program, node)) && !addsReadonly(from, typeAt(program, node))
    : !Kind.overlaps(kindsOfType(program, from), Kind.NULLISH);
}

/** `Readonly<Row>` and `Row` are assignable to each other, and still not the same. */
function addsReadonly(from: ts.Type, to: ts.Type): boolean {
  return (
    !!to.aliasSymbol?.name.includes("Readonly") &&
    !nonNullishMembers(from).some(({ aliasSymbol }) => aliasSymbol === to.aliasSymbol)
  );
}
