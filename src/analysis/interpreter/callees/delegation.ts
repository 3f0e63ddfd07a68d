import ts from "typescript";
import { implementationNamedBy } from "../../../program/functions/callees.js";
import { mayHideAnAbsence } from "../../../program/functions/hiding.js";
import { parseSlot, type Slot, slotWithin, withSingleLiterals } from "../../../program/functions/inputs.js";
import { once } from "../../../program/memoize.js";
import type { Implementation } from "../../../program/syntax/nodes.js";
import { instantiationAt } from "../../../program/types/instantiation.js";
import * as Kind from "../../../program/types/kinds.js";
import { AWAITED, HANDED, type Place, RETURNED } from "../../../program/types/places.js";
import { hasConditionalReturn, outerSignaturesOf } from "../../../program/types/signatures.js";
import { awaitedType } from "../../../program/types/types.js";
import {
  ANYTHING,
  kindsAmong,
  mayBeNullish,
  type Possibilities,
  possibilitiesOfType,
  type Possibility,
  type Run,
  withKinds,
} from "../../possibilities.js";
import type { Frame } from "../frame.js";
import { type Call, CALLEE, originalOf, type Part, type Value } from "../memory/values.js";
import { resolve } from "../resolution.js";
import { memoTarget, resolveContainer } from "./containers.js";
import { declaredResults, hasUntrustedArgument } from "./declared-results.js";
import { passedValue, runOf } from "./runs.js";
import { type Target, targetsOf } from "./targets.js";

interface Reading extends Partial<Pick<Part, "declared" | "isKept">> {
  /** Follow the body even where its return type settles the answer. */
  readonly needsBody?: boolean;
}

/** What a call yields at a place: by its declared type where that settles it, and by the callee's body otherwise. */
export function resolveCall(frame: Frame, call: Call, place: Place, reading: Reading = {}): Possibilities {
  const { program } = frame;
  const { node } = call;
  if (ts.isNewExpression(node) && place.length === 0 && !reading.needsBody) return [{ kinds: Kind.REFERENCE }];
  const { isKept = () => true } = reading;
  const declared = once(() => declaredResults(frame, call, place, reading.declared));
  const byType = (): Possibilities => declared().map((each) => ({ ...each, from: { call: node, place, isKept } }));

  const named = ts.isCallExpression(node) ? implementationNamedBy(program, node) : undefined;
  const isTrusted =
    !!named?.type && !reading.needsBody && !hasUncheckedSignature(frame, named) && isSettled(declared());
  // `return [text, padded!]` makes the type say more than the body does.
  if (isTrusted && !mayHideAnAbsence(program, named)) return byType();

  const found =
    resolveContainer(frame, call, place, declared) ??
    frame.unlessFollowing(call, ANYTHING, () => resolveBodies(frame, call, place, declared)) ??
    resultOfParameter(frame, call.operands.values.get(CALLEE), place, byType);
  const kinds = kindsAmong(found ?? ANYTHING);
  const isAbsent = kinds !== Kind.NONE && Kind.isSubset(kinds, Kind.NULLISH);
  if (!found || (isTrusted && !isAbsent)) return byType();
  if (isKept()) return found;
  // Code that writes a place which is typed `undefined` has got around that type.
  return Kind.isSubset(kindsAmong(declared()), Kind.NULLISH) ? ANYTHING : declared();
}

function resolveBodies(
  frame: Frame,
  call: Call,
  place: Place,
  declared: () => Possibilities,
): Possibilities | undefined {
  const memoized = memoTarget(frame, call, place);
  if (memoized) return resolveTarget(frame, call, memoized, place, declared);
  // An instance may be thenable, which its constructor does not show.
  if (ts.isNewExpression(call.node) && place[0] === AWAITED) return undefined;
  return targetsOf(frame, call)?.flatMap((target) => resolveAsOutput(frame, call, target, place, declared));
}

/** In `function timed(action) { return action(); }`, the caller can say what the call yields. */
function resultOfParameter(
  frame: Frame,
  callee: Value | undefined,
  place: Place,
  declared: () => Possibilities,
): Possibilities | undefined {
  const [source, other] = [...(callee?.keys() ?? [])].map(originalOf);
  if (frame.recorder || source?.tag !== "input" || other || place[0] === HANDED) return undefined;
  const input = slotWithin(source.slot, [RETURNED, ...place]);
  return declared().map((each) => ({ ...each, input }));
}

/** What the caller has for an input that a body yields as it came. */
function resolveHandedBack(
  frame: Frame,
  call: Call,
  target: Target,
  slot: Slot,
  declared: () => Possibilities,
): Possibilities | undefined {
  const {
    root,
    index = -1,
    place: [step, ...place],
  } = parseSlot(slot);
  if (step !== RETURNED) {
    // An object that is handed back is still the caller's, who may change it at any time.
    const passed = passedValue(frame, call, target, slot, true);
    return passed && resolve(frame, passed);
  }
  const callback = target.callbackAt?.(index);
  return callback
    ? resolveTarget(frame, call, callback, place, declared)
    : resultOfParameter(frame, target.inputAt(root), place, declared);
}

/** What one body yields at a place, with this call as its origin. */
export function resolveAsOutput(
  frame: Frame,
  call: Call,
  target: Target,
  place: Place,
  declared: () => Possibilities,
): Possibilities {
  const run = runOf(frame, call, target, place);
  const from = { call: call.node, place, isKept: () => true, run };
  return resolveTarget(frame, call, target, place, declared, run).map((each) => ({ ...each, from }));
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
    const given = input === undefined ? undefined : resolveHandedBack(frame, call, target, input, declared);
    if (given && input !== undefined) {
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
