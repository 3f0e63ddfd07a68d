import type ts from "typescript";
import { memoize } from "../program/memoize.js";
import type { Implementation } from "../program/syntax/nodes.js";
import { cannotReturnAnOutput } from "../program/syntax/return-values.js";
import { cannotHoldAKey, keysOf } from "./keys.js";

/** Rules out a function by the syntax of its signature. */
export const cannotBeKeyed = memoize(
  (program, fn: Implementation): boolean =>
    !!fn.asteriskToken || fn.parameters.every(cannotHoldAKey) || cannotReturnAnOutput(program, fn),
);

/** Rules out more by the types of its parameters, still before any body is interpreted. */
export function mayBeKeyed(program: ts.Program, fn: Implementation): boolean {
  return !cannotBeKeyed(program, fn) && keysOf(program, fn).length > 0;
}
