import ts from "typescript";
import { withinBounds } from "../program/bounds.js";
import { memoize } from "../program/memoize.js";
import { type Implementation, scopeOf, unwrap } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import type { Kinds } from "../program/types/kinds.js";
import type { Slot } from "./inputs.js";
import { passedValue } from "./interpreter/calls/delegation.js";
import type { Frame } from "./interpreter/frame.js";
import { Recorder, type Test } from "./interpreter/memory/recorder.js";
import { join, plain, type Value } from "./interpreter/memory/values.js";
import { resolve } from "./interpreter/resolution.js";
import { kindsAmong, type Possibilities } from "./possibilities.js";
import { inspect } from "./summaries.js";

/** A pass over a scope that assumes nothing, kept to ask what its calls pass and what its code has checked. */
const recordingOf = memoize((program, scope: ts.Node): Frame | undefined =>
  inspect(program, scope, { recorder: new Recorder() }, (frame) => frame),
);

/** A test that some code is reached only one way out of. `kinds` is what the tested value can then be. */
export interface TestOutcome {
  readonly test: Test;
  readonly kinds: Kinds | undefined;
}

/** What was tested on the way to an expression, also before the closures around it were made. */
export function outcomesBefore(program: ts.Program, expression: ts.Expression): TestOutcome[] | undefined {
  let first = unwrap(expression);
  while (ts.isAwaitExpression(first)) first = unwrap(first.expression);
  const outcomes: TestOutcome[] = [];
  for (let node: ts.Node = first; !ts.isSourceFile(node); node = scopeOf(node)) {
    if (ts.isClassElement(node)) continue;
    const recorder = recordingOf(program, scopeOf(node))?.recorder;
    const passed = recorder?.reached.get(node);
    if (!recorder || !passed) return undefined;
    for (const test of recorder.testsIn(passed.yes & ~passed.no)) outcomes.push({ test, kinds: test.sorts?.yes });
    for (const test of recorder.testsIn(passed.no & ~passed.yes)) outcomes.push({ test, kinds: test.sorts?.no });
  }
  return outcomes;
}

/** What a call gives to a slot of its callee. `undefined` if no path reaches the call, or the value may change meanwhile. */
export function valuePassed(
  program: ts.Program,
  call: ts.CallExpression,
  callee: Implementation,
  slot: Slot,
): { value: Value; possibilities: Possibilities } | undefined {
  const frame = recordingOf(program, scopeOf(call));
  const source = frame?.sourceAt(call);
  if (!frame || source?.tag !== "call") return undefined;
  frame.beginQuestion();
  return withinBounds(call, () => {
    const owner = slot.includes(".") ? passedValue(frame, source, callee, slot.slice(0, slot.indexOf("."))) : undefined;
    const own = passedValue(frame, source, callee, slot);
    // Without an options object there are no options.
    const mayLackOwner = owner && Kind.overlaps(kindsAmong(resolve(frame, owner)), Kind.NULLISH);
    const value = own && mayLackOwner ? join(own, plain(Kind.UNDEFINED)) : own;
    return value && { value, possibilities: resolve(frame, value) };
  });
}
