import ts from "typescript";
import * as Kind from "../program/types/kinds.js";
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

/** Whether an assertion claims that its operand is there. A cast to a nullable type does not. */
export function claimsPresence(program: ts.Program, { node, member }: Use): boolean {
  if (!ts.isAssertionExpression(node)) return true;
  const target = memberType(program, typeAt(program, node), member);
  return (
    !!target &&
    !isUntyped(target) &&
    spelledNullishKinds(target) === Kind.NONE &&
    kindsOfType(program, target) !== Kind.NONE
  );
}

/** The members that a cast of a whole result speaks of, as `as [string, Difference]` does. */
export function membersAssertedBy(program: ts.Program, node: ts.Expression): string[] {
  return ts.isAssertionExpression(node) ? membersOfType(program, typeAt(program, node)) : [];
}

function membersOfType(program: ts.Program, type: ts.Type): string[] {
  if (!Kind.isSubset(Kind.OBJECT, kindsOfType(program, type))) return [];
  const isList = program.getTypeChecker().isArrayLikeType(type);
  return type.getProperties().flatMap(({ name }) => (isList && !/^\d+$/.test(name) ? [] : name));
}

function memberType(program: ts.Program, type: ts.Type, member: string | undefined): ts.Type | undefined {
  return member === undefined ? type : typeOfProperty(program, type, member);
}

/** Whether an assertion does nothing but strip `null` and `undefined` that are in the type, as a downcast does not. */
export function onlyStripsNullish(program: ts.Program, { node, value, member }: Use): boolean {
  const from = memberType(program, typeAt(program, value), member);
  if (!from || isUntyped(from) || spelledNullishKinds(from) === Kind.NONE) return false;
  const to = ts.isAssertionExpression(node) ? memberType(program, typeAt(program, node), member) : undefined;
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
  return ts.isAssertionExpression(node)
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
