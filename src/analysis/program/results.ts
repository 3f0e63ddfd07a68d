import ts from "typescript";
import { isThenable, nonNullishMembers, typeAt } from "./types.js";

/** The signatures that a call chooses from. */
export function signaturesOf(program: ts.Program, call: ts.CallExpression): readonly ts.Signature[] {
  return typeAt(program, call.expression).getNonNullableType().getCallSignatures();
}

/** Resolving a generic call checks all its arguments, so the declared results decide where they agree. */
export function returnsPromise(program: ts.Program, call: ts.CallExpression): boolean {
  const results = signaturesOf(program, call).flatMap((signature) => nonNullishMembers(signature.getReturnType()));
  const isKnown = results.length > 0 && results.every(({ flags }) => flags & ts.TypeFlags.Object);
  const answers = new Set(isKnown ? results.map((result) => isThenable(program, result)) : []);
  return answers.size === 1 ? answers.has(true) : isThenable(program, typeAt(program, call));
}
