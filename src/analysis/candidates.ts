import { cannotHoldAKey, keysOf } from "./keys.js";
import { memoize } from "./program/memoize.js";
import { cannotReturnAnOutput } from "./program/return-values.js";
import type { Implementation } from "./program/syntax.js";

/** Rules out most functions by their signature, before any body is interpreted. */
export const mayBeKeyed = memoize((program, fn: Implementation): boolean => {
  if (fn.asteriskToken || fn.parameters.every(cannotHoldAKey) || cannotReturnAnOutput(program, fn)) return false;
  return keysOf(program, fn).length > 0;
});
