import ts from "typescript";
import type { Key } from "./keys.js";
import { codeBehind } from "./program/dependencies.js";
import { hasThrow } from "./program/effects.js";
import { memoize } from "./program/memoize.js";
import { declarationAt, isVariable, isVariableName } from "./program/references.js";
import { argumentFor, EVERY_MEMBER, type Slice, sliceOf } from "./program/slices.js";
import {
  accessedName,
  boundName,
  enclosingFunction,
  type Implementation,
  isAccess,
  outermostWrapper,
  someNode,
} from "./program/syntax.js";
import { keysOf } from "./keys.js";

// What the slice of a place rules out, before the body is interpreted. A wrong yes costs only time.

/** Whether code is seen to put a member in a function's result, or any member at all. */
export function mayBuild(program: ts.Program, fn: Implementation, member?: string): boolean {
  const { isCutShort, members } = sliceOf(program, fn, EVERY_MEMBER);
  return isCutShort || (member === undefined ? members.size > 0 : members.has(member));
}

/** Whether some inputs could make it certain that the result, or a member of it, is absent. */
export function mayBeAbsent(program: ts.Program, fn: Implementation, member: string | undefined): boolean {
  const slice = sliceOf(program, fn, member);
  return (
    slice.isCutShort ||
    slice.spellsAbsence ||
    (slice.passed.length > 0 && keysOf(program, fn).some((key) => passesOn(slice, key)))
  );
}

/** Whether a key could make the difference between a member being present and absent. */
export function mayComeAndGo(program: ts.Program, fn: Implementation, member: string, key: Key): boolean {
  const slice = sliceOf(program, fn, member);
  if (slice.isCutShort) return true;
  if (!mayBeAbsent(program, fn, member)) return false;
  const read = parametersTestedIn(program, slice).get(key.parameter);
  return !!read && (!key.property || read.has(undefined) || read.has(key.property.name));
}

/** Whether a function has more than one way to a place, or a way out by throwing. */
export function mayChoose(program: ts.Program, fn: Implementation, member: string | undefined): boolean {
  const { isCutShort, conditions, passed, calls } = sliceOf(program, fn, member);
  return isCutShort || conditions.size + passed.length + calls.size > 0 || hasThrow(program, fn);
}

function passesOn({ passed }: Slice, key: Key): boolean {
  return passed.some(({ parameter, property }) => parameter === key.parameter && property === key.property?.name);
}

/** The parameters that the conditions rest on, with the properties read from each. `undefined` stands for all. */
const parametersTestedIn = memoize((program, slice: Slice): ReadonlyMap<ts.Node, ReadonlySet<string | undefined>> => {
  const tested = new Map<ts.Node, Set<string | undefined>>();
  const code = new Set(slice.conditions);
  const seen = new Set<ts.Node>();
  const visit = (node: ts.Node): boolean => {
    const declaration = isVariableName(node) ? declarationAt(program, node) : undefined;
    if (!declaration || !enclosingFunction(declaration)) return false;
    const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    if (isVariable(root) && ts.isParameter(root)) {
      const { parent } = outermostWrapper(node);
      const read = ts.isBindingElement(declaration)
        ? declaration.parent === root.name
          ? boundName(declaration)
          : undefined
        : isAccess(parent) && parent.expression === outermostWrapper(node)
          ? accessedName(parent)
          : undefined;
      tested.set(root, (tested.get(root) ?? new Set()).add(read));
      for (const call of slice.calls.get(root.parent) ?? []) code.add(argumentFor(call, root) ?? root);
    }
    if (!seen.has(declaration)) for (const source of codeBehind(program, declaration)) code.add(source);
    seen.add(declaration);
    return false;
  };
  for (const each of code) someNode(each, visit);
  return tested;
});
