import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { exceeds } from "../program/bounds.js";
import { type Inputs, parseSlot, type Slot } from "../program/functions/inputs.js";
import { inputsFor, type Key, keyAt, keysOf, type KeyState } from "../program/functions/keys.js";
import { isOptionsParameter } from "../program/functions/options.js";
import { unionOutputOf } from "../program/functions/outputs.js";
import { getOrCreate, memoize } from "../program/memoize.js";
import { namesWithin } from "../program/symbols/names.js";
import type { Implementation } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { ITEM, type Place, placeId } from "../program/types/places.js";
import { type Guarantee, guaranteeOf, isSameGuarantee } from "./guarantees.js";
import { possibleResults, slotsBearingOn } from "./summaries.js";
import { membersYielded } from "./union-results.js";

/** A key that a place in the result follows. */
export interface Link {
  readonly key: Key;
  /** What the place holds in each state that returns, whatever the other inputs are. */
  readonly guarantees: ReadonlyMap<KeyState, Guarantee | undefined>;
}

/** What a place holds under some inputs. */
type Question = (inputs: Inputs) => Guarantee | "never returns" | undefined;

const linksByPlace = memoize<Implementation, Map<string, readonly Link[]>>(() => new Map());

/** The keys for which a place is present or absent in one state, and not so in another. */
export function linksOf(program: ts.Program, fn: Implementation, place: Place): readonly Link[] {
  return getOrCreate(linksByPlace(program, fn), placeId(place), () =>
    linksBy(keysBearingOn(program, fn, place), (inputs) => {
      const possibilities = possibleResults(program, fn, inputs, place);
      return possibilities.length > 0 ? guaranteeOf(possibilities) : "never returns";
    }),
  );
}

/** The keys that choose among the members of a union result. */
export const unionLinksOf = memoize((program, fn: Implementation): readonly Link[] => {
  const output = unionOutputOf(program, fn);
  if (!output) return [];
  // A helper whose result is never absent is not followed to see what it tests, though it may choose the member.
  const keys = keysOf(program, fn).filter(
    ({ property, parameter }) =>
      !property || namesWithin(fn, property.name).length > 0 || isOptionsParameter(program, fn, parameter),
  );
  return linksBy(exceeds("keys", keys.length, fn) ? [] : keys, (inputs) => {
    const members = membersYielded(program, fn, inputs);
    if (members.length === 0) return "never returns";
    return members.length < tsutils.unionConstituents(output.type).length ? { is: "narrowed", members } : undefined;
  });
});

/** The keys that the body looks at on its way to a place. A signature can speak of a parameter and of its properties. */
export function keysBearingOn(program: ts.Program, fn: Implementation, place: Place): Key[] {
  const isShallow = (slot: Slot): boolean => parseSlot(slot).place.length <= 1 && !slot.includes(ITEM);
  const keys = slotsBearingOn(program, fn, place)
    .filter(isShallow)
    .flatMap((slot) => keyAt(program, fn, slot) ?? []);
  const position = ({ property, parameter }: Key): number =>
    property ? (property.valueDeclaration?.pos ?? parameter.pos) : -1;
  keys.sort((left, right) => left.index - right.index || position(left) - position(right));
  return exceeds("keys", keys.length, fn) ? [] : keys;
}

function linksBy(keys: readonly Key[], ask: Question): Link[] {
  const links = keys.map((key) => linkTo(key, ask)).filter((link) => followsMode(link) || followsSwitch(link));
  return links.filter((link) => !isImpliedByAnOption(link, links) && !isImpliedByItsObject(link, links));
}

function linkTo(key: Key, ask: Question): Link {
  const guarantees = new Map<KeyState, Guarantee | undefined>();
  for (const state of key.states) {
    const answer = ask(inputsFor([[key, [state]]]));
    if (answer !== "never returns") guarantees.set(state, answer);
  }
  return { key, guarantees };
}

function differ(left: Guarantee | undefined, right: Guarantee | undefined): boolean {
  return left?.is === "narrowed" ? !isSameGuarantee(left, right) : left?.is !== right?.is;
}

/** Whether it matters which member of a mode is passed, and not only that one is. */
export function followsMode({ guarantees }: Link): boolean {
  const ofMembers = [...guarantees].filter(([state]) => state.member).map(([, guarantee]) => guarantee);
  return ofMembers.some((guarantee) => differ(guarantee, ofMembers[0]));
}

function followsSwitch({ guarantees }: Link): boolean {
  const off = [...guarantees].filter(([state]) => !state.isOn);
  return [...guarantees].some(([state, guarantee]) => state.isOn && off.some(([, other]) => differ(guarantee, other)));
}

/** Leaving out an options object leaves out each option, so the object is no key of its own for that alone. */
function isImpliedByAnOption({ key, guarantees }: Link, links: readonly Link[]): boolean {
  const ofOptions = links
    .filter((link) => link.key.property && link.key.index === key.index)
    .flatMap((link) => [...link.guarantees]);
  const isImplied = ([state, guarantee]: [KeyState, Guarantee | undefined]): boolean =>
    !guarantee ||
    (state.kinds === Kind.UNDEFINED &&
      ofOptions.some(([own, other]) => own.kinds === Kind.UNDEFINED && !differ(guarantee, other)));
  return !key.property && [...guarantees].every(isImplied);
}

/** Passing an option takes an options object, so what the object guarantees is no link of the option's own. */
function isImpliedByItsObject({ key, guarantees }: Link, links: readonly Link[]): boolean {
  const object = links.find((link) => !link.key.property && link.key.index === key.index);
  const given = [...(object?.guarantees ?? [])].find(([state]) => Kind.overlaps(state.kinds, Kind.NON_NULLISH))?.[1];
  return (
    !!key.property && !!given && [...guarantees.values()].every((guarantee) => !guarantee || !differ(guarantee, given))
  );
}
