import ts from "typescript";
import type { Implementation } from "../program/syntax/nodes.js";
import { alternativesOf, returnedExpressions } from "../program/syntax/return-values.js";
import { type Key, keysOf, mayHoldAKey } from "./keys.js";
import { EVERY_MEMBER } from "./slices/slicer.js";
import { conditionSliceOf, type Input, refusalSliceOf, type Slice, sliceOf } from "./slices/slices.js";

// What the slice of a result rules out before the body is interpreted. A wrong yes costs time, and a wrong no a report.

/** Whether code is seen to put a member in a function's result, one that passes a test if one is given. */
export function mayBuild(
  program: ts.Program,
  fn: Implementation,
  isWanted: (member: string) => boolean = () => true,
): boolean {
  const { isCutShort, members } = sliceOf(program, fn, EVERY_MEMBER);
  return (
    isCutShort || returnsCallOrLiteral(fn) || [...members].some((member) => member !== undefined && isWanted(member))
  );
}

/** In `full ? fetchRow(id) : { id }`, the type of the call may have any member that the literal lacks. */
function returnsCallOrLiteral(fn: Implementation): boolean {
  const ways = returnedExpressions(fn).flatMap((returned) => (returned ? alternativesOf(returned) : []));
  return !!fn.type && ways.some(ts.isObjectLiteralExpression) && ways.some(ts.isCallOrNewExpression);
}

/** Whether the result may come from a literal, even an empty one. */
export function mayMakeAnObject(program: ts.Program, fn: Implementation): boolean {
  return mayBuild(program, fn) || sliceOf(program, fn, EVERY_MEMBER).spellsAbsence;
}

/** Whether some inputs could make it certain that the result, or a member of it, is absent. */
export function mayBeAbsent(program: ts.Program, fn: Implementation, member: string | undefined): boolean {
  const { isCutShort, spellsAbsence, passed } = sliceOf(program, fn, member);
  const isPassed = (key: Key): boolean =>
    passed.some(({ parameter, property }) => parameter === key.parameter && property === key.property?.name);
  return isCutShort || spellsAbsence || (passed.length > 0 && keysOf(program, fn).some(isPassed));
}

/** Whether a key may have a say in a place: it is passed there, it chooses the way there, or it decides a throw. */
export function mayChoose(program: ts.Program, fn: Implementation, member: string | undefined): boolean {
  const mayBeKey = ({ parameter }: Input): boolean => mayHoldAKey(program, fn, parameter);
  const slice = sliceOf(program, fn, member);
  return (
    reaches(slice, mayBeKey) ||
    reaches(conditionSliceOf(program, slice), mayBeKey) ||
    reaches(refusalSliceOf(program, slice), mayBeKey)
  );
}

/** Whether an input that passes a test could make a member present on some calls and absent on others. */
export function mayComeAndGo(
  program: ts.Program,
  fn: Implementation,
  member: string,
  isWanted: (input: Input) => boolean,
): boolean {
  const slice = sliceOf(program, fn, member);
  const { isCutShort, spellsAbsence, passed } = slice;
  return isCutShort || ((spellsAbsence || passed.length > 0) && reaches(conditionSliceOf(program, slice), isWanted));
}

/** A test of `options.stats` is one of `options` too, which may be left out as a whole. */
export function isPartOf({ parameter, property }: Input, key: Key): boolean {
  return parameter === key.parameter && (!key.property || property === key.property.name || property === EVERY_MEMBER);
}

function reaches({ isCutShort, passed }: Slice, isWanted: (input: Input) => boolean): boolean {
  return isCutShort || passed.some(isWanted);
}
