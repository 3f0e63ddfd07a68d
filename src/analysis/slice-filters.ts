import ts from "typescript";
import { cannotHoldAKey, type Key, keysOf } from "./keys.js";
import { functionsCalledBy } from "./program/callees.js";
import { codeBehind } from "./program/dependencies.js";
import { hasThrow } from "./program/effects.js";
import { memoize } from "./program/memoize.js";
import { namesWithin } from "./program/names.js";
import { declarationAt, isVariableName } from "./program/references.js";
import { argumentOf, EVERY_MEMBER, type Slice, sliceOf } from "./program/slices.js";
import { enclosingFunction, type Implementation, someNode } from "./program/syntax.js";

// What the slice of a result rules out before the body is interpreted. A wrong yes costs time, and a wrong no a report.

/** Whether code is seen to put a member in a function's result, one that passes a test if one is given. */
export function mayBuild(
  program: ts.Program,
  fn: Implementation,
  isWanted: (member: string) => boolean = () => true,
): boolean {
  const { isCutShort, members } = sliceOf(program, fn, EVERY_MEMBER);
  return isCutShort || [...members].some((member) => member !== undefined && isWanted(member));
}

/** Whether some inputs could make it certain that the result, or a member of it, is absent. */
export function mayBeAbsent(program: ts.Program, fn: Implementation, member: string | undefined): boolean {
  const { isCutShort, spellsAbsence, passed } = sliceOf(program, fn, member);
  const isPassed = (key: Key): boolean =>
    passed.some(({ parameter, property }) => parameter === key.parameter && property === key.property?.name);
  return isCutShort || spellsAbsence || (passed.length > 0 && keysOf(program, fn).some(isPassed));
}

/** Whether a function has more than one way to a place, or a way out by throwing. */
export function mayChoose(program: ts.Program, fn: Implementation, member: string | undefined): boolean {
  const { isCutShort, conditions, passed, calls } = sliceOf(program, fn, member);
  return isCutShort || conditions.size + passed.length + calls.size > 0 || hasThrow(program, fn);
}

/** Whether a key, or any parameter if none is given, could make a member present on some calls and absent on others. */
export function mayComeAndGo(program: ts.Program, fn: Implementation, member: string, key?: Key): boolean {
  const slice = sliceOf(program, fn, member);
  if (slice.isCutShort) return true;
  if (!slice.spellsAbsence && slice.passed.length === 0) return false;
  const { parameters, code } = consultedBy(program, slice);
  if (!key) return fn.parameters.some((parameter) => parameters.has(parameter) && !cannotHoldAKey(parameter));
  const { parameter, property } = key;
  return parameters.has(parameter) && (!property || code.some((each) => namesWithin(each, property.name).length > 0));
}

/** What the conditions of a slice rest on. */
interface Consulted {
  readonly parameters: ReadonlySet<ts.Node>;
  /** With the declarations that it uses and the functions that it calls, since any of them may name an option. */
  readonly code: readonly ts.Node[];
}

const consultedBy = memoize((program, { conditions, calls }: Slice): Consulted => {
  const code = new Set(conditions);
  const parameters = new Set<ts.Node>();
  const declarations = new Set<ts.Node>();
  const callees = new Set<ts.Node>();
  const visit = (node: ts.Node): boolean => {
    if (ts.isCallExpression(node)) for (const callee of functionsCalledBy(program, node) ?? []) callees.add(callee);
    const declaration = isVariableName(node) ? declarationAt(program, node) : undefined;
    if (!declaration || declarations.has(declaration) || !enclosingFunction(declaration)) return false;
    declarations.add(declaration);
    for (const source of codeBehind(program, declaration)) code.add(source);
    const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    if (!ts.isParameter(whole)) return false;
    parameters.add(whole);
    for (const call of calls.get(whole.parent) ?? []) code.add(argumentOf(call, whole) ?? whole);
    return false;
  };
  for (const each of code) someNode(each, visit);
  return { parameters, code: [...code, ...declarations, ...callees] };
});
