import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { BOUNDS } from "../program/bounds.js";
import { anyOf, type Assumption, type Inputs, type Slot } from "../program/functions/inputs.js";
import type { Callee, Implementation, Invocation } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import type { Kinds } from "../program/types/kinds.js";
import type { Place } from "../program/types/places.js";
import { isGeneric, kindsOfType, literalOfType } from "../program/types/types.js";

/** One thing that a value may be. */
export interface Possibility {
  readonly kinds: Kinds;
  /** If the value is a string or a number, it is this one. */
  readonly literal?: Kind.Literal | undefined;
  /** The value is this very input. */
  readonly input?: Slot | undefined;
  /** The value has this generic type, so it is nullish only where the type is. */
  readonly generic?: ts.Type | undefined;
  /** Some path definitely yields the value here. */
  readonly origin?: ts.Node | undefined;
  /** The `undefined` of a read by index, which no inferred type admits to. */
  readonly byIndex?: boolean | undefined;
  /** The body has lost track of the value on some path, as after `if (wanted) fill(result)`. */
  readonly isLost?: boolean | undefined;
  /** A new object that no other code can reach. */
  readonly fresh?: boolean | undefined;
  /** The value is a function with this body. */
  readonly fn?: Implementation | undefined;
  readonly from?: Provenance | undefined;
}

/** A place in the result of a call. */
export interface Provenance {
  readonly call: Invocation;
  readonly place: Place;
  /** Whether the place still holds what the call left there. */
  readonly isKept: () => boolean;
  /** Set if a body was followed. */
  readonly run?: Run;
}

/** What a call told a body of its inputs. */
export interface Run {
  readonly callee: Callee;
  readonly inputs: Inputs;
  /** The values behind `inputs`, and those that the body hands back. */
  readonly passed: Map<Slot, Possibilities>;
}

/** Everything that a value may be. It is empty when no path yields a value. */
export type Possibilities = readonly Possibility[];

export const ANYTHING: Possibilities = [{ kinds: Kind.ANY }];

export function kindsAmong(possibilities: Possibilities): Kinds {
  return possibilities.reduce((kinds, possibility) => kinds | possibility.kinds, Kind.NONE);
}

export function withKinds(possibilities: Possibilities, kinds: Kinds): Possibilities {
  return possibilities
    .filter((possibility) => Kind.overlaps(possibility.kinds, kinds))
    .map((possibility) =>
      Kind.isSubset(possibility.kinds, kinds) ? possibility : { ...possibility, kinds: possibility.kinds & kinds },
    );
}

/** Whether the value may be nullish for a reason other than a type argument. */
export function mayBeNullish({ kinds, generic }: Possibility): boolean {
  return !generic && Kind.overlaps(kinds, Kind.NULLISH);
}

export function possibilitiesOfType(program: ts.Program, type: ts.Type | undefined): Possibilities {
  if (!type) return ANYTHING;
  const members = tsutils.unionConstituents(type);
  if (!members.some(isGeneric))
    return withKinds([{ kinds: Kind.ANY, literal: literalOfType(type) }], kindsOfType(program, type));
  return members.map((member) => ({
    kinds: kindsOfType(program, member),
    generic: isGeneric(member) ? member : undefined,
  }));
}

/** Merges the possibilities that differ in their kinds alone, and keeps one origin for each side of nullish. */
export function compact(possibilities: Possibilities): Possibilities {
  const merged: Possibility[] = [];
  for (const added of possibilities) {
    const possibility = merged.length < BOUNDS.origins ? added : { ...added, from: undefined, literal: undefined };
    const index = merged.findIndex((other) => isSameSort(other, possibility));
    const same = merged[index];
    if (same) merged[index] = { ...same, kinds: same.kinds | possibility.kinds };
    else merged.push(possibility);
  }
  return merged;
}

export function covers(possibilities: Possibilities, other: Possibilities): boolean {
  const merged = compact([...possibilities, ...other]);
  return merged.every(({ kinds }, index) => kinds === possibilities[index]?.kinds);
}

function isSameSort(left: Possibility, right: Possibility): boolean {
  return (
    left.input === right.input &&
    left.from?.call === right.from?.call &&
    left.from?.run?.callee === right.from?.run?.callee &&
    left.fn === right.fn &&
    left.literal === right.literal &&
    left.generic === right.generic &&
    !left.byIndex === !right.byIndex &&
    !left.isLost === !right.isLost &&
    !left.fresh === !right.fresh &&
    !left.origin === !right.origin &&
    Kind.isSubset(left.kinds, Kind.NULLISH) === Kind.isSubset(right.kinds, Kind.NULLISH) &&
    (!left.origin || Kind.overlaps(left.kinds, Kind.NULLISH) === Kind.overlaps(right.kinds, Kind.NULLISH))
  );
}

export function assumptionOf(possibilities: Possibilities): Assumption {
  return anyOf(
    possibilities.map(({ kinds, literal }) => ({ kinds, literals: literal === undefined ? undefined : [literal] })),
  );
}

/** The one string or number that an assumption leaves. */
export function onlyLiteralOf(assumption: Assumption | undefined): Kind.Literal | undefined {
  return assumption?.literals?.length === 1 ? assumption.literals[0] : undefined;
}

export function withLiterals(
  possibilities: Possibilities,
  literals: readonly Kind.Literal[] | undefined,
): Possibilities {
  if (!literals) return possibilities;
  const spelled = literals.map((literal) => ({ kinds: Kind.ofLiteral(literal), literal }));
  return [...withKinds(possibilities, ~Kind.LITERAL), ...spelled];
}
