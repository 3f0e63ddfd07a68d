import ts from "typescript";
import { continuationOf, memoCallbackOf } from "../../../program/functions/callbacks.js";
import { symbolAt } from "../../../program/symbols/references.js";
import { enclosingFunction, type Implementation, isAccess, unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import type { Assumption, Slot } from "../../inputs.js";
import { assumptionOf } from "../../possibilities.js";
import type { Frame } from "../frame.js";
import type { Local } from "../memory/locals.js";
import type { State } from "../memory/state.js";
import { type Call, holdsUndeclared, isRelevant, kindsOf, UNKNOWN, type Value } from "../memory/values.js";
import { resolve } from "../resolution.js";

// A closure is followed like any callee, with the variables that it captures as further inputs.

const CAPTURED = "@";
/** Joins the kinds of a captured variable whose type was inferred from a value that no declaration describes. */
export const UNDECLARED: Kinds = Kind.MISSING << 1;

function capturedSlotOf(declaration: ts.Declaration): Slot {
  return CAPTURED + String(declaration.pos);
}

/** The variables that a call's closure can read, also through the closures that it calls in turn. */
export function capturedBy(frame: Frame, state: State, call: ts.CallExpression): Map<Local, Value> {
  const { byName, closures } = frame.locals;
  const callee = unwrap(call.expression);
  const named = byName.get(callee);
  const closure = named ? closureIn(named) : (continuationOf(call) ?? memoCallbackOf(call) ?? callee);
  const locals = new Set(closures.get(closure)?.captured);
  for (const local of locals) for (const next of closures.get(closureIn(local))?.captured ?? []) locals.add(next);

  const captured = new Map<Local, Value>();
  for (const local of locals) {
    // The closure may run later, when a variable that can change holds something else.
    const mayDiffer = local.isReassigned || local.isHoisted || !isCurrentIn(frame, call, local);
    const value = mayDiffer ? undefined : state.variables.get(local);
    if (value || !isAnnotated(local)) captured.set(local, value ?? UNKNOWN);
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

export function capturedInputs(frame: Frame, call: Call, callee: Implementation): [Slot, Assumption][] {
  const own = [...call.captured].flatMap(([local, value]): [Slot, Assumption][] => {
    if (isAnnotated(local) && kindsOf(value) === Kind.ANY && !isRelevant(value)) return [];
    const isInferred = !isAnnotated(local) && holdsUndeclared(value);
    const { kinds, literals } = assumptionOf(resolve(frame, value));
    return [[capturedSlotOf(local.declaration), { kinds: kinds | (isInferred ? UNDECLARED : Kind.NONE), literals }]];
  });
  // A method may come from another run of the enclosing function, but a name in scope cannot.
  const sharesScope =
    enclosingFunction(callee) &&
    !memoCallbackOf(call.node) &&
    (!isAccess(unwrap(call.node.expression)) || continuationOf(call.node));
  const inherited = sharesScope ? [...frame.inputs].filter(([slot]) => isCapturedBy(callee, slot)) : [];
  return [...inherited, ...own];
}

function isCapturedBy(callee: Implementation, slot: Slot): boolean {
  const position = Number(slot.slice(CAPTURED.length));
  return slot.startsWith(CAPTURED) && (position < callee.pos || position >= callee.end);
}

/** What the caller of a closure knew of a variable that the closure captures. */
export function assumptionOfCaptured({ inputs, program, scope }: Frame, name: ts.Identifier): Assumption | undefined {
  if (![...inputs.keys()].some((slot) => slot.startsWith(CAPTURED))) return undefined;
  const declaration = symbolAt(program, name)?.valueDeclaration;
  return declaration?.getSourceFile() === scope.getSourceFile() ? inputs.get(capturedSlotOf(declaration)) : undefined;
}

/** The result may come from an earlier render, which agrees with this one in its dependencies alone. */
function isCurrentIn(frame: Frame, call: ts.CallExpression, local: Local): boolean {
  const list = memoCallbackOf(call) && call.arguments[1];
  if (!list) return true;
  return ts.isArrayLiteralExpression(list) && list.elements.some((each) => frame.locals.byName.get(each) === local);
}
