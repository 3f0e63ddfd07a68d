import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../bounds.js";
import { nonNullishMembers } from "./types.js";

/**
 * What a type parameter of the callee stands for at a call. The checker has no public way to ask, so this matches
 * each declared parameter type against its instantiated form.
 */
export function instantiationAt(program: ts.Program, call: ts.CallExpression, parameter: ts.Type): ts.Type | undefined {
  const checker = program.getTypeChecker();
  const resolved = checker.getResolvedSignature(call);
  const declaration = resolved?.declaration;
  if (!declaration || ts.isJSDocSignature(declaration)) return undefined;
  const declared = checker.getSignatureFromDeclaration(declaration);
  // An overload declares its own copy of the implementation's type parameter.
  const own = declared?.typeParameters?.find((candidate) => candidate.symbol.name === parameter.getSymbol()?.name);
  if (!own) return undefined;

  const match = (pattern: ts.Type, actual: ts.Type, depth: number): ts.Type | undefined => {
    if (pattern === own) return actual;
    if (exceeds("typeDepth", depth, call)) return undefined;
    const [inner, ...others] = nonNullishMembers(pattern);
    // In `T | undefined`, the `undefined` of the instantiation could be T's own.
    if (pattern.isUnion()) {
      return inner && inner !== own && others.length === 0
        ? match(inner, checker.getNonNullableType(actual), depth + 1)
        : undefined;
    }
    const actualParts = partsOf(checker, actual);
    return partsOf(checker, pattern)
      .map((part, index) => actualParts[index] && match(part, actualParts[index], depth + 1))
      .find(Boolean);
  };
  return declared?.parameters
    .map((symbol, index) => {
      const actual = resolved.parameters[index];
      return actual && match(checker.getTypeOfSymbol(symbol), checker.getTypeOfSymbol(actual), 1);
    })
    .find(Boolean);
}

function partsOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (tsutils.isTypeReference(type)) return checker.getTypeArguments(type);
  return type.getCallSignatures().map((signature) => signature.getReturnType());
}
