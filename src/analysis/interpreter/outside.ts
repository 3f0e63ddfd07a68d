import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import { callerOfCallback, visitorCallOf } from "../../program/functions/callbacks.js";
import { type Slot, slotWithin, THIS } from "../../program/functions/inputs.js";
import { declarationAt, isVariable, reassignmentsOf } from "../../program/symbols/references.js";
import {
  contains,
  isAccess,
  isAmbient,
  isOptionalParameter,
  scopeOf,
  unwrap,
  valueParameters,
} from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, HANDED, type Place, stepInto } from "../../program/types/places.js";
import { propertyOf, typeAt } from "../../program/types/types.js";
import { valuesOfField } from "../../program/writes/field-values.js";
import { kindsAmong, type Possibilities, withKinds, withLiterals } from "../possibilities.js";
import { resolveArguments } from "./callees/arguments.js";
import type { Frame } from "./frame.js";
import type { Declaration, Input, Outer, Part, Source } from "./memory/values.js";
import { possibilitiesOfDeclaration } from "./resolution.js";

// Values that reach a scope from outside: what its caller says of them, or else what the program shows.

/** Notes that the answer could be better if the caller said what it passes here. */
export function want(frame: Frame, source: Input | Part): Slot | undefined {
  const slot = slotOfSource(source);
  if (slot !== undefined && !frame.wants.has(slot)) frame.wants.set(slot, () => declarationOf(source));
  return slot;
}

export function slotOfSource(source: Source): Slot | undefined {
  if (source.tag !== "part") return source.tag === "input" ? source.slot : undefined;
  return source.of.tag === "call" || source.of.slot === undefined
    ? undefined
    : slotWithin(source.of.slot, source.place);
}

function declarationOf(source: Input | Part): Declaration {
  if (source.tag === "part") return source.declared?.declaration() ?? { type: undefined };
  const mayBeLeftOut = isOptionalParameter(source.node);
  return { ...source.declaration(), kindsBeyondType: mayBeLeftOut ? Kind.UNDEFINED : Kind.NONE };
}

export function resolveInput(frame: Frame, source: Input | Part): Possibilities {
  const [root, place] = source.tag === "part" ? [source.of, source.place] : [source, []];
  // The caller can look up what is only handed back to it.
  const isHandedBack = frame.isFinished && place.length > 0 && !(root.tag === "outer" && root.slot !== THIS);
  const slot = isHandedBack ? slotOfSource(source) : want(frame, source);
  const assumed = source.tag === "part" ? source.assumption : frame.inputs.get(source.slot);
  const declared = possibilitiesOfDeclaration(frame.program, declarationOf(source));
  const known = assumed || root.tag === "call" ? undefined : knownFromOutside(frame, root, place, declared);
  if (known) return known;

  // A caller that asserts can pass a nullish value where the type has none, and an inferred type believes it.
  const believed = root.tag === "outer" ? Kind.ANY : Kind.NULLISH;
  const beyondType = Kind.missingAsUndefined(assumed?.kinds ?? Kind.NONE) & believed & ~kindsAmong(declared);
  // An optional `T` may be left out whatever `T` is.
  const leftOut = source.tag === "input" ? (declarationOf(source).kindsBeyondType ?? Kind.NONE) : Kind.NONE;
  const possibilities = [...declared, { kinds: beyondType | leftOut }];
  return withLiterals(possibilities, assumed?.literals).map((possibility) => ({ ...possibility, input: slot }));
}

/** What the places that give a variable, a field, a callback or a list its value put there. */
export function knownFromOutside(
  frame: Frame,
  root: Input | Outer,
  place: Place,
  declared: Possibilities,
): Possibilities | undefined {
  // A caller speaks for the inputs of a callee. That leaves the contents of a module's constants.
  const isAsked = frame.recorder ? true : root.slot === undefined && place.length > 0;
  const source = isAsked ? sourceOf(frame, root.node, place) : undefined;
  if (!source) return undefined;
  const { found } = source;
  const unset = source.mayBeUnset ? [{ kinds: Kind.UNDEFINED }] : [];
  // The type has the narrowing at this place. It may also come from an overload that lies, so it rules out absence alone.
  // A property that is never there was hidden by an assertion.
  const hidden = place.length > 0 && Kind.isSubset(kindsAmong(found), Kind.NULLISH) ? Kind.NULLISH : Kind.NONE;
  const allowed = withKinds([...found, ...unset], kindsAmong(declared) | (Kind.NON_NULLISH & ~Kind.BOOLEAN) | hidden);
  const knowsLess =
    found.some(({ kinds, from }) => !from && kinds === Kind.ANY) || (allowed.length === 0 && found.length > 0);
  const isNews =
    kindsAmong(allowed) !== kindsAmong(declared) ||
    allowed.some(({ from, literal, fn }) => (from ?? literal ?? fn) !== undefined);
  return knowsLess || !isNews || source.mayBeReplaced?.()
    ? undefined
    : allowed.map((each) => ({ ...each, input: undefined, fresh: false }));
}

interface Given {
  readonly found: Possibilities;
  readonly mayBeUnset?: boolean;
  readonly mayBeReplaced?: () => boolean;
}

/** What some nodes hold, by the recordings of their scopes, from then on. */
function heldBy(frame: Frame, nodes: readonly ts.Node[], place: Place): Possibilities {
  return nodes.flatMap((at) => frame.ask({ at, place, isLater: true }).possibilities);
}

function sourceOf(frame: Frame, read: ts.Node, place: Place): Given | undefined {
  const { program } = frame;
  if (read.kind === ts.SyntaxKind.ThisKeyword) return sourceOfField(frame, read, place);
  if (ts.isCallExpression(read)) return { found: resolveArguments(frame, read, place, addsToOwnList(frame, read)) };
  if (ts.isParameter(read)) {
    if (read.dotDotDotToken) return undefined;
    const position = valueParameters(read.parent).indexOf(read);
    const caller = callerOfCallback(program, read.parent);
    if (caller)
      return { found: heldBy(frame, [caller.call], [HANDED, String(caller.index), String(position), ...place]) };
    const visitor = visitorCallOf(program, read.parent);
    const isVisited = visitor?.handling.visits?.includes(position);
    const contents = visitor?.handling.contents.length ? visitor.handling.contents : [AWAITED];
    return visitor && isVisited
      ? { found: heldBy(frame, [unwrap(visitor.receiver)], stepInto(contents, ...place)) }
      : undefined;
  }
  const variable = ts.isIdentifier(read) ? declarationAt(program, read) : read;
  if (!variable || !isVariable(variable) || isAmbient(variable)) return undefined;
  const isUnset =
    ts.isVariableDeclaration(variable) && !variable.initializer && ts.isVariableStatement(variable.parent.parent);
  const writes = [...(isUnset ? [] : [variable.name]), ...reassignmentsOf(program, variable)];
  if (writes.length === 0 || exceeds("writers", writes.length, variable)) return undefined;
  const isHoisted = ts.isVariableDeclaration(variable) && !(variable.parent.flags & ts.NodeFlags.BlockScoped);
  return { found: heldBy(frame, writes, place), mayBeUnset: (isUnset || isHoisted) && place.length === 0 };
}

function sourceOfField(frame: Frame, self: ts.Node, [name, ...place]: Place): Given | undefined {
  const { program } = frame;
  const field = name === undefined ? undefined : propertyOf(program, typeAt(program, self), name)?.valueDeclaration;
  const writes = field && valuesOfField(program, field);
  if (!writes) return undefined;
  const mayBeUnset = place.length === 0 && !writes.values.some((value) => contains(field, value));
  return { found: heldBy(frame, writes.values, place), mayBeUnset, mayBeReplaced: writes.mayBeReplaced };
}

/** A list in a variable from further out may have been made by another run of the function. */
function addsToOwnList({ program, scope }: Frame, { expression }: ts.CallExpression): boolean {
  let list = unwrap(expression);
  while (isAccess(list)) list = unwrap(list.expression);
  const variable = ts.isIdentifier(list) ? declarationAt(program, list) : undefined;
  return !!variable && scopeOf(variable) === scope && contains(scope, expression);
}
