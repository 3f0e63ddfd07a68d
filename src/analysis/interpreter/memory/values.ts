import ts from "typescript";
import { BOUNDS } from "../../../program/bounds.js";
import type { Assumption, Slot } from "../../../program/functions/inputs.js";
import { getOrCreate } from "../../../program/memoize.js";
import type { Callee, Implementation, Invocation } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import type { Place } from "../../../program/types/places.js";
import type { Frame } from "../frame.js";
import { Operands } from "./snapshot.js";

/**
 * An abstract value: where it may have come from, and which kinds of each source are still possible.
 * A source puts off asking the checker, or following a call, until a condition or an output needs the answer.
 */
export type Value = ReadonlyMap<Source, Kinds>;

export type Source =
  Plain | Declared | Closure | Input | Built | Call | Part | Promised | Awaited | Detached | Interference;

/** The kinds, or the literal, are all there is to know. */
export interface Plain {
  readonly tag: "plain";
  readonly node?: ts.Node;
  readonly literal?: Kind.Literal;
  readonly relevant?: boolean;
  readonly byIndex?: boolean;
}

/** A function that this body made. */
export interface Closure {
  readonly tag: "closure";
  readonly fn: Implementation;
}

export interface Declaration {
  readonly type: ts.Type | undefined;
  readonly byIndex?: boolean;
  /** Kinds that the value is known to admit, whatever an assertion made of its type. */
  readonly kindsBeyondType?: Kinds;
}

/** Known only by its declared type. */
export interface Declared {
  readonly tag: "declared";
  readonly node?: ts.Node;
  readonly declaration: () => Declaration;
  /** Whether the assumed inputs had a part in it. A condition on any other value just takes both branches. */
  readonly relevant: boolean;
}

/** A parameter. */
export interface Input {
  readonly tag: "input";
  readonly node: ts.ParameterDeclaration;
  readonly slot: Slot;
  readonly declaration: () => Declaration;
  readonly relevant: boolean;
  readonly frame: Frame;
}

/** `this`, a variable from outside the scope, or the arguments of a call that adds to a list. One that a caller can know has a slot. */
export interface Outer {
  readonly tag: "outer";
  readonly node: ts.Node;
  readonly slot: Slot | undefined;
  readonly frame: Frame;
}

/** The object that a literal, a rest element, a copy or a constructor built. */
export interface Built {
  readonly tag: "built";
  readonly node: ts.Node;
  readonly frame: Frame;
  /** An array, a set or a map. */
  readonly isList: boolean;
  /** It stands for the objects of all earlier passes of a loop. */
  readonly isMany?: boolean;
  /** It stands in for an input, and so does whatever is read from it. */
  relevant?: boolean;
}

/** The result of a call. In a loop, the operands gather those of every pass. */
export interface Call {
  readonly tag: "call";
  readonly node: Invocation;
  readonly frame: Frame;
  relevant: boolean;
  /** The arguments by their index, `THIS`, `CALLEE`, and the variables that a local callee closes over by their slot. */
  readonly operands: Operands;
  /** What the frame remembers its answer under, for each input that a callee has asked about. */
  asked?: Map<Callee, Map<Slot, object>>;
}

export const CALLEE: Slot = "callee";

/** A place in a value that came from elsewhere, as it was when it came. */
export interface Part {
  readonly tag: "part";
  readonly of: Call | Input | Outer;
  readonly place: Place;
  /** Its type where it is read. */
  readonly declared: Declared | undefined;
  /** Whether no other code has changed it since. If it may have, only its type is known. */
  readonly isKept: () => boolean;
  readonly assumption?: Assumption | undefined;
  readonly relevant: boolean;
}

export interface Promised {
  readonly tag: "promised";
  readonly value: Value;
}

export interface Awaited {
  readonly tag: "awaited";
  readonly of: Source;
}

/** The same value, under a name that the body does not follow writes through. */
export interface Detached {
  readonly tag: "detached";
  readonly of: Source;
}

/** What other code may write to a property of a call's result: nothing if the object is fresh. */
export interface Interference {
  readonly tag: "interference";
  readonly of: Call;
}

const PLAIN: Plain = { tag: "plain" };

export function valueOf(source: Source, kinds: Kinds = Kind.ANY): Value {
  return new Map<Source, Kinds>().set(source, kinds);
}

const plainValues = new Map<Kinds, Value>();

export function plain(kinds: Kinds): Value {
  return getOrCreate(plainValues, kinds, () => valueOf(PLAIN, kinds));
}

export const NEVER: Value = new Map();
export const UNKNOWN = plain(Kind.ANY);
/** What a read by index yields past the end. */
export const MISS = valueOf({ tag: "plain", byIndex: true }, Kind.MISSING);

/** The kinds that remain possible without asking any source. */
export function kindsOf(value: Value): Kinds {
  let all = Kind.NONE;
  for (const kinds of value.values()) all |= kinds;
  return all;
}

/** Returns `left` itself when `right` adds nothing, which is how a loop sees that it is done. */
export function join(left: Value, right: Value): Value {
  if (left === right) return left;
  let joined: Map<Source, Kinds> | undefined;
  for (const [added, kinds] of right) {
    // A variable that gets thousands of different strings just holds a string.
    const source = "literal" in added && left.size > BOUNDS.modeMembers && !left.has(added) ? PLAIN : added;
    const known = (joined ?? left).get(source) ?? Kind.NONE;
    if (!Kind.isSubset(kinds, known)) (joined ??= new Map(left)).set(source, known | kinds);
  }
  return joined ?? left;
}

export function mapParts(value: Value, transform: (source: Source, kinds: Kinds) => Value): Value {
  let mapped: Map<Source, Kinds> | undefined;
  for (const [source, kinds] of value) {
    const part = transform(source, kinds);
    // Nearly every value has one source.
    if (value.size === 1 && part.size === 1 && kindsOf(part) !== Kind.NONE) return part;
    mapped ??= new Map();
    for (const [next, nextKinds] of part) {
      if (nextKinds !== Kind.NONE) mapped.set(next, (mapped.get(next) ?? Kind.NONE) | nextKinds);
    }
  }
  return mapped ?? NEVER;
}

export function restrict(value: Value, allowed: Kinds): Value {
  return Kind.isSubset(kindsOf(value), allowed)
    ? value
    : mapParts(value, (source, kinds) => valueOf(source, kinds & allowed));
}

export function missingAsUndefined(value: Value): Value {
  if (!Kind.overlaps(kindsOf(value), Kind.MISSING)) return value;
  return mapParts(value, (source, kinds) => valueOf(source, Kind.missingAsUndefined(kinds)));
}

/** Equal sources must be one object, or the values in a loop would grow for ever. */
export function derive<Derived extends Source>(
  from: (Source | Outer) & { derived?: Map<unknown, Source> },
  how: unknown,
  create: () => Derived,
): Derived {
  return getOrCreate((from.derived ??= new Map<unknown, Source>()), how, create) as Derived;
}

export function detach(source: Source): Source {
  if (source.tag === "plain" || source.tag === "closure" || source.tag === "detached") return source;
  return derive(source, "detached", () => ({ tag: "detached", of: source }));
}

export function awaited(value: Value): Value {
  return mapParts(value, (source, kinds) => {
    if (source.tag === "promised") return awaited(source.value);
    if (source.tag === "detached") {
      return mapParts(awaited(valueOf(source.of, kinds)), (inner, innerKinds) => valueOf(detach(inner), innerKinds));
    }
    if (source.tag === "awaited" || source.tag === "built" || !Kind.overlaps(kinds, Kind.OBJECT))
      return valueOf(source, kinds);
    if (source.tag === "plain") return UNKNOWN;
    return join(
      valueOf(source, kinds & ~Kind.OBJECT),
      valueOf(derive(source, "awaited", () => ({ tag: "awaited", of: source }))),
    );
  });
}

/** What a source stands for, past `await` and a change of name. */
export function originalOf(source: Source): Source {
  return source.tag === "awaited" || source.tag === "detached" ? originalOf(source.of) : source;
}

/** The source under which the state of an object is kept, unless it may stand for several objects. */
export function siteOf(source: Source): Source | undefined {
  switch (source.tag) {
    case "awaited":
      return siteOf(source.of);
    case "part":
      return source.declared;
    case "built":
      return source.isMany ? undefined : source;
    case "declared":
    case "input":
    case "call":
      return source;
    default:
      return undefined;
  }
}

/**
 * Whether no declaration describes an object. The compiler then infers its type from what was put in, believing
 * each assertion and read by index, so that type says nothing of what the object holds.
 */
export function isUndeclared(source: Source, kinds: Kinds): boolean {
  if (source.tag === "detached") return isUndeclared(source.of, kinds);
  if (source.tag === "built") return !ts.isNewExpression(source.node);
  return source.tag === "plain" && Kind.overlaps(kinds, Kind.OBJECT);
}

export function isBuiltList(value: Value): boolean {
  return [...value.keys()].every((source) => source.tag === "built" && source.isList);
}

export function holdsUndeclared(value: Value): boolean {
  return [...value].some(([source, kinds]) => isUndeclared(source, kinds));
}

export function isRelevant(value: Value): boolean {
  for (const source of value.keys()) if (isRelevantSource(source)) return true;
  return false;
}

export function isRelevantSource(source: Source): boolean {
  if (source.tag === "part") return source.relevant || (source.of.tag === "call" && source.of.relevant);
  return "of" in source ? isRelevantSource(source.of) : "relevant" in source && !!source.relevant;
}

/** In `{ sourceMap = false }` and `{ ...DEFAULTS, ...options }`, a default decides as much as the key would. */
export function standingIn(frame: Frame, fallback: Value): Value {
  const standIn = (source: Source): Source => {
    if (source.tag === "built") source.relevant = true;
    if (isRelevantSource(source)) return source;
    if (source.tag === "detached") return detach(standIn(source.of));
    const canBeCopied = source.tag === "plain" || source.tag === "part" || source.tag === "declared";
    return canBeCopied
      ? frame.source<Source>(source, () => ({ ...source, derived: undefined, parts: undefined, relevant: true }))
      : source;
  };
  return mapParts(fallback, (source, kinds) => valueOf(standIn(source), kinds));
}

/** The operand for a list that is spread into the last arguments of a call. */
export const SPREAD = "spread";
