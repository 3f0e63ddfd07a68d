import ts from "typescript";
import { cannotHoldAKey, keysOf } from "./keys.js";
import { functionsNamed } from "./program/callees.js";
import { memoize } from "./program/memoize.js";
import { isSolidType, mayVaryInPresence } from "./program/returns.js";
import { takesTypesFromContext, type Implementation } from "./program/syntax.js";

/** Rules out most functions by their syntax, before any body is interpreted. */
export const mayBeKeyed = memoize((program, fn: Implementation): boolean => {
  const { type, asteriskToken, parameters } = fn;
  if (asteriskToken || parameters.every(cannotHoldAKey)) return false;
  if (type ? isSolidType(program, type) : !mayVaryInPresence(program, fn)) return false;
  return takesTypesFromContext(fn) || keysOf(program, fn).length > 0;
});

/** Rules out most method calls by their name, which spares the checker the type of the receiver. */
export function mayCallAKeyedFunction(program: ts.Program, { expression }: ts.CallExpression): boolean {
  return !ts.isPropertyAccessExpression(expression) || hasKeyedNamesake(program, expression.name.text);
}

const hasKeyedNamesake = memoize(
  (program, name: string): boolean => functionsNamed(program, name)?.some((fn) => mayBeKeyed(program, fn)) ?? true,
);
