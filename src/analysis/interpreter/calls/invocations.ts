import ts from "typescript";
import { continuationOf } from "../../../program/functions/callbacks.js";
import * as Kind from "../../../program/types/kinds.js";
import { mapCall, noteEntry } from "../expressions/entries.js";
import { evaluate } from "../expressions/expressions.js";
import type { Frame } from "../frame.js";
import { escape, sitesOf } from "../memory/objects.js";
import { absorbObjects, isTracked, LOST, type Objects, type State } from "../memory/state.js";
import { type Call, isRelevant, join, kindsOf, NEVER, type Source, type Value, valueOf } from "../memory/values.js";
import { builtInResult } from "./built-ins.js";
import { capturedBy } from "./captures.js";

/** Evaluates the arguments of a call and makes it. The callee is followed later, if its result is ever needed. */
export function invoke(frame: Frame, node: ts.CallExpression, callee: Value, receiver: Value | undefined): Value {
  const values = node.arguments.map((argument) =>
    evaluate(frame, ts.isSpreadElement(argument) ? argument.expression : argument),
  );
  const { state } = frame;
  if (!state) return NEVER;
  const known = builtInResult(frame, node, values);
  if (known) return known;

  const call = frame.source<Call>(node, () => ({
    tag: "call",
    node,
    relevant: false,
    keeps: frame.keeperOf(node),
    arguments: [],
    objects: new Map(),
    captured: new Map(),
  }));
  escapeRepeated(state, receiver ? [receiver, ...values] : values);
  record(frame, state, call, values, receiver);
  call.relevant ||=
    frame.decidedDepth > 0 || call.captured.size > 0 || isRelevant(call.promise ?? callee) || values.some(isRelevant);
  for (const value of values) escape(state, value);
  if (receiver) escape(state, receiver);
  frame.yieldControl();
  frame.recorder?.split({ is: "call", node }, state);
  const entry = values[1] && ts.isExpressionStatement(node.parent) && mapCall(frame, node, "set");
  if (entry && values[1]) noteEntry(frame, entry.map, entry.key, escape(state, values[1]));
  if (Kind.isSubset(kindsOf(callee), Kind.NULLISH)) frame.state = undefined;
  return valueOf(frame.freshSource(node, () => call));
}

/** A callee takes its parameters for separate objects, so it would miss a change to one through the other. */
function escapeRepeated(state: State, values: readonly Value[]): void {
  if (values.length < 2) return;
  const seen = new Set<Source>();
  for (const site of values.flatMap((value) => [...sitesOf(value)]).filter(isTracked)) {
    if (seen.has(site)) state.objects.set(site, LOST);
    seen.add(site);
  }
}

function record(frame: Frame, state: State, call: Call, values: readonly Value[], receiver: Value | undefined): void {
  const isFirst = call.arguments.length === 0 && call.captured.size === 0;
  const objects: Objects = new Map();
  let grew = false as boolean;
  const widen = (known: Value | undefined, value: Value): Value => {
    const joined = known ? join(known, value) : value;
    grew ||= joined !== known;
    return joined;
  };
  values.forEach((value, index) => {
    call.arguments[index] = widen(call.arguments[index], value);
    for (const site of sitesOf(value)) {
      const fields = isTracked(site) && state.objects.get(site);
      if (fields) (isFirst ? call.objects : objects).set(site, fields);
    }
  });
  for (const [local, value] of capturedBy(frame, state, call.node)) {
    call.captured.set(local, widen(call.captured.get(local), value));
  }
  if (receiver && continuationOf(call.node)) call.promise = widen(call.promise, receiver);
  if (!isFirst && (absorbObjects(call.objects, objects) || grew)) {
    frame.revision++;
    frame.resolved.clear();
  }
}
