import ts from "typescript";
import { slotOf } from "../../../program/functions/inputs.js";
import { isClosure, isFunctionValue, outermostWrapper, scopeOf, unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { isElement, ITEM, PASSED, type Place } from "../../../program/types/places.js";
import { ANYTHING, type Possibilities } from "../../possibilities.js";
import { Frame } from "../frame.js";
import { readPlace } from "../memory/reads.js";
import { join, NEVER, UNKNOWN } from "../memory/values.js";
import { resolve } from "../resolution.js";
import { resolveTarget } from "./delegation.js";
import { callbackTarget } from "./targets.js";

// A list that a callback fills, a map, and a promise all hold what some call is passed.

/**
 * What a call is passed, at any time from then on. The place starts with the position of the argument, or with `ITEM`
 * for any of them. A call that `isOwn` belongs to this run of the frame's function, so the inputs bear on it.
 */
export function resolveArguments(frame: Frame, call: ts.CallExpression, place: Place, isOwn: boolean): Possibilities {
  const [position, ...within] = place;
  if (position === undefined) return [{ kinds: Kind.OBJECT }];
  // Until the pass is over, it has not seen every way to the call.
  if (!isElement(position) || (isOwn && !frame.isFinished)) return ANYTHING;
  if (position !== ITEM && call.arguments.some(ts.isSpreadElement)) return ANYTHING;
  const leftOut =
    position !== ITEM && !call.arguments[Number(position)] && within.length === 0 ? [{ kinds: Kind.UNDEFINED }] : [];
  const passed = [...call.arguments.entries()].filter(([index]) => position === ITEM || position === slotOf(index));

  if (isOwn && scopeOf(call) === frame.scope) {
    const source = frame.sourceAt(call);
    if (source?.tag !== "call") return [];
    const { operands } = source;
    const value = passed.reduce((all, [index]) => join(all, operands.values.get(slotOf(index)) ?? UNKNOWN), NEVER);
    return [...leftOut, ...resolve(frame, readPlace(frame, operands, value, within, call))];
  }
  const recorded = ([, argument]: [number, ts.Expression]): Possibilities =>
    ts.isSpreadElement(argument)
      ? frame.ask({ at: unwrap(argument.expression), place: [ITEM, ...within], isLater: true }).possibilities
      : frame.ask({ at: unwrap(argument), place: within, isLater: true }).possibilities;
  return (isOwn ? inCallback(frame, call, place) : undefined) ?? [...leftOut, ...passed.flatMap(recorded)];
}

/** In `ids.forEach((id) => rows.push(load(id, full)))`, the callback is followed with what `full` is in this run. */
function inCallback(frame: Frame, call: ts.CallExpression, place: Place): Possibilities | undefined {
  const closure = ts.findAncestor(call, (node) => isClosure(node) && scopeOf(node) === frame.scope);
  if (!closure || !isFunctionValue(closure) || closure.asteriskToken) return undefined;
  if (!frame.sourceAt(closure)) return [];
  const argument = outermostWrapper(closure) as ts.Expression;
  const taker = frame.sourceAt(argument.parent);
  if (taker?.tag !== "call") return undefined;
  const target = callbackTarget(frame, taker, taker.node.arguments?.indexOf(argument) ?? -1);

  const passed = [PASSED, String(call.end), ...place];
  return target && resolveTarget(frame, taker, target, passed, () => ANYTHING);
}
