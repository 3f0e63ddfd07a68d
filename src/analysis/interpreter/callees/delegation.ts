import ts from "typescript";
import { implementationNamedBy } from "../../../program/functions/callees.js";
import { once } from "../../../program/memoize.js";
import { assertionsWithin } from "../../../program/syntax/file-index.js";
import type { Implementation } from "../../../program/syntax/nodes.js";
import { instantiationAt } from "../../../program/types/instantiation.js";
import * as Kind from "../../../program/types/kinds.js";
import { AWAITED, isElement, ITEM, memberOf, type Place } from "../../../program/types/places.js";
import { hasConditionalReturn, outerSignaturesOf } from "../../../program/types/signatures.js";
import { awaitedType } from "../../../program/types/types.js";
import { guaranteeOf } from "../../guarantees.js";
import {
  anyOf,
  type Assumption,
  assumptionOfType,
  type Inputs,
  NO_INPUTS,
  parseSlot,
  type Slot,
  THIS,
  withSingleLiterals,
} from "../../inputs.js";
import {
  ANYTHING,
  assumptionOf,
  kindsAmong,
  mayBeNullish,
  type Possibilities,
  possibilitiesOfType,
  type Possibility,
  type Run,
  withKinds,
} from "../../possibilities.js";
import type { Frame } from "../frame.js";
import { readPlace } from "../memory/reads.js";
import {
  type Call,
  type Declaration,
  isRelevantSource,
  originalOf,
  type Part,
  type Source,
  type Value,
} from "../memory/values.js";
import { slotOfSource } from "../outside.js";
import { noteWanted, resolve, resolvePart } from "../resolution.js";
import { memoTarget, resolveContainer } from "./containers.js";
import { declaredResults, hasUntrustedArgument } from "./declared-results.js";
import { type Target, targetsOf } from "./targets.js";

interface Reading extends Partial<Pick<Part, "declared" | "isKept">> {
  /** Follow the body even where its return type settles the answer. */
  readonly needsBody?: boolean;
}

/** What a call yields at a place: by its declared type where that settles it, and by the callee's body otherwise. */
export function resolveCall(frame: Frame, call: Call, place: Place, reading: Reading = {}): Possibilities {
  const { program } = frame;
  const { node } = call;
  if (ts.isNewExpression(node) && memberOf(place) === undefined && !reading.needsBody)
    return [{ kinds: Kind.REFERENCE }];
  const { isKept = () => true } = reading;
  const declared = once(() => declaredResults(frame, call, place, reading.declared));
  const byType = (): Possibilities => declared().map((each) => ({ ...each, from: { call: node, place, isKept } }));

  const named = ts.isCallExpression(node) ? implementationNamedBy(program, node) : undefined;
  const isTrusted =
    !!named?.type && !reading.needsBody && !hasUncheckedSignature(frame, named) && isSettled(declared());
  // `return [text, padded!]` makes the type say more than the body does.
  if (isTrusted && !(frame.recorder && assertionsWithin(named.body).length > 0)) return byType();

  const found = resolveContainer(frame, call, place, declared) ?? resolveBodies(frame, call, place, declared);
  const isAbsent = (): boolean => guaranteeOf(found ?? ANYTHING)?.is === "absent";
  if (!found || (isTrusted && !isAbsent())) return byType();
  return isKept() ? found : declared();
}

function resolveBodies(
  frame: Frame,
  call: Call,
  place: Place,
  declared: () => Possibilities,
): Possibilities | undefined {
  const memoized = memoTarget(frame, call, place);
  if (memoized) return resolveTarget(frame, call, memoized, place, declared);
  return targetsOf(frame, call)?.flatMap((target) => {
    const run = runOf(frame, call, target, place);
    const from = { call: call.node, place, isKept: () => true, run };
    return resolveTarget(frame, call, target, place, declared, run).map((each) => ({ ...each, from }));
  });
}

function isSettled(possibilities: Possibilities): boolean {
  const isDeferred = ({ generic }: Possibility): boolean => !!generic && !!(generic.flags & ts.TypeFlags.Conditional);
  const isFlagOrFunction = [Kind.BOOLEAN, Kind.FUNCTION].includes(kindsAmong(possibilities));
  return !possibilities.some(mayBeNullish) && !possibilities.some(isDeferred) && !isFlagOrFunction;
}

/** The compiler does not check an overload or a conditional type against the body, so the body comes first. */
function hasUncheckedSignature({ program }: Frame, callee: Implementation): boolean {
  return hasConditionalReturn(program, callee) || outerSignaturesOf(program, callee).length > 0;
}

/** What one body yields at a place, in the caller's terms. */
export function resolveTarget(
  frame: Frame,
  call: Call,
  target: Target,
  place: Place,
  declared: () => Possibilities,
  { callee, inputs, passed: known }: Run = runOf(frame, call, target, place),
): Possibilities {
  const { program } = frame;
  const results = withSingleLiterals(inputs, callee).flatMap(
    (run) => frame.ask({ callee, inputs: run, place }).possibilities,
  );
  return results.flatMap((possibility): Possibilities => {
    const { kinds, input, origin, generic } = possibility;
    // An object that is handed back is still the caller's, who may change it at any time.
    const passed = input === undefined ? undefined : passedValue(frame, call, target, input, true);
    if (passed && input !== undefined) {
      const given = resolve(frame, passed);
      if (!known.has(input)) known.set(input, given);
      return withKinds(given, kinds).map((own) => ({ ...own, fresh: false }));
    }
    const own = { ...possibility, input: undefined, origin: undefined, generic: undefined };
    if (!Kind.overlaps(kinds, Kind.NULLISH) || origin || own.byIndex) return [own];
    // An inferred return type knows no more than the body does, and it believes the body's assertions.
    if (!callee.type && !generic && !ts.isConstructorDeclaration(callee)) return [own];
    const isDirect = ts.isCallExpression(call.node) && implementationNamedBy(program, call.node) === callee;
    const instance = isDirect && generic && instantiationAt(program, call.node, generic);
    if (!instance || hasUntrustedArgument(frame, call)) return withKinds(declared(), kinds);
    return withKinds(
      possibilitiesOfType(program, place.at(-1) === AWAITED ? awaitedType(program, instance) : instance),
      kinds,
    );
  });
}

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
      const value = asked.has(slot) ? undefined : passedValue(frame, call, target, slot);
      asked.add(slot);
      const assumption = value && newsOf(frame, slot, value, declaration);
      if (!assumption) continue;
      passed.set(slot, resolve(frame, value));
      inputs = new Map(inputs).set(slot, assumption);
    }
  }
  return { callee, inputs, passed };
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
function newsOf(frame: Frame, slot: Slot, value: Value, declaration: () => Declaration): Assumption | undefined {
  const { root, place } = parseSlot(slot);
  const isHandedOn = (source: Source): boolean =>
    slotOfSource(originalOf(source)) !== undefined && !isRelevantSource(source);
  noteWanted(frame, value);
  const isPart = place.length > 0 || root === THIS;
  if (!frame.recorder && isPart && value.size > 0 && [...value.keys()].every(isHandedOn)) return undefined;
  const assumption = assumptionFor(frame, value);
  // Without a single object there is no property to speak of, while a list may well have no items.
  if (assumption.kinds === Kind.NONE) return place.at(-1) === ITEM ? assumption : undefined;
  const { type, byIndex, kindsBeyondType = Kind.NONE } = declaration();
  const beyond = { kinds: kindsBeyondType | (byIndex ? Kind.UNDEFINED : Kind.NONE) };
  const declared = anyOf([type ? assumptionOfType(frame.program, type) : { kinds: Kind.ANY }, beyond]);
  if (Kind.isSubset(Kind.ANY, assumption.kinds) && (root === THIS || Kind.overlaps(declared.kinds, Kind.NULLISH)))
    return undefined;
  const isSame =
    declared.kinds === Kind.missingAsUndefined(assumption.kinds) &&
    declared.literals?.length === assumption.literals?.length;
  // The helpers that get an object are followed once it is assumed, and can then ask about its properties.
  const isInHand = (source: Source): boolean =>
    isRelevantSource(source) || originalOf(source).tag === "built" || isConstant(source);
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
  const whole = target.inputAt(root);
  const isOption = index !== undefined && place.length === 1 && !place.some(isElement);
  const since = isOption && !isHandedBack && !target.runsLater ? undefined : call.node;
  return whole && readPlace(frame, call.operands, whole, place, since);
}
