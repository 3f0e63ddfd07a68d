import ts from "typescript";
import { capturedSlotOf, type Slot, THIS } from "../../../program/functions/inputs.js";
import { declarationAt, isReassigned, isVariable, symbolAt } from "../../../program/symbols/references.js";
import { mayBeMisnarrowed } from "../../../program/syntax/misnarrowing.js";
import { enclosingFunction, isImplementation } from "../../../program/syntax/nodes.js";
import { comesFromIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { kindsOfType, typeAt } from "../../../program/types/types.js";
import type { Frame } from "../frame.js";
import { declaredSource } from "../memory/declarations.js";
import type { Local } from "../memory/locals.js";
import { noteFact } from "../memory/objects.js";
import { inputPart } from "../memory/reads.js";
import { escape } from "../memory/sharing.js";
import {
  type Closure,
  type Declaration,
  NEVER,
  type Part,
  type Plain,
  plain,
  UNKNOWN,
  type Value,
  valueOf,
} from "../memory/values.js";

/** Variables from outside the function behave like the properties of one shared object. */
const OUTER_SCOPE: Plain = { tag: "plain" };

export function readVariable(frame: Frame, name: ts.Identifier): Value {
  frame.recorder?.reach(name, frame.state);
  const local = frame.locals.byName.get(name);
  if (!local) return name.text === "undefined" ? frame.spelled(name, Kind.UNDEFINED) : readOuterVariable(frame, name);
  if (local.isAlwaysWritable || frame.state?.writable.has(local)) return UNKNOWN;
  if (ts.isFunctionDeclaration(local.declaration) && !local.isReassigned) return closureValue(frame, local.declaration);
  return frame.state?.variables.get(local) ?? UNKNOWN;
}

function readOuterVariable(frame: Frame, name: ts.Identifier): Value {
  const fact = frame.state?.facts.get(OUTER_SCOPE)?.get(name.text);
  if (fact) return fact;
  // A declared global need not exist.
  frame.mayThrow();
  const variable = enclosingFunction(frame.scope) && declarationAt(frame.program, name);
  const slot = variable && enclosingFunction(variable) ? capturedSlotOf(variable) : undefined;
  return outerValue(frame, name, name, slot, () => describeOuterVariable(frame.program, name));
}

export function thisValue(frame: Frame, node: ts.Node): Value {
  const describe = (): Declaration => ({
    type: node.kind === ts.SyntaxKind.ThisKeyword ? typeAt(frame.program, node) : undefined,
  });
  return frame.instance ?? outerValue(frame, THIS, node, THIS, describe);
}

/** A value from outside the scope. `identity` is what all reads that are certain to get the same value share. */
export function outerValue(
  frame: Frame,
  identity: unknown,
  node: ts.Node,
  slot: Slot | undefined,
  describe: () => Declaration,
): Value {
  const part = frame.source<Part>(identity, () => {
    const declared = declaredSource(identity === node ? node : undefined, describe, false);
    const own = inputPart({ tag: "outer", node, slot, frame }, [], declared, () => true, false);
    return frame.isDecided && slot !== THIS ? { ...own, relevant: true } : own;
  });
  return valueOf(part, Kind.missingAsUndefined(part.assumption?.kinds ?? Kind.ANY));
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
  const isShared = !local || local.isWrittenByClosure;
  if (!isShared && isLeakedAlready(frame, local, name)) escape(frame.state, value);
  narrowVariable(frame, name, isShared ? escape(frame.state, value) : value);
  frame.recorder?.hold(name, frame.state, value);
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

/** Replaces what is known of a variable, which still holds the same value. */
export function narrowVariable({ locals, state }: Frame, name: ts.Identifier, value: Value): void {
  const local = locals.byName.get(name);
  if (local) state?.variables.set(local, value);
  else if (state && name.text !== "undefined") noteFact(state.facts, OUTER_SCOPE, name.text, value);
}

/** From its creation on, a closure may change the variables and objects that it captures at any time. */
export function createClosure(frame: Frame, node: ts.Node): Value {
  const { locals, state, recorder } = frame;
  const closure = locals.closures.get(node);
  recorder?.reach(node, state);
  if (!closure || !state) return closureValue(frame, node);
  for (const local of closure.leaked) escape(state, state.variables.get(local) ?? NEVER);
  if (closure.assigned.size > 0) state.writable = new Set([...state.writable, ...closure.assigned]);
  return closureValue(frame, node);
}

function closureValue(frame: Frame, fn: ts.Node): Value {
  const isFollowed = isImplementation(fn) && !fn.asteriskToken;
  return isFollowed
    ? valueOf(
        frame.source<Closure>(fn, () => ({ tag: "closure", fn })),
        Kind.FUNCTION,
      )
    : plain(Kind.FUNCTION);
}
