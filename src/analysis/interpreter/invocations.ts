import ts from "typescript";
import * as Kind from "../kinds.js";
import { isOnlyReadByCallee } from "../program/mutation.js";
import { builtInCalled, symbolAt } from "../program/references.js";
import { isFunctionValue, unwrap } from "../program/syntax.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import { escape, sitesOf } from "./objects.js";
import { absorbObjects, isTracked, type Objects, type State } from "./state.js";
import { isRelevant, isRelevantSource, join, kindsOf, NEVER, valueOf, type Call, type Value } from "./values.js";
import { capturedSlot } from "./variables.js";

const TRANSPARENT_BUILT_INS = ["Object.freeze", "Promise.reject", "Promise.resolve"];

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
    arguments: [],
    objects: new Map(),
    captured: new Map(),
  }));
  record(frame, state, call, values);
  call.relevant ||= frame.decidedDepth > 0 || call.captured.size > 0 || isRelevant(callee) || values.some(isRelevant);
  values.forEach((value, index) => {
    handOver(frame, value, node.arguments[index]);
  });
  if (receiver && !isCallbackOption(frame, node, receiver)) escape(state, receiver);
  frame.yieldControl();
  if (Kind.isSubset(kindsOf(callee), Kind.NULLISH)) frame.state = undefined;
  return valueOf(frame.freshSource(node, () => call));
}

function builtInResult(frame: Frame, node: ts.CallExpression, [first]: readonly Value[]): Value | undefined {
  const name = builtInCalled(frame.program, node, TRANSPARENT_BUILT_INS);
  if (!name || !first || node.arguments.some(ts.isSpreadElement)) return undefined;
  if (name === "Object.freeze") return first;
  // A promise is a new source each time, so in a loop it would never settle, unless it leaves at once.
  if (frame.loopDepth > 0 && !ts.isReturnStatement(node.parent)) return undefined;
  if (name === "Promise.reject") escape(frame.state, first);
  return valueOf({ tag: "promised", value: name === "Promise.resolve" ? first : NEVER }, Kind.OBJECT);
}

/** Gives a value to other code. The callee is worth reading only for an object that something is known about. */
export function handOver(frame: Frame, value: Value, argument?: ts.Expression): void {
  const isWorthKeeping = [...sitesOf(value)].some(
    (site) => isTracked(site) && (site.tag === "built" || isRelevantSource(site)),
  );
  const isKept =
    argument && ts.isIdentifier(unwrap(argument)) && isWorthKeeping && isOnlyReadByCallee(frame.program, argument);
  if (!isKept) escape(frame.state, value);
}

/** `options.onDone()` passes `options` as `this`, but a property that is not declared as a method has no use for it. */
function isCallbackOption({ program }: Frame, { expression }: ts.CallExpression, receiver: Value): boolean {
  if (!ts.isPropertyAccessExpression(expression)) return false;
  if (![...sitesOf(receiver)].some((site) => site?.tag === "input" && !!site.properties?.size)) return false;
  const declaration = symbolAt(program, expression.name)?.valueDeclaration;
  return !!declaration && ts.isPropertySignature(declaration);
}

function record(frame: Frame, state: State, call: Call, values: readonly Value[]): void {
  const isFirst = call.arguments.length === 0 && call.captured.size === 0;
  const objects: Objects = new Map();
  let grew = false;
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
  for (const local of frame.locals.closures.get(localCallee(frame, call.node))?.captured ?? []) {
    const value = local.isReassigned || local.isHoisted ? undefined : state.variables.get(local);
    const slot = capturedSlot(local.declaration);
    if (value) call.captured.set(slot, widen(call.captured.get(slot), value));
  }
  if (!isFirst && (absorbObjects(call.objects, objects) || grew)) {
    frame.revision++;
    frame.readings.clear();
  }
}

/** The closure that a call runs, as far as syntax tells. */
function localCallee(frame: Frame, call: ts.CallExpression): ts.Node {
  const callee = unwrap(call.expression);
  const declaration = frame.locals.byName.get(callee)?.declaration;
  if (declaration && ts.isVariableDeclaration(declaration) && declaration.initializer)
    return unwrap(declaration.initializer);
  return declaration ?? continuationOf(call) ?? callee;
}

/** The callback of `promise.then(callback)`. */
export function continuationOf({
  expression,
  arguments: [first, second],
}: ts.CallExpression): ts.FunctionExpression | ts.ArrowFunction | undefined {
  const callback =
    first && !second && ts.isPropertyAccessExpression(expression) && expression.name.text === "then"
      ? unwrap(first)
      : undefined;
  return callback && isFunctionValue(callback) ? callback : undefined;
}
