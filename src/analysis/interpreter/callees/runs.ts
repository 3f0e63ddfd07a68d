import {
  anyOf,
  type Assumption,
  assumptionOfType,
  type Inputs,
  isCapturedSlot,
  NO_INPUTS,
  parseSlot,
  type Slot,
  THIS,
  withSingleLiterals,
} from "../../../program/functions/inputs.js";
import { getOrCreate } from "../../../program/memoize.js";
import { type Callee, isFunctionValue, valueParameters } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { isElement, ITEM, type Place } from "../../../program/types/places.js";
import { assumptionOf, type Possibilities, type Run } from "../../possibilities.js";
import type { Frame } from "../frame.js";
import { readPlace } from "../memory/reads.js";
import {
  type Call,
  type Declaration,
  isRelevantSource,
  originalOf,
  type Source,
  type Value,
} from "../memory/values.js";
import { slotOfSource } from "../outside.js";
import { noteWanted, resolve, resolvePart } from "../resolution.js";
import type { Target } from "./targets.js";

/** Tells a body what it asks about, until it has no more questions that the caller can answer. */
export function runOf(frame: Frame, call: Call, target: Target, place: Place, offered: readonly Slot[] = []): Run {
  const { callee } = target;
  const passed = new Map<Slot, Possibilities>();
  const asked = new Set<Slot>();
  let inputs = NO_INPUTS;
  for (let told: Inputs | undefined; told !== inputs;) {
    told = inputs;
    const wants = withSingleLiterals(told, callee).flatMap((run) => [
      ...frame.ask({ callee, inputs: run, place }).wants,
    ]);
    for (const [slot, declaration] of [
      ...wants,
      ...offered.map((slot) => [slot, () => ({ type: undefined })] as const),
    ]) {
      // A function that calls itself on a part of its input would get a new pass for every shape of that part.
      const isUnrolling = callee === frame.scope && parseSlot(slot).place.length > 1 && !frame.inputs.has(slot);
      const news = asked.has(slot) || isUnrolling ? undefined : newsAt(frame, call, target, slot, declaration);
      asked.add(slot);
      if (!news) continue;
      passed.set(slot, news.passed);
      inputs = new Map(inputs).set(slot, news.assumption);
    }
  }
  return { callee, inputs, passed };
}

interface News {
  readonly assumption: Assumption;
  readonly passed: Possibilities;
}

/** Each place in a result asks about much the same inputs, which the callee declares in one way. */
function newsAt(
  frame: Frame,
  call: Call,
  target: Target,
  slot: Slot,
  declaration: () => Declaration,
): News | undefined {
  const subjects = getOrCreate((call.asked ??= new Map<Callee, Map<Slot, object>>()), target.callee, () => new Map());
  return frame.remember(
    getOrCreate(subjects, slot, () => ({})),
    undefined,
    () => {
      const value = passedValue(frame, call, target, slot);
      const assumption = value && newsOf(frame, target.callee, slot, value, declaration);
      return assumption && { assumption, passed: resolve(frame, value) };
    },
  );
}

/** A spread copies an explicit `undefined`, and not a property that is missing, so the two are told apart. */
function assumptionFor(frame: Frame, value: Value): Assumption {
  return anyOf(
    [...value].map(([source, allowed]) => {
      const { kinds, literals } = assumptionOf(resolvePart(frame, source, allowed));
      const absent = Kind.overlaps(kinds, Kind.UNDEFINED) ? allowed & (Kind.UNDEFINED | Kind.MISSING) : Kind.NONE;
      return { kinds: (kinds & ~Kind.UNDEFINED) | absent, literals };
    }),
  );
}

/** What the caller knows of a value. Saying again what the callee's types say would only cost another run. */
function newsOf(
  frame: Frame,
  callee: Callee,
  slot: Slot,
  value: Value,
  declaration: () => Declaration,
): Assumption | undefined {
  const { root, index = -1, place } = parseSlot(slot);
  const isHandedOn = (source: Source): boolean =>
    slotOfSource(originalOf(source)) !== undefined && !isRelevantSource(source);
  noteWanted(frame, value);
  const isPart = place.length > 0 || root === THIS;
  if (!frame.recorder && isPart && value.size > 0 && [...value.keys()].every(isHandedOn)) return undefined;
  const { type, byIndex, kindsBeyondType = Kind.NONE } = declaration();
  const beyond = { kinds: kindsBeyondType | (byIndex ? Kind.UNDEFINED : Kind.NONE) };
  const declared = anyOf([type ? assumptionOfType(frame.program, type) : { kinds: Kind.ANY }, beyond]);

  // Following a call or a field to learn which string or object it is seldom decides anything.
  const isSwitch =
    // The type that a callback's parameter takes from its context believes every cast on the way.
    (place.length === 0 && isFunctionValue(callee) && index >= 0 && !valueParameters(callee)[index]?.type) ||
    !!declared.literals ||
    Kind.overlaps(declared.kinds, Kind.NULLISH | Kind.BOOLEAN) ||
    isCapturedSlot(slot) ||
    place.at(-1) === ITEM;
  const isInHand = (source: Source): boolean =>
    ["plain", "built"].includes(originalOf(source).tag) || isRelevantSource(source) || isConstant(source);
  if (!isSwitch && value.size > 0 && ![...value.keys()].some(isInHand)) return undefined;

  const assumption = assumptionFor(frame, value);
  // Without a single object there is no property to speak of, while a list may well have no items.
  if (assumption.kinds === Kind.NONE) return place.at(-1) === ITEM ? assumption : undefined;
  if (Kind.isSubset(Kind.ANY, assumption.kinds) && (root === THIS || Kind.overlaps(declared.kinds, Kind.NULLISH)))
    return undefined;
  const isSame =
    declared.kinds === Kind.missingAsUndefined(assumption.kinds) &&
    declared.literals?.length === assumption.literals?.length;
  // The helpers that get an object are followed once it is assumed, and can then ask about its properties.
  return !isSame || (Kind.overlaps(assumption.kinds, Kind.OBJECT) && [...value.keys()].some(isInHand))
    ? assumption
    : undefined;
}

function isConstant(source: Source): boolean {
  return source.tag === "part" && source.of.tag === "outer" && source.of.slot === undefined;
}

/** The value that a call gives to a slot of its callee. The callee looks after a parameter's own properties. */
export function passedValue(
  frame: Frame,
  call: Call,
  target: Target,
  slot: Slot,
  isHandedBack = false,
): Value | undefined {
  const { root, index, place } = parseSlot(slot);
  if (index !== undefined && valueParameters(target.callee)[index]?.dotDotDotToken) {
    const items = place[0] !== undefined && isElement(place[0]) ? target.restFrom?.(index, place[0]) : undefined;
    return items && readPlace(frame, call.operands, items, place.slice(1), call.node);
  }
  const whole = target.inputAt(root);
  const isOption = index !== undefined && place.length === 1 && !place.some(isElement);
  const since = isOption && !isHandedBack && !target.runsLater ? undefined : call.node;
  return whole && readPlace(frame, call.operands, whole, place, since);
}
