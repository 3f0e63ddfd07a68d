import type ts from "typescript";
import { type Inputs, NO_INPUTS } from "../program/functions/inputs.js";
import type { Key } from "../program/functions/keys.js";
import type { Implementation } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import type { Kinds } from "../program/types/kinds.js";
import { type Place, RETURNED } from "../program/types/places.js";
import { kindsAmong, mayBeNullish, type Possibilities } from "./possibilities.js";
import { possibleResults } from "./summaries.js";

export type Presence =
  /** Never nullish, unless one of the `generics` is. */
  { readonly is: "present"; readonly generics: readonly ts.Type[] } | { readonly is: "absent"; readonly kinds: Kinds };

/** What a place is certain to hold. A union result may be `narrowed` to some of its members. */
export type Guarantee = Presence | { readonly is: "narrowed"; readonly members: readonly ts.Type[] };

export function guaranteeOf(possibilities: Possibilities): Presence | undefined {
  const kinds = kindsAmong(possibilities);
  if (kinds === Kind.NONE) return undefined;
  if (Kind.isSubset(kinds, Kind.NULLISH)) return { is: "absent", kinds };
  if (possibilities.some(mayBeNullish)) return undefined;
  return {
    is: "present",
    generics: possibilities.flatMap(({ kinds, generic }) =>
      generic && Kind.overlaps(kinds, Kind.NULLISH) ? generic : [],
    ),
  };
}

export function guaranteeFor(
  program: ts.Program,
  fn: Implementation,
  inputs: Inputs,
  place: Place,
): Presence | undefined {
  return guaranteeOf(possibleResults(program, fn, inputs, place));
}

/** Whether any inputs could make a place absent: some path leaves it out or loses track of it, or hands back an input there. */
export function canBeLeftOut(program: ts.Program, fn: Implementation, place: Place): boolean {
  return possibleResults(program, fn, NO_INPUTS, place).some(
    ({ kinds, input, isLost }) =>
      Kind.isSubset(kinds, Kind.NULLISH) ||
      ((input?.includes(RETURNED) === false || !!isLost) && Kind.overlaps(kinds, Kind.NULLISH)),
  );
}

/** Whether a place is one and the same input on every path. */
export function isPassedThrough(program: ts.Program, fn: Implementation, place: Place, key: Key): boolean {
  return possibleResults(program, fn, new Map(), place).every(({ input }) => input === key.slot);
}

/** Equal for guarantees that one signature can state. */
export function isSameGuarantee(left: Guarantee | undefined, right: Guarantee | undefined): boolean {
  if (left?.is === "narrowed" && right?.is === "narrowed")
    return (
      left.members.length === right.members.length && left.members.every((member) => right.members.includes(member))
    );
  return left?.is === "absent" && right?.is === "absent" ? left.kinds === right.kinds : left?.is === right?.is;
}
