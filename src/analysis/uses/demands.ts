import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import { handlingBy, mayBeHandled } from "../../program/functions/callbacks.js";
import {
  argumentsOf,
  functionsNamed,
  implementationCalledBy,
  implementationNamedBy,
  implementationOfValue,
} from "../../program/functions/callees.js";
import { type Assumption, type Inputs, parseSlot, type Slot, slotWithin } from "../../program/functions/inputs.js";
import { getOrCreate, memoize } from "../../program/memoize.js";
import { assertionsWithin, callsWithin } from "../../program/syntax/file-index.js";
import { type Implementation, isAccess, isFunctionValue, scopeOf, unwrap } from "../../program/syntax/nodes.js";
import { isTested } from "../../program/syntax/reads-and-writes.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, claimsPresence, ITEM, type Place, stepInto } from "../../program/types/places.js";
import { spelledNullishKinds, typeAt } from "../../program/types/types.js";
import { guaranteeOf } from "../guarantees.js";
import { readHeld } from "../interpreter/answers.js";
import { runOf } from "../interpreter/callees/runs.js";
import { directTarget } from "../interpreter/callees/targets.js";
import { Recorder } from "../interpreter/memory/recorder.js";
import { originalOf } from "../interpreter/memory/values.js";
import { slotOfSource } from "../interpreter/outside.js";
import { answerTo, inspect, withRecording } from "../summaries.js";
import { outcomesAt, type TestOutcome } from "./recordings.js";

/** A place in a value that a function asserts, itself or through the helpers that it hands the value to. */
export interface Demand {
  readonly value: ts.Expression;
  readonly place: Place;
  readonly assertion: ts.Node;
  /** Whether every run gets to the assertion, if the place is absent. */
  isCertain(): boolean;
}

/** What a call counts on in its arguments, or a method such as `forEach` in its receiver. */
export function demandsOf(program: ts.Program, call: ts.CallExpression, depth = 0): Demand[] {
  const helper = exceeds("helpers", depth + 1, call) ? undefined : helperOf(program, call, depth);
  if (!helper) return [];
  const { fn, operandAt, isCallback } = helper;
  return demandsIn(program, fn, depth).flatMap(([slot, inner]) => {
    const { index = -1, place } = parseSlot(slot);
    const operand = operandAt(index);
    if (!operand) return [];
    const demanded = stepInto(operand.place, ...place);
    const isCertain = (): boolean => {
      const told = isCallback ? new Map<Slot, Assumption>() : inputsOf(program, call, fn);
      if (!told || !staysAsGiven(program, operand.value, demanded)) return false;
      return failsOnEveryPath(program, fn, new Map(told).set(slot, { kinds: Kind.NULLISH }), inner);
    };
    return { value: operand.value, place: demanded, assertion: inner.assertion, isCertain };
  });
}

interface Helper {
  readonly fn: Implementation;
  readonly isCallback: boolean;
  readonly operandAt: (index: number) => { value: ts.Expression; place: Place } | undefined;
}

function helperOf(program: ts.Program, call: ts.CallExpression, depth: number): Helper | undefined {
  const {
    expression,
    arguments: [first],
  } = call;
  const hasDemands = (fn: Implementation): boolean => demandsIn(program, fn, depth).length > 0;
  if (!first) return undefined;
  // An assertion in a callback that is written in place is judged where it stands.
  const mayBeCallback = mayBeHandled(call) && (ts.isIdentifier(first) || (depth > 0 && isFunctionValue(first)));
  const callback = mayBeCallback ? implementationOfValue(program, first) : undefined;
  const handling = callback && hasDemands(callback) ? handlingBy(program, call) : undefined;
  if (callback && handling && isAccess(expression)) {
    const contents = {
      value: expression.expression,
      place: handling.contents.length > 0 ? handling.contents : [AWAITED],
    };
    return {
      fn: callback,
      isCallback: true,
      operandAt: (index) => (handling.visits?.includes(index) ? contents : undefined),
    };
  }
  // Finding a method takes the type of its receiver, and few functions of any name have a demand.
  if (
    ts.isPropertyAccessExpression(expression) &&
    functionsNamed(program, expression.name.text)?.some(hasDemands) === false
  )
    return undefined;
  const fn = implementationNamedBy(program, call);
  if (!fn || !hasDemands(fn) || !implementationCalledBy(program, call) || call.arguments.some(ts.isSpreadElement))
    return undefined;
  const operandAt: Helper["operandAt"] = (index) => {
    const value = argumentsOf(program, call)[index];
    return value && { value, place: [] };
  };
  return { fn, isCallback: false, operandAt };
}

const demandsByDepth = memoize<Implementation, Map<number, [Slot, Demand][]>>(() => new Map());

/** The demands that a body makes of its own parameters. */
function demandsIn(program: ts.Program, fn: Implementation, depth: number): [Slot, Demand][] {
  return getOrCreate(demandsByDepth(program, fn), depth, () => {
    if (fn.parameters.length === 0) return [];
    const asserted = assertionsWithin(fn.body)
      .filter((assertion) => scopeOf(assertion) === fn && !isTested(assertion))
      .filter(({ expression }) => !ts.isCallOrNewExpression(unwrap(expression)))
      .filter(
        (assertion) =>
          ts.isNonNullExpression(assertion) || spelledNullishKinds(typeAt(program, assertion.expression)) !== Kind.NONE,
      )
      .map((assertion) => ({
        value: assertion.expression,
        place: [],
        assertion,
        isCertain: () => claimsPresence(program, assertion),
      }));
    const handedOn = callsWithin(fn.body)
      .filter((call) => scopeOf(call) === fn)
      .flatMap((call) => demandsOf(program, call, depth + 1));
    return [...asserted, ...handedOn].flatMap((demand): [Slot, Demand][] => {
      const slot = parameterHeldBy(program, unwrap(demand.value));
      return slot === undefined ? [] : [[slotWithin(slot, demand.place), demand]];
    });
  });
}

function parameterHeldBy(program: ts.Program, at: ts.Node): Slot | undefined {
  return withRecording(program, scopeOf(at), (frame) => {
    const sources = [...(frame.recorder?.held.get(at)?.values.get(at)?.keys() ?? [])].map(originalOf);
    const [slot, ...others] = new Set(sources.map(slotOfSource));
    return slot !== undefined && others.length === 0 && parseSlot(slot).index !== undefined ? slot : undefined;
  });
}

function inputsOf(program: ts.Program, call: ts.CallExpression, fn: Implementation): Inputs | undefined {
  return withRecording(program, scopeOf(call), (frame) => {
    const source = frame.sourceAt(call);
    return source?.tag === "call" ? runOf(frame, source, directTarget(frame, source, fn), []).inputs : undefined;
  });
}

/**
 * The assertion runs after the later arguments, as in `show(result, fill(result))`, and perhaps after the caller has gone on.
 * A helper that hands its own parameter on cannot know what that holds, and leaves the question to its caller.
 */
function staysAsGiven(program: ts.Program, value: ts.Expression, place: Place): boolean {
  const { possibilities } = answerTo(program, { at: unwrap(value), place, isLater: true });
  return guaranteeOf(possibilities)?.is === "absent" || possibilities.every(({ input }) => input !== undefined);
}

function failsOnEveryPath(program: ts.Program, fn: Implementation, inputs: Inputs, demand: Demand): boolean {
  const at = unwrap(demand.value);
  // A loop over the very list that was handed over is no condition.
  const isOverHandedList = (node: ts.Node): boolean => {
    const list = ts.isForOfStatement(node.parent) && parameterHeldBy(program, unwrap(node.parent.expression));
    return !!list && !!parameterHeldBy(program, at)?.startsWith(slotWithin(list, [ITEM]));
  };
  const isCondition = ({ test: { is, node } }: TestOutcome): boolean => is === "condition" && !isOverHandedList(node);
  const fails = inspect(program, fn, { inputs, recorder: new Recorder() }, (frame) => {
    const isOnEveryPath = outcomesAt(frame.recorder, at)?.some(isCondition) === false;
    return isOnEveryPath && guaranteeOf(readHeld(frame, at, demand.place))?.is === "absent";
  });
  return !!fails && demand.isCertain();
}
