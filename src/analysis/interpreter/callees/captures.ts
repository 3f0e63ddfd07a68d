import ts from "typescript";
import { memoCallbackOf } from "../../../program/functions/callbacks.js";
import { capturedSlotOf, type Slot } from "../../../program/functions/inputs.js";
import { enclosingFunction, type Invocation, unwrap } from "../../../program/syntax/nodes.js";
import { typeAt } from "../../../program/types/types.js";
import { outerValue } from "../expressions/variables.js";
import type { Frame } from "../frame.js";
import { type Local, localsOf } from "../memory/locals.js";
import type { State } from "../memory/state.js";
import { UNKNOWN, type Value } from "../memory/values.js";

// A closure is followed like any callee, with the variables that it captures as further inputs.

/** The variables that the closures in a call can read, also through the closures that they call in turn. */
export function capturedBy(frame: Frame, state: State, call: Invocation): Map<Slot, Value> {
  const { byName, closures } = frame.locals;
  const captured = new Map<Slot, Value>();
  if (closures.size === 0) return captured;
  const capturesOf = (node: ts.Node): Local[] => [...(closures.get(node)?.captured ?? [])];
  const locals = new Set(
    [call.expression, ...(call.arguments ?? [])].map(unwrap).flatMap((operand) => {
      const named = byName.get(operand);
      return capturesOf(named ? closureIn(named) : operand);
    }),
  );
  for (const local of locals) for (const next of capturesOf(closureIn(local))) locals.add(next);

  for (const local of locals) {
    // The closure may run later, when a variable that can change holds something else.
    const mayDiffer = local.isReassigned || local.isHoisted || !isCurrentIn(frame, call, local);
    const value = mayDiffer ? undefined : state.variables.get(local);
    if (value || !isAnnotated(local)) captured.set(capturedSlotOf(local.declaration), value ?? UNKNOWN);
  }
  return captured;
}

function closureIn({ declaration }: Local): ts.Node {
  return ts.isVariableDeclaration(declaration) && declaration.initializer
    ? unwrap(declaration.initializer)
    : declaration;
}

function isAnnotated({ declaration }: Local): boolean {
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  return ts.isParameter(root) || !ts.isVariableDeclaration(root) || !!root.type;
}

/** A variable from further out, which a closure in scope shares with the body that calls it. */
export function inheritedVariable(frame: Frame, slot: Slot): Value | undefined {
  const { program, scope } = frame;
  for (let outer = enclosingFunction(scope); outer; outer = enclosingFunction(outer)) {
    for (const { declaration } of localsOf(program, outer).byName.values()) {
      if (capturedSlotOf(declaration) !== slot) continue;
      return outerValue(frame, slot, declaration, slot, () => ({ type: typeAt(program, declaration) }));
    }
  }
  return undefined;
}

/** The result may come from an earlier render, which agrees with this one in its dependencies alone. */
function isCurrentIn(frame: Frame, call: Invocation, local: Local): boolean {
  const list = memoCallbackOf(call) && call.arguments?.[1];
  if (!list) return true;
  return ts.isArrayLiteralExpression(list) && list.elements.some((each) => frame.locals.byName.get(each) === local);
}
