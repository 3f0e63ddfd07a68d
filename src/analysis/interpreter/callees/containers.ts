import ts from "typescript";
import { type Handling, handlingBy, memoCallbackOf } from "../../../program/functions/callbacks.js";
import { type Slot, slotOf, THIS } from "../../../program/functions/inputs.js";
import { builtInCalled } from "../../../program/symbols/references.js";
import { accessedName, contains, isAccess, isAmbient } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import {
  AWAITED,
  HANDED,
  isElement,
  ITEM,
  type Place,
  typeAtPlace,
  withoutAwait,
} from "../../../program/types/places.js";
import { signaturesOf } from "../../../program/types/signatures.js";
import { isUntyped, returnTypeOf, typeAt } from "../../../program/types/types.js";
import { reachesAWrite } from "../../../program/writes/changes.js";
import { mayBeWritten } from "../../../program/writes/writes.js";
import { ANYTHING, kindsAmong, type Possibilities } from "../../possibilities.js";
import { Frame } from "../frame.js";
import { readPlace } from "../memory/reads.js";
import { type Call, NEVER } from "../memory/values.js";
import { resolve } from "../resolution.js";
import { resolveAsOutput, resolveTarget } from "./delegation.js";
import { callbackTarget, type Target } from "./targets.js";

/** What a built-in that hands on the contents of a collection or a promise yields at a place. */
export function resolveContainer(
  frame: Frame,
  call: Call,
  place: Place,
  declared: () => Possibilities,
): Possibilities | undefined {
  const asked = { frame, call, declared };
  const builtIn = builtInCalled(frame.program, call.node, MAKERS);
  if (builtIn) return place.length > 0 ? ofMaker(asked, builtIn, place) : undefined;
  const handling = ts.isCallExpression(call.node) ? handlingBy(frame.program, call.node) : undefined;
  if (!handling) return undefined;
  return handling.contents.length > 0 ? ofCollection(asked, handling, place) : ofPromise(asked, handling, place);
}

const MAKERS = ["Promise", "Promise.all", "Promise.any", "Promise.race", "Array.from", "Set", "Map"];

interface BuiltInCall {
  readonly frame: Frame;
  readonly call: Call;
  readonly declared: () => Possibilities;
}

function ofMaker(asked: BuiltInCall, name: string, place: Place): Possibilities | undefined {
  const { frame, call, declared } = asked;
  const [step = ITEM, ...rest] = place;
  const passed = call.node.arguments ?? [];
  if (passed.some(ts.isSpreadElement)) return undefined;
  if (name === "Promise") {
    const executor = callbackTarget(frame, call, 0);
    return executor && resolveTarget(frame, call, executor, [HANDED, "0", "0", ...place], declared);
  }
  if (name === "Promise.race" || name === "Promise.any") return copied(asked, slotOf(0), [ITEM, ...place]);
  if (!isElement(step)) return undefined;
  if (name === "Promise.all") return copied(asked, slotOf(0), rest.length > 0 ? place : [step, AWAITED]);
  const items = passed.length > 1 ? returnedBy(asked, 1, rest) : copied(asked, slotOf(0), [ITEM, ...rest]);
  return asItems(items, place);
}

function ofPromise(asked: BuiltInCall, { yields }: Handling, place: Place): Possibilities | undefined {
  if (place.length === 0) return undefined;
  const { expression, arguments: passed = [] } = asked.call.node;
  const handler = yields === "mapped" ? 1 : 0;
  const catches = passed.length > handler && !(isAccess(expression) && accessedName(expression) === "finally");
  const caught = catches ? returnedBy(asked, handler, place) : [];
  const settled = yields === "mapped" ? returnedBy(asked, 0, place) : shared(asked, THIS, place);
  return settled && caught && [...settled, ...caught];
}

function ofCollection(asked: BuiltInCall, handling: Handling, place: Place): Possibilities | undefined {
  const { contents, visits, yields, changes } = handling;
  const [step, ...rest] = place;
  const verdicts = (): Kinds => kindsAmong(returnedBy({ ...asked, declared: () => ANYTHING }, 0, []) ?? ANYTHING);
  if (yields === "verdict") return Kind.overlaps(verdicts(), Kind.TRUTHY) ? undefined : [{ kinds: Kind.FALSE }];
  if (yields === "one" && visits && step === undefined && !Kind.overlaps(verdicts(), Kind.TRUTHY))
    return [{ kinds: Kind.UNDEFINED }];
  if (step === undefined || step === AWAITED || (yields !== "one" && !isElement(step))) return undefined;

  if (yields === "mapped") return asItems(returnedBy(asked, 0, rest), place);
  if (yields === "flattened")
    return returnsLists(asked) ? asItems(returnedBy(asked, 0, [ITEM, ...rest]), place) : undefined;
  if (yields === "same") return asItems(shared(asked, THIS, [ITEM, ...rest]), place);
  const isChosen = !!visits && !changes && visits.length === 1;
  // What a `filter` lets through is known by its type.
  if ((yields !== "one" && yields !== "some") || (yields === "some" && visits && rest.length === 0)) return undefined;
  // `hits.filter((hit) => hit.snippet)` lets nothing through that lacks it.
  if (isChosen && !Kind.overlaps(verdicts(), Kind.TRUTHY)) return [];
  if (yields === "one") return shared(asked, THIS, [...contents, ...place]);
  // The values of a map are a view of it, and a callback may add to its list.
  const read = contents.length === 1 && !visits ? copied : shared;
  return asItems(read(asked, THIS, [...contents, ...rest]), place);
}

/** A copy has the items of its moment, and shares what is in them from then on. */
function copied(asked: BuiltInCall, operand: Slot, place: Place): Possibilities {
  return shared(asked, operand, place, 1);
}

function shared(
  { frame, call: { node, operands } }: BuiltInCall,
  operand: Slot,
  place: Place,
  laterFrom = 0,
): Possibilities {
  return resolve(frame, readPlace(frame, operands, operands.values.get(operand) ?? NEVER, place, node, laterFrom));
}

/** A read by index may miss. */
function asItems(items: Possibilities | undefined, [step, ...rest]: Place): Possibilities | undefined {
  return items && step !== ITEM && rest.length === 0 ? [...items, { kinds: Kind.UNDEFINED, byIndex: true }] : items;
}

function returnedBy({ frame, call, declared }: BuiltInCall, index: number, place: Place): Possibilities | undefined {
  const target = callbackTarget(frame, call, index);
  const isInPlace = target && contains(call.node, target.callee);
  return target && (isInPlace ? resolveTarget : resolveAsOutput)(frame, call, target, place, declared);
}

/** `flatMap` also takes a lone item for a list of one. */
function returnsLists({ frame, call }: BuiltInCall): boolean {
  const callback = callbackTarget(frame, call, 0)?.callee;
  const result = callback && returnTypeOf(frame.program, callback);
  return !!result && !isUntyped(result) && frame.program.getTypeChecker().isArrayLikeType(result);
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
