import type ts from "typescript";
import { exceeds } from "../bounds.js";
import { getOrCreate, memoize } from "../memoize.js";
import * as Kind from "../types/kinds.js";
import type { Kinds } from "../types/kinds.js";
import { isIndex, ITEM, type Place } from "../types/places.js";
import { constraintOf, isGeneric, kindsOfType, literalOfType } from "../types/types.js";

/**
 * Names an input or a place in one: `"1"` is the second parameter and `"1.against"` a property of it. `"this"` is the
 * receiver, and `"@120"` a variable of an enclosing function, by its position.
 */
export type Slot = string;

export const THIS: Slot = "this";

/** What is assumed of one input. */
export interface Assumption {
  readonly kinds: Kinds;
  /** If it is a string or a number, it is one of these. */
  readonly literals?: readonly Kind.Literal[] | undefined;
  /** If it is not nullish, it has one of these types. Tests are then answered as for a plain value of the type. */
  readonly types?: readonly ts.Type[] | undefined;
}

/** What is assumed of a function's inputs. A slot that is left out may hold anything that its type allows. */
export type Inputs = ReadonlyMap<Slot, Assumption>;

/** The slot for how many arguments a call passes. */
export const ARGUMENT_COUNT: Slot = "count";

export const NO_INPUTS: Inputs = new Map();

export const LEFT_OUT: Assumption = { kinds: Kind.UNDEFINED };

export function slotOf(index: number, property?: string): Slot {
  return slotWithin(String(index), property === undefined ? [] : [property]);
}

export function capturedSlotOf(variable: ts.Node): Slot {
  return `@${String(variable.pos)}`;
}

export function isCapturedSlot(slot: Slot): boolean {
  return slot.startsWith("@");
}

/** Stands in for a dot in the name of a property. */
const DOT = "\0dot";

export function slotWithin(root: Slot, place: Place): Slot {
  return place.reduce((slot, step) => `${slot}.${step.replaceAll(".", DOT)}`, root);
}

interface ParsedSlot {
  readonly root: Slot;
  /** That of the parameter, if the slot is in one. */
  readonly index: number | undefined;
  readonly place: Place;
}

const parsedSlots = new Map<Slot, ParsedSlot>();

export function parseSlot(slot: Slot): ParsedSlot {
  return getOrCreate(parsedSlots, slot, () => {
    const [root = slot, ...steps] = slot.split(".");
    const place = steps.map((step) => step.replaceAll(DOT, "."));
    return { root, index: isIndex(root) ? Number(root) : undefined, place };
  });
}

/** The inputs with one more assumption, on top of what they say of that slot. */
export function assuming(inputs: Inputs, slot: Slot, added: Assumption): Inputs {
  const known = inputs.get(slot) ?? added;
  const literals = known.literals?.filter((each) => added.literals?.includes(each) ?? true) ?? added.literals;
  const kinds = known.kinds & added.kinds & (literals?.length === 0 ? ~Kind.LITERAL : ~Kind.NONE);
  // An option that reads as `undefined` may also be left out.
  const isOption = slot.includes(".") && Kind.overlaps(kinds, Kind.UNDEFINED);
  return new Map(inputs).set(slot, { kinds: isOption ? kinds | Kind.MISSING : kinds, literals, types: known.types });
}

/** What covers each of several assumptions. */
export function anyOf(assumptions: readonly Assumption[]): Assumption {
  const spelled = assumptions.filter(({ kinds }) => Kind.overlaps(kinds, Kind.LITERAL));
  const isKnown = spelled.length > 0 && spelled.every(({ literals }) => literals);
  return {
    kinds: assumptions.reduce((all, { kinds }) => all | kinds, Kind.NONE),
    literals: isKnown ? [...new Set(spelled.flatMap(({ literals }) => literals ?? []))] : undefined,
  };
}

/** Whether one value can meet both assumptions. */
export function overlap(left: Assumption, right: Assumption): boolean {
  const shareLiteral = left.literals?.some((each) => right.literals?.includes(each) ?? true) ?? true;
  return Kind.overlaps(left.kinds, shareLiteral ? right.kinds : right.kinds & ~Kind.LITERAL);
}

export const assumptionOfType = memoize((program, type: ts.Type): Assumption => {
  if (isGeneric(type) && constraintOf(program, type) !== type)
    return assumptionOfType(program, constraintOf(program, type));
  if (type.isUnion()) return anyOf(type.types.map((member) => assumptionOfType(program, member)));
  const literal = literalOfType(type);
  return { kinds: kindsOfType(program, type), literals: literal === undefined ? undefined : [literal] };
});

/** The interpreter follows one literal at a time, so `mode: "a" | "b"` takes two runs. */
export function withSingleLiterals(inputs: Inputs, fn: ts.Node): Inputs[] {
  let runs = [inputs];
  for (const [slot, { kinds, literals = [] }] of inputs) {
    // The items of one list may be different literals.
    if (literals.length <= 1 || slot.includes(ITEM) || exceeds("modeMembers", runs.length * literals.length, fn))
      continue;
    const only = (literal: Kind.Literal): Assumption => ({
      kinds: (kinds & ~Kind.LITERAL) | Kind.ofLiteral(literal),
      literals: [literal],
    });
    runs = runs.flatMap((run) => literals.map((literal) => new Map(run).set(slot, only(literal))));
  }
  return runs;
}

const idsOfTypes = new WeakMap<ts.Type, number>();
let typesSeen = 0;

export function inputsId(inputs: Inputs): string {
  const idOf = (type: ts.Type): number => getOrCreate(idsOfTypes, type, () => typesSeen++);
  return [...inputs]
    .map(([slot, { kinds, literals, types }]) => JSON.stringify([slot, kinds, literals, types?.map(idOf)]))
    .sort()
    .join();
}
