import ts from "typescript";
import { comesFromIndexRead } from "../program/types/index-reads.js";
import * as Kind from "../program/types/kinds.js";
import type { Kinds } from "../program/types/kinds.js";
import { typeAtPlace } from "../program/types/places.js";
import { isUntyped, kindsOfType, typeAt } from "../program/types/types.js";
import type { Origin } from "./expectations.js";

/** The nullish value that a declared overload or conditional type resolves an output to, if that is all it can be. */
export function declaredAbsence(
  program: ts.Program,
  { call, place }: Origin,
  signatures: readonly ts.Signature[],
): Kinds | undefined {
  const mayBeAbsent = (signature: ts.Signature): boolean => {
    const declared = typeAtPlace(program, signature.getReturnType(), place);
    const kinds = declared ? kindsOfType(program, declared) : Kind.ANY;
    return Kind.isSubset(kinds, Kind.NULLISH) || (!!signature.typeParameters && Kind.overlaps(kinds, Kind.NULLISH));
  };
  if (!signatures.some(mayBeAbsent)) return undefined;
  const type = typeAtPlace(program, typeAt(program, call), place);
  const kinds = type ? kindsOfType(program, type) : Kind.NONE;
  if (kinds === Kind.NONE || !Kind.isSubset(kinds, Kind.NULLISH)) return undefined;
  return call.arguments.some((argument) => isUntrusted(program, argument)) || !fitsItsSignature(program, call)
    ? undefined
    : kinds;
}

function isUntrusted(program: ts.Program, argument: ts.Expression): boolean {
  if (ts.isObjectLiteralExpression(argument)) {
    return argument.properties.some((property) =>
      ts.isPropertyAssignment(property)
        ? isUntrusted(program, property.initializer)
        : isUntyped(typeAt(program, property)),
    );
  }
  return ts.isSpreadElement(argument) || isUntyped(typeAt(program, argument)) || comesFromIndexRead(program, argument);
}

/** When no overload fits, the checker still picks one, and its result means nothing. */
function fitsItsSignature(program: ts.Program, call: ts.CallExpression): boolean {
  const checker = program.getTypeChecker();
  const signature = checker.getResolvedSignature(call);
  return (
    !!signature &&
    call.arguments.every((argument, index) => {
      const expected = checker.getContextualType(argument);
      return (
        !!signature.parameters[Math.min(index, signature.parameters.length - 1)] &&
        !!expected &&
        checker.isTypeAssignableTo(typeAt(program, argument), expected)
      );
    })
  );
}
