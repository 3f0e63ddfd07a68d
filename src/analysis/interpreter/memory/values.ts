import type ts from "typescript";
import { BOUNDS } from "../../../program/bounds.js";
import { getOrCreate } from "../../../program/memoize.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import type { Slot } from "../../inputs.js";
import type { Local } from "./locals.js";
import type { Objects } from "./state.js";

/**
 * An abstract value: where it may have come from, and which kinds of each source are still possible.
 * A source puts off asking the checker, or following a call, until a condition or an output needs the answer.
 */
export type Value = ReadonlyMap<Source, Kinds>;

export type Source = Plain | Declared | Input | Built | Call | Member | Promised | Awaited | Detached | Interference;

/** The kinds, or the literal, are all there is to know. */
export interface Plain {
  readonly tag: "plain";
  readonly node?: ts.Node;
  readonly literal?: Kind.Literal;
  readonly relevant?: boolean;
}

export interface Declaration {
  readonly type: ts.Type | undefined;
  readonly byIndex?: boolean;
  /** Kinds that the value is known to admit, whatever an assertion made of its type. */
  readonly kindsBeyondType?: Kinds;
  /** The member of a mode that the value is assumed to be. */
  readonly literal?: Kind.Literal | undefined;
}

/** Known only by its declared type. */
export interface Declared {
  readonly tag: "declared";
  readonly node?: ts.Node;
  readonly declaration: () => Declaration;
  /** Whether the assumed inputs had a part in it. A condition on any other value just takes both branches. */
  readonly relevant: boolean;
}

/** An object that the body keeps track of. */
export interface Tracked {
  /** Whether other code leaves a property as it is, once the object is that widely shared. */
  readonly keeps: (name: string, sharing: Sharing) => boolean;
}

/**
 * How far an object has got. `exposed` is for an argument, which the caller may change whenever other code runs.
 * `handedOn` means that the body has stored it, or given it to a function.
 */
export type Sharing = "exposed" | "handedOn";

/** A parameter, or a property of one. */
export interface Input extends Tracked {
  readonly tag: "input";
  readonly slot: Slot;
  readonly declaration: () => Declaration;
  readonly isOptional: boolean;
  readonly relevant: boolean;
  /** The assumed kinds of a parameter's properties. A property has none of its own. */
  readonly properties?: ReadonlyMap<string, Kinds>;
}

/** The object that a literal, a rest element or a copy built last. */
export interface Built extends Tracked {
  readonly tag: "built";
  readonly node: ts.Node;
}

/** The result of a call. In a loop, the arguments gather those of every pass. */
export interface Call extends Tracked {
  readonly tag: "call";
  readonly node: ts.CallExpression;
  relevant: boolean;
  readonly arguments: Value[];
  /** The objects among the arguments, as they were at the call. */
  readonly objects: Objects;
  /** The variables that a local callee closes over. */
  readonly captured: Map<Local, Value>;
  /** The promise on which `.then` is called. */
  promise?: Value;
}

/** A property of a call's result, as the callee left it. */
export interface Member {
  readonly tag: "member";
  readonly of: Call;
  readonly name: string;
  readonly declared: Declared | undefined;
}

export interface Promised {
  readonly tag: "promised";
  readonly value: Value;
}

export interface Awaited {
  readonly tag: "awaited";
  readonly of: Source;
}

/** The same value, with nothing known about its properties beyond their types. */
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

export function plain(kinds: Kinds): Value {
  return valueOf(PLAIN, kinds);
}

export const NEVER: Value = new Map();
export const UNKNOWN = plain(Kind.ANY);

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
  const mapped = new Map<Source, Kinds>();
  for (const [source, kinds] of value) {
    for (const [next, nextKinds] of transform(source, kinds)) {
      if (nextKinds !== Kind.NONE) mapped.set(next, (mapped.get(next) ?? Kind.NONE) | nextKinds);
    }
  }
  return mapped;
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
  from: Source & { derived?: Map<unknown, Source> },
  how: unknown,
  create: () => Derived,
): Derived {
  return getOrCreate((from.derived ??= new Map<unknown, Source>()), how, create) as Derived;
}

export function detach(source: Source): Source {
  if (source.tag === "plain" || source.tag === "detached") return source;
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

/** The source under which the state of an object is kept, unless it may stand for several objects. */
export function siteOf(source: Source): Source | undefined {
  switch (source.tag) {
    case "awaited":
      return siteOf(source.of);
    case "member":
      return source.declared;
    case "declared":
    case "input":
    case "built":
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
  return source.tag === "built" || (source.tag === "plain" && Kind.overlaps(kinds, Kind.OBJECT));
}

export function holdsUndeclared(value: Value): boolean {
  return [...value].some(([source, kinds]) => isUndeclared(source, kinds));
}

export function isRelevant(value: Value): boolean {
  for (const source of value.keys()) if (isRelevantSource(source)) return true;
  return false;
}

export function isRelevantSource(source: Source): boolean {
  return "of" in source ? isRelevantSource(source.of) : "relevant" in source && !!source.relevant;
}
