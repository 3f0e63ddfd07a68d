import type ts from "typescript";
import { exceeds } from "./bounds.js";
import { inputsFor, keysOf, type Inputs, type Key, type KeyState } from "./keys.js";
import * as Kind from "./kinds.js";
import type { Kinds } from "./kinds.js";
import { placeId, type Place } from "./outputs.js";
import { getOrCreate, memoize } from "./program/memoize.js";
import type { Implementation } from "./program/syntax.js";
import { kindsAmong, mayBeNullish, type Possibilities } from "./possibilities.js";
import { possibleResults } from "./summaries.js";

export type Guarantee =
  /** Never nullish, unless one of the `generics` is. */
  { readonly is: "present"; readonly generics: readonly ts.Type[] } | { readonly is: "absent"; readonly kinds: Kinds };

/** What a place holds in one state of one key, whatever the other inputs are. */
export interface Case {
  readonly state: KeyState;
  readonly guarantee: Guarantee | undefined;
}

/** A key that a place follows. The cases are the states that return. */
export interface Link {
  readonly key: Key;
  readonly cases: readonly Case[];
}

export function guaranteeOf(possibilities: Possibilities): Guarantee | undefined {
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
): Guarantee | undefined {
  return guaranteeOf(possibleResults(program, fn, inputs, place));
}

const linksByPlace = memoize<Implementation, Map<string, readonly Link[]>>(() => new Map());

/** The keys for which a place has a guarantee in one state that it lacks in the other. */
export function linksOf(program: ts.Program, fn: Implementation, place: Place): readonly Link[] {
  return getOrCreate(linksByPlace(program, fn), placeId(place), () => {
    const keys = keysOf(program, fn);
    if (exceeds("keys", keys.length, fn)) return [];
    const links = keys.flatMap((key) => linkTo(program, fn, place, key) ?? []);
    return links.filter((link) => !isImpliedByAnOption(link, links) && !isImpliedByItsObject(link, links));
  });
}

function linkTo(program: ts.Program, fn: Implementation, place: Place, key: Key): Link | undefined {
  const cases = key.states.flatMap((state): Case[] => {
    const possibilities = possibleResults(program, fn, inputsFor([[key, state.kinds]]), place);
    return possibilities.length > 0 ? [{ state, guarantee: guaranteeOf(possibilities) }] : [];
  });
  const differs = cases.some(
    (on) => on.state.isOn && cases.some((off) => !off.state.isOn && off.guarantee?.is !== on.guarantee?.is),
  );
  return differs ? { key, cases } : undefined;
}

/** Leaving out an options object leaves out each option, so the object is no key of its own for that alone. */
function isImpliedByAnOption({ key, cases }: Link, links: readonly Link[]): boolean {
  const options = links.filter((link) => link.key.property && link.key.index === key.index);
  const isImplied = ({ state, guarantee }: Case): boolean =>
    !guarantee ||
    (state.kinds === Kind.UNDEFINED &&
      options.some((option) =>
        option.cases.some((own) => own.state.kinds === Kind.UNDEFINED && own.guarantee?.is === guarantee.is),
      ));
  return !key.property && cases.every(isImplied);
}

/** Passing an option takes an options object, so what the object guarantees is no link of the option's own. */
function isImpliedByItsObject({ key, cases }: Link, links: readonly Link[]): boolean {
  const object = links.find((link) => !link.key.property && link.key.index === key.index);
  const given = object?.cases.find(({ state }) => Kind.overlaps(state.kinds, Kind.NON_NULLISH))?.guarantee;
  return !!key.property && !!given && cases.every(({ guarantee }) => !guarantee || guarantee.is === given.is);
}

/** Whether a place is one and the same input on every path. */
export function isPassedThrough(program: ts.Program, fn: Implementation, place: Place, key: Key): boolean {
  return possibleResults(program, fn, new Map(), place).every(({ input }) => input === key.slot);
}
