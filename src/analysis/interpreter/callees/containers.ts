import ts from "typescript";
import { handlingBy, memoCallbackOf } from "../../../program/functions/callbacks.js";
import { type Slot, slotOf, THIS } from "../../../program/functions/inputs.js";
import { builtInCalled } from "../../../program/symbols/references.js";
import { accessedName, contains, type Invocation, isAccess, isAmbient } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { AWAITED, isElement, ITEM, type Place, typeAtPlace, withoutAwait } from "../../../program/types/places.js";
import { signaturesOf } from "../../../program/types/signatures.js";
import { typeAt } from "../../../program/types/types.js";
import { reachesAWrite } from "../../../program/writes/changes.js";
import { mayBeWritten } from "../../../program/writes/writes.js";
import { ANYTHING, kindsAmong, type Possibilities } from "../../possibilities.js";
import type { Frame } from "../frame.js";
import { readPlace } from "../memory/reads.js";
import { type Call, missingAsUndefined, NEVER, type Value } from "../memory/values.js";
import { resolve } from "../resolution.js";
import { resolveAsOutput, resolveTarget } from "./delegation.js";
import { callbackTarget, type Target } from "./targets.js";

/** What a built-in that hands on the contents of a list or a promise yields at a place. */
export function resolveContainer(
  frame: Frame,
  call: Call,
  place: Place,
  declared: () => Possibilities,
): Possibilities | undefined {
  const { program } = frame;
  const { node, operands } = call;
  const [step, ...rest] = place;
  // A copy has the items of its moment, and shares what is in them from then on.
  const read = (operand: Slot, at: Place, laterFrom = 1): Value =>
    readPlace(frame, operands, operands.values.get(operand) ?? NEVER, at, node, laterFrom);
  const itemsAt = (items: Possibilities): Possibilities =>
    step !== ITEM && rest.length === 0 ? [...items, { kinds: Kind.UNDEFINED, byIndex: true }] : items;
  const isInAnItem = step !== undefined && isElement(step);

  const copier = builtInCalled(program, node, ["Promise.all", "Array.from", "Set"]);
  if (copier) {
    if (!isInAnItem || (node.arguments?.length ?? 0) > 1 || node.arguments?.some(ts.isSpreadElement)) return undefined;
    if (copier !== "Promise.all") return itemsAt(resolve(frame, read(slotOf(0), [ITEM, ...rest])));
    return resolve(frame, read(slotOf(0), rest.length > 0 ? place : [step, AWAITED]));
  }

  const handling = ts.isCallExpression(node) ? handlingBy(program, node) : undefined;
  if (!handling) return undefined;
  const { contents, visits, yields } = handling;
  const returnedBy = (index: number, at: Place, given?: Value, byType = declared): Possibilities | undefined => {
    const target = callbackTarget(frame, call, index, given && visits, given);
    const isInPlace = target && contains(node, target.callee);
    return target && (isInPlace ? resolveTarget : resolveAsOutput)(frame, call, target, at, byType);
  };
  if (contents.length === 0) {
    if (step === undefined) return undefined;
    const catches = (node.arguments?.length ?? 0) > (yields === "mapped" ? 1 : 0) && !isFinally(node);
    const caught = catches ? returnedBy(yields === "mapped" ? 1 : 0, place) : [];
    const settled =
      yields === "mapped" ? returnedBy(0, place, read(THIS, [AWAITED])) : resolve(frame, read(THIS, place, 0));
    return settled && caught && [...settled, ...caught];
  }
  const tests = (): Possibilities | undefined =>
    returnedBy(0, [], missingAsUndefined(read(THIS, [ITEM], 0)), () => ANYTHING);
  if (yields === "verdict")
    return Kind.overlaps(kindsAmong(tests() ?? ANYTHING), Kind.TRUTHY) ? undefined : [{ kinds: Kind.FALSE }];
  // `hits.filter((hit) => hit.snippet)` lets nothing through that lacks it.
  const isChosen =
    !!visits && !handling.changes && visits.length === 1 && (yields === "one" ? step : rest[0]) !== undefined;
  const verdicts = isChosen && yields !== "mapped" ? tests() : ANYTHING;
  if (!verdicts || yields === "anything") return undefined;
  if (!Kind.overlaps(kindsAmong(verdicts), Kind.TRUTHY)) return [];
  if (yields === "one")
    return step === undefined || step === AWAITED ? undefined : resolve(frame, read(THIS, [ITEM, ...place], 0));
  // What a `filter` lets through is known by its type.
  if (!isInAnItem || (yields === "some" && visits && rest.length === 0)) return undefined;
  if (yields === "some" || yields === "same")
    return itemsAt(resolve(frame, read(THIS, [ITEM, ...rest], yields === "same" || visits ? 0 : 1)));
  const mapped = yields === "mapped" ? returnedBy(0, rest, missingAsUndefined(read(THIS, [ITEM], 0))) : undefined;
  return mapped && itemsAt(mapped);
}

function isFinally({ expression }: Invocation): boolean {
  return isAccess(expression) && accessedName(expression) === "finally";
}

/** The callback of React's `useMemo`. Its result is shared between renders, so a property must not be written. */
export function memoTarget(frame: Frame, call: Call, place: Place): Target | undefined {
  const { program } = frame;
  const { node } = call;
  if (
    !memoCallbackOf(node) ||
    !signaturesOf(program, node).every(({ declaration }) => declaration && isAmbient(declaration))
  )
    return undefined;
  const mayBeChanged = withoutAwait(place).some((name, depth) => {
    const owner = typeAtPlace(program, typeAt(program, node), place.slice(0, depth));
    return !owner || name === ITEM || mayBeWritten(program, owner, name);
  });
  return mayBeChanged || reachesAWrite(program, node, place) ? undefined : callbackTarget(frame, call, 0);
}
