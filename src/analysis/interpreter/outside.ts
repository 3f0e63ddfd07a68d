import ts from "typescript";
import { callerOfCallback, visitorCallOf } from "../../program/functions/callbacks.js";
import { type Slot, slotWithin, THIS } from "../../program/functions/inputs.js";
import { declarationAt, isVariable, reassignmentsOf } from "../../program/symbols/references.js";
import { contains, isAmbient, isOptionalParameter, unwrap, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, HANDED, type Place, stepInto } from "../../program/types/places.js";
import { propertyOf, typeAt } from "../../program/types/types.js";
import { onlyValueOfField } from "../../program/writes/fields.js";
import { kindsAmong, type Possibilities, withKinds, withLiterals } from "../possibilities.js";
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

/** What the one place that gives a variable, a field or a callback its value puts there. */
export function knownFromOutside(
  frame: Frame,
  root: Input | Outer,
  place: Place,
  declared: Possibilities,
): Possibilities | undefined {
  // A caller speaks for the inputs of a callee. That leaves the contents of a module's constants.
  const isAsked = frame.recorder ? true : root.slot === undefined && place.length > 0;
  const source = isAsked ? sourceOf(frame.program, root.node, place) : undefined;
  if (!source) return undefined;
  const found = frame.ask({ at: source.at, place: source.place, isLater: true }).possibilities;
  const unset = source.mayBeUnset && source.place.length === 0 ? [{ kinds: Kind.UNDEFINED }] : [];
  // The type has the narrowing at this place. It may also come from an overload that lies, so it rules out absence alone.
  const allowed = withKinds([...found, ...unset], kindsAmong(declared) | (Kind.NON_NULLISH & ~Kind.BOOLEAN));
  const knowsLess =
    found.some(({ kinds, from }) => !from && kinds === Kind.ANY) || (allowed.length === 0 && found.length > 0);
  const isNews =
    kindsAmong(allowed) !== kindsAmong(declared) ||
    allowed.some(({ from, literal, fn }) => (from ?? literal ?? fn) !== undefined);
  return knowsLess || !isNews || source.mayBeReplaced?.()
    ? undefined
    : allowed.map((each) => ({ ...each, input: undefined, fresh: false }));
}

interface OnlySource {
  /** A node that the recording of its scope holds a value for. */
  readonly at: ts.Node;
  readonly place: Place;
  readonly mayBeUnset?: boolean;
  readonly mayBeReplaced?: () => boolean;
}

function sourceOf(program: ts.Program, read: ts.Node, place: Place): OnlySource | undefined {
  if (read.kind === ts.SyntaxKind.ThisKeyword) return sourceOfField(program, read, place);
  if (ts.isParameter(read)) {
    if (read.dotDotDotToken) return undefined;
    const position = valueParameters(read.parent).indexOf(read);
    const caller = callerOfCallback(program, read.parent);
    if (caller) return { at: caller.call, place: [HANDED, String(caller.index), String(position), ...place] };
    const visitor = visitorCallOf(program, read.parent);
    const isVisited = visitor?.handling.visits?.includes(position);
    const contents = visitor?.handling.contents.length ? visitor.handling.contents : [AWAITED];
    return visitor && isVisited ? { at: unwrap(visitor.receiver), place: stepInto(contents, ...place) } : undefined;
  }
  const variable = ts.isIdentifier(read) ? declarationAt(program, read) : read;
  if (!variable || !isVariable(variable) || isAmbient(variable)) return undefined;
  const isUnset =
    ts.isVariableDeclaration(variable) && !variable.initializer && ts.isVariableStatement(variable.parent.parent);
  const [at, ...others] = [...(isUnset ? [] : [variable.name]), ...reassignmentsOf(program, variable)];
  const isHoisted = ts.isVariableDeclaration(variable) && !(variable.parent.flags & ts.NodeFlags.BlockScoped);
  return at && others.length === 0 ? { at, place, mayBeUnset: isUnset || isHoisted } : undefined;
}

function sourceOfField(program: ts.Program, self: ts.Node, [name, ...place]: Place): OnlySource | undefined {
  const property = name === undefined ? undefined : propertyOf(program, typeAt(program, self), name);
  const field = property?.valueDeclaration;
  const value = field && onlyValueOfField(program, field);
  return value && { ...value, place, mayBeUnset: !contains(field, value.at) };
}
