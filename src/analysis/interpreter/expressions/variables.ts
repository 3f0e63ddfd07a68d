import ts from "typescript";
import { declarationAt, isReassigned, isVariable, symbolAt } from "../../../program/symbols/references.js";
import { mayBeMisnarrowed } from "../../../program/syntax/misnarrowing.js";
import { comesFromIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { kindsOfType, typeAt } from "../../../program/types/types.js";
import { onlyLiteralOf } from "../../possibilities.js";
import { assumptionOfCaptured, UNDECLARED } from "../calls/captures.js";
import { declaredSource, type Frame } from "../frame.js";
import type { Local } from "../memory/locals.js";
import { escape, noteFact } from "../memory/objects.js";
import { type Declaration, NEVER, type Plain, plain, UNKNOWN, type Value, valueOf } from "../memory/values.js";
import { evaluateConstant } from "./constants.js";

/** Variables from outside the function behave like the properties of one shared object. */
const OUTER_SCOPE: Plain = { tag: "plain" };

export function readVariable(frame: Frame, name: ts.Identifier): Value {
  frame.recorder?.reach(name, frame.state);
  const local = frame.locals.byName.get(name);
  if (!local) return name.text === "undefined" ? frame.spelled(name, Kind.UNDEFINED) : readOuterVariable(frame, name);
  if (local.isAlwaysWritable || frame.state?.writable.has(local)) return UNKNOWN;
  if (ts.isFunctionDeclaration(local.declaration) && !local.isReassigned) return plain(Kind.FUNCTION);
  return frame.state?.variables.get(local) ?? UNKNOWN;
}

function readOuterVariable(frame: Frame, name: ts.Identifier): Value {
  const fact = frame.state?.facts.get(OUTER_SCOPE)?.get(name.text);
  if (fact) return fact;
  // A declared global need not exist.
  frame.mayThrow();
  const constant = frame.recorder && evaluateConstant(frame, declarationAt(frame.program, name));
  if (constant) return constant;
  const assumed = assumptionOfCaptured(frame, name);
  const describe = (): Declaration => describeOuterVariable(frame.program, name);
  if (assumed === undefined) return valueOf(frame.declared(name, describe));
  const { kinds } = assumed;
  if (Kind.overlaps(kinds, UNDECLARED)) return plain(kinds & Kind.ANY);
  const describeAssumed = (): Declaration => ({
    ...describe(),
    kindsBeyondType: kinds,
    literal: onlyLiteralOf(assumed),
  });
  return valueOf(
    frame.source(name, () => declaredSource(name, describeAssumed, true)),
    kinds,
  );
}

export function describeOuterVariable(program: ts.Program, name: ts.Identifier): Declaration {
  const symbol = symbolAt(program, name);
  const declaration = symbol?.valueDeclaration;
  // The compiler keeps a narrowed type across calls, which may assign to the variable.
  const mayChange = declaration && isVariable(declaration) && isReassigned(program, declaration);
  const declared = symbol && program.getTypeChecker().getTypeOfSymbol(symbol);
  // Narrowing walks the whole flow up to the name, so it is asked for only where it can matter.
  const mayNarrow = declared && (declared.isUnion() || Kind.overlaps(kindsOfType(program, declared), Kind.NULLISH));
  const type = mayNarrow && !mayChange && !mayBeMisnarrowed(name) ? typeAt(program, name) : declared;
  return { type, byIndex: comesFromIndexRead(program, name) };
}

export function writeVariable(frame: Frame, name: ts.Identifier, value: Value): void {
  const local = frame.locals.byName.get(name);
  const isShared = !local || local.isWrittenByClosure || mayReplaceHeldObject(frame, name);
  if (!isShared && isLeakedAlready(frame, local, name)) escape(frame.state, value);
  narrowVariable(frame, name, isShared ? escape(frame.state, value) : value);
}

/** Whether a closure that may change the variable's object can exist before it is assigned at `name`. */
function isLeakedAlready(frame: Frame, local: Local, name: ts.Identifier): boolean {
  if (local.leaksFrom === Infinity) return false;
  const whole = ts.findAncestor(name, (node) => ts.isStatement(node) || node.parent === frame.scope) ?? name;
  const isDeclaredOnce = !local.isReassigned && !local.isHoisted;
  return (
    local.leaksFrom < (isDeclaredOnce ? local.declaration.end : whole.end) || (!isDeclaredOnce && frame.loopDepth > 0)
  );
}

/**
 * In a loop, one source stands for the object of each pass. In `o.next = o = {}`, or while a `return o` waits for
 * `finally`, the previous object is still in use without a variable, and would be taken for the new one.
 */
function mayReplaceHeldObject(frame: Frame, { parent }: ts.Identifier): boolean {
  if (frame.loopDepth === 0) return false;
  const isWholeStatement =
    isVariable(parent) || ts.isExpressionStatement(parent.parent) || ts.isForStatement(parent.parent);
  return !isWholeStatement || frame.finallyDepth > 0;
}

/** Replaces what is known of a variable, which still holds the same value. */
export function narrowVariable({ locals, state }: Frame, name: ts.Identifier, value: Value): void {
  const local = locals.byName.get(name);
  if (local) state?.variables.set(local, value);
  else if (state && name.text !== "undefined") noteFact(state.facts, OUTER_SCOPE, name.text, value);
}

/** From its creation on, a closure may change the variables and objects that it captures at any time. */
export function createClosure({ locals, state, recorder }: Frame, node: ts.Node): Value {
  const closure = locals.closures.get(node);
  recorder?.reach(node, state);
  if (!closure || !state) return plain(Kind.FUNCTION);
  for (const local of closure.leaked) escape(state, state.variables.get(local) ?? NEVER);
  if (closure.assigned.size > 0) state.writable = new Set([...state.writable, ...closure.assigned]);
  return plain(Kind.FUNCTION);
}
