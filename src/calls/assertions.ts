import ts from "typescript";
import * as Kind from "../analysis/kinds.js";
import { unwrap } from "../analysis/program/syntax.js";
import { isUntyped, kindsOfType, spelledNullishKinds, typeAt, typeOfProperty } from "../analysis/program/types.js";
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
  if (!ts.isAssertionExpression(node)) return [];
  const target = typeAt(program, node);
  const isTuple = program.getTypeChecker().isTupleType(target);
  return target.getProperties().flatMap(({ name }) => (isTuple && !/^\d+$/.test(name) ? [] : name));
}

/** The type that the asserted output has without the assertion. */
export function assertedOperandType(program: ts.Program, { value, member }: Use): ts.Type | undefined {
  return memberType(program, typeAt(program, unwrap(value)), member);
}

function memberType(program: ts.Program, type: ts.Type, member: string | undefined): ts.Type | undefined {
  return member === undefined ? type : typeOfProperty(program, type, member);
}

/** Whether the assertion can go without changing the type. */
export function isOnlyAboutPresence(program: ts.Program, { node, value }: Use, operand: ts.Type): boolean {
  if (Kind.overlaps(kindsOfType(program, operand), Kind.NULLISH)) return false;
  // A cast in between may have let `undefined` in again.
  if (!ts.isAssertionExpression(node)) return spelledNullishKinds(typeAt(program, value)) === Kind.NONE;
  const checker = program.getTypeChecker();
  const [from, to] = [typeAt(program, value), typeAt(program, node)];
  return (
    from === to ||
    (!isUntyped(from) &&
      checker.typeToString(from) === checker.typeToString(to) &&
      checker.isTypeAssignableTo(from, to))
  );
}
