import { cannotHoldAKey, keysOf, mayHoldAKey, type Key } from "./keys.js";
import { influentialParameters } from "./program/influence.js";
import { memoize } from "./program/memoize.js";
import { hasSolidResult } from "./program/returns.js";
import { takesTypesFromContext, valueParameters, type Implementation } from "./program/syntax.js";

/** Rules out most functions by their syntax, before any body is interpreted. */
export const mayBeKeyed = memoize((program, fn: Implementation): boolean => {
  if (fn.asteriskToken || fn.parameters.every(cannotHoldAKey) || hasSolidResult(program, fn)) return false;
  const possible = valueParameters(fn).filter((parameter, index) => mayHoldAKey(program, fn, parameter, index));
  if (!possible.some((parameter) => influentialParameters(program, fn).has(parameter))) return false;
  return takesTypesFromContext(fn) || influentialKeysOf(program, fn).length > 0;
});

/** The keys that the result may depend on. */
export const influentialKeysOf = memoize((program, fn: Implementation): readonly Key[] =>
  keysOf(program, fn).filter(({ parameter }) => influentialParameters(program, fn).has(parameter)),
);
