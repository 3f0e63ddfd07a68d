import ts from "typescript";
import { isNewCollection, mayBeHandled } from "../../../program/functions/callbacks.js";
import { slotOf, THIS } from "../../../program/functions/inputs.js";
import { type Invocation, isPush, isSuperCall } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { ITEM } from "../../../program/types/places.js";
import { mapCall, noteEntry } from "../expressions/entries.js";
import { buildList, evaluateElements, inheritFields } from "../expressions/literals.js";
import type { Frame } from "../frame.js";
import { sitesOf, writeProperty } from "../memory/objects.js";
import { escape } from "../memory/sharing.js";
import { Operands } from "../memory/snapshot.js";
import { isTracked, LOST, type State } from "../memory/state.js";
import {
  type Call,
  CALLEE,
  isBuiltList,
  isRelevant,
  join,
  kindsOf,
  NEVER,
  plain,
  type Source,
  type Value,
  valueOf,
} from "../memory/values.js";
import { builtInResult } from "./built-ins.js";
import { capturedBy } from "./captures.js";

/** Evaluates the arguments of a call and makes it. The callee is followed later, if its result is ever needed. */
export function invoke(frame: Frame, node: Invocation, callee: Value, receiver: Value | undefined): Value {
  const values = (node.arguments ?? []).map((argument) => evaluateElements(frame, argument));
  const { state } = frame;
  if (!state) return NEVER;
  const known = ts.isCallExpression(node)
    ? builtInResult(frame, node, values, receiver)
    : ts.isNewExpression(node) && isNewCollection(frame.program, node) && buildList(frame, node, NEVER);
  if (known) return known;

  const operands = capturedBy(frame, state, node);
  const isSearch = receiver && isRelevant(receiver) && ts.isCallExpression(node) && mayBeHandled(node);
  const isRelevantHere =
    frame.isDecided || operands.size > 0 || isRelevant(callee) || values.some(isRelevant) || !!isSearch;
  const handedOver = receiver ? [receiver, ...values] : values;
  escapeRepeated(state, handedOver);
  values.forEach((value, index) => operands.set(slotOf(index), value));
  operands.set(CALLEE, callee);
  if (receiver) operands.set(THIS, receiver);
  const isRepeated = !!frame.sourceAt(node);
  const call = frame.source<Call>(node, () => ({
    tag: "call",
    node,
    frame,
    relevant: false,
    operands: new Operands(state, operands),
  }));
  if (isRepeated && call.operands.add(state, operands)) {
    frame.revision++;
    frame.forget();
  }
  call.relevant ||= isRelevantHere;

  if (receiver && isPush(node)) {
    writeProperty(state, receiver, ITEM, values.reduce(join, NEVER));
    if (isBuiltList(receiver)) return plain(Kind.NUMBER);
  }
  for (const value of handedOver) escape(state, value);
  frame.yieldControl();
  if (frame.instance && isSuperCall(node)) inheritFields(frame, frame.instance, call);
  frame.recorder?.split({ is: "call", node }, state);
  const entry = ts.isCallExpression(node) && ts.isExpressionStatement(node.parent) && mapCall(frame, node, "set");
  if (entry && values[1]) noteEntry(frame, entry.map, entry.key, escape(state, values[1]));
  if (Kind.isSubset(kindsOf(callee), Kind.NULLISH)) frame.state = undefined;
  return valueOf(call, ts.isNewExpression(node) ? Kind.REFERENCE : Kind.ANY);
}

/** A callee takes its inputs for separate objects, so it would miss a change to one through the other. */
function escapeRepeated(state: State, values: readonly Value[]): void {
  if (values.length < 2) return;
  const seen: Source[] = [];
  for (const value of values) {
    for (const site of sitesOf(value)) {
      if (!isTracked(site)) continue;
      if (seen.includes(site)) state.objects.set(site, LOST);
      seen.push(site);
    }
  }
}
