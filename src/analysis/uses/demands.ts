import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import { handlingBy, mayBeHandled } from "../../program/functions/callbacks.js";
import {
  argumentsOf,
  calleeOf,
  functionsNamed,
  implementationCalledBy,
  implementationNamedBy,
  implementationOfValue,
} from "../../program/functions/callees.js";
import { hiddenReadsWithin } from "../../program/functions/hiding.js";
import {
  type Assumption,
  type Inputs,
  isCapturedSlot,
  parseSlot,
  type Slot,
  slotWithin,
  THIS,
} from "../../program/functions/inputs.js";
import { getOrCreate, memoize } from "../../program/memoize.js";
import { isTestedLater } from "../../program/symbols/references.js";
import { assertionsWithin, callsWithin } from "../../program/syntax/file-index.js";
import { type Implementation, isAccess, isFunctionValue, scopeOf, unwrap } from "../../program/syntax/nodes.js";
import { dereferencesWithin, isProbed } from "../../program/syntax/reads-and-writes.js";
import { returnedExpressions } from "../../program/syntax/return-values.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, claimsPresence, ITEM, type Place, stepInto } from "../../program/types/places.js";
import { propertyOf, spelledNullishKinds, typeAt } from "../../program/types/types.js";
import { isSetByConstructor } from "../../program/writes/fields.js";
import { guaranteeOf } from "../guarantees.js";
import { readHeld } from "../interpreter/answers.js";
import { runOf } from "../interpreter/callees/runs.js";
import { directTarget } from "../interpreter/callees/targets.js";
import { Recorder } from "../interpreter/memory/recorder.js";
import { originalOf } from "../interpreter/memory/values.js";
import { slotOfSource } from "../interpreter/outside.js";
import { answerTo, inspect, withRecording } from "../summaries.js";
import { outcomesAt, type TestOutcome } from "./recordings.js";

/** A place in a value that a function counts on, itself or through the helpers that it hands the value to. */
export interface Demand {
  readonly value: ts.Expression;
  readonly place: Place;
  /** What the last helper asserts, or reads from. */
  readonly operand: ts.Expression;
  /** Whether every run gets there, if the place is absent. */
  isCertain(): boolean;
}

/** A plain read needs no assertion, and is worth following only from a caller whose types hide an absence. */
export type Reliance = "assertions" | "reads";

/** What a call counts on in its arguments and its receiver. */
export function demandsOf(program: ts.Program, call: ts.CallExpression, reliance: Reliance, depth = 0): Demand[] {
  const demandsBy = (fn: Implementation): [Slot, Demand][] => demandsIn(program, fn, reliance, depth);
  const helper = exceeds("helpers", depth + 1, call) ? undefined : helperOf(program, call, depth, demandsBy);
  if (!helper) return [];
  const { fn, givenFor, isCallback } = helper;
  return demandsBy(fn).flatMap(([slot, inner]) => {
    const { root, place } = parseSlot(slot);
    const given = givenFor(root);
    if (!given) return [];
    const demanded = stepInto(given.place, ...place);
    const isCertain = (): boolean => {
      const told = isCallback ? new Map<Slot, Assumption>() : inputsOf(program, call, fn);
      if (!told || !staysAsGiven(program, given.value, demanded)) return false;
      return failsOnEveryPath(program, fn, new Map(told).set(slot, { kinds: Kind.NULLISH }), inner);
    };
    return { value: given.value, place: demanded, operand: inner.operand, isCertain };
  });
}

interface Helper {
  readonly fn: Implementation;
  readonly isCallback: boolean;
  /** Where the call has what a parameter gets, or `THIS`. */
  readonly givenFor: (root: Slot) => { value: ts.Expression; place: Place } | undefined;
}

function helperOf(
  program: ts.Program,
  call: ts.CallExpression,
  depth: number,
  demandsBy: (fn: Implementation) => readonly unknown[],
): Helper | undefined {
  const { expression } = call;
  const [first] = call.arguments;
  // What `this` holds is for the callers of the method to say.
  const isKnown = (receiver: ts.Node): boolean =>
    receiver.kind !== ts.SyntaxKind.SuperKeyword && (depth > 0 || receiver.kind !== ts.SyntaxKind.ThisKeyword);
  const receiver = isAccess(expression) && isKnown(expression.expression) ? expression.expression : undefined;
  const hasDemands = (fn: Implementation): boolean => demandsBy(fn).length > 0;
  if (!first && !receiver) return undefined;
  // An assertion in a callback that is written in place is judged where it stands.
  const mayBeCallback =
    first && mayBeHandled(call) && (ts.isIdentifier(first) || (depth > 0 && isFunctionValue(first)));
  const callback = mayBeCallback ? implementationOfValue(program, first) : undefined;
  const handling = callback && hasDemands(callback) ? handlingBy(program, call) : undefined;
  if (callback && handling && receiver) {
    const contents = { value: receiver, place: handling.contents.length > 0 ? handling.contents : [AWAITED] };
    return {
      fn: callback,
      isCallback: true,
      givenFor: (root) => (handling.visits?.includes(Number(root)) ? contents : undefined),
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
  const self = calleeOf(program, call) === expression && !isFunctionValue(fn) ? receiver : undefined;
  const givenFor: Helper["givenFor"] = (root) => {
    const value = root === THIS ? self : argumentsOf(program, call)[Number(root)];
    return value && { value, place: [] };
  };
  return { fn, isCallback: false, givenFor };
}

const knownDemands = memoize<Implementation, Map<string, [Slot, Demand][]>>(() => new Map());

/** The demands that a body makes of its own inputs. */
function demandsIn(program: ts.Program, fn: Implementation, reliance: Reliance, depth: number): [Slot, Demand][] {
  return getOrCreate(knownDemands(program, fn), `${reliance} ${String(depth)}`, () => {
    if (fn.parameters.length === 0 && !ts.isMethodDeclaration(fn)) return [];
    const reads = reliance === "reads" ? dereferencesWithin(fn.body) : hiddenReadsWithin(program, fn.body);
    const own = [
      ...assertionsIn(program, fn, depth),
      ...reads.map((value) => ({ value, place: [], operand: value, isCertain: () => true })),
    ];
    const handedOn = callsWithin(fn.body)
      .filter((call) => scopeOf(call) === fn)
      .flatMap((call) => demandsOf(program, call, reliance, depth + 1));
    return [...own.filter(({ value }) => scopeOf(value) === fn), ...handedOn].flatMap((demand): [Slot, Demand][] => {
      const slot = inputHeldBy(program, unwrap(demand.value));
      const demanded = slot === undefined ? undefined : slotWithin(slot, demand.place);
      return demanded !== undefined && isChosenByACaller(program, fn, demanded) ? [[demanded, demand]] : [];
    });
  });
}

/** `return this.history!` and `clearTimeout(this.timer!)` only hide the absence, and it takes a read to crash. */
function assertionsIn(program: ts.Program, fn: Implementation, depth: number): Demand[] {
  const isPassedOn = (assertion: ts.Node): boolean => {
    const { parent } = assertion;
    if (!ts.isCallExpression(parent) || parent.expression === assertion)
      return returnedExpressions(fn.body).some((each) => each === assertion);
    return !demandsOf(program, parent, "reads", depth + 1).some(({ value }) => value === assertion);
  };
  const isOfAField = (node: ts.Node): boolean =>
    isAccess(node) ? isOfAField(node.expression) : node.kind === ts.SyntaxKind.ThisKeyword;
  return assertionsWithin(fn.body)
    .filter((assertion) => scopeOf(assertion) === fn && !isReadyToFail(program, assertion))
    .filter(({ expression }) => !ts.isCallOrNewExpression(unwrap(expression)))
    .filter((assertion) => !isOfAField(assertion.expression) || !isPassedOn(assertion))
    .filter(
      (assertion) =>
        ts.isNonNullExpression(assertion) || spelledNullishKinds(typeAt(program, assertion.expression)) !== Kind.NONE,
    )
    .map((assertion) => ({
      value: assertion.expression,
      place: [],
      operand: assertion.expression,
      isCertain: () => claimsPresence(program, assertion),
    }));
}

/** The helper checks the value after all, or catches the failure. */
function isReadyToFail(program: ts.Program, assertion: ts.Node): boolean {
  const isCaught = (node: ts.Node): boolean | "quit" =>
    ts.isFunctionLike(node) || ts.isSourceFile(node)
      ? "quit"
      : ts.isTryStatement(node.parent) && node.parent.tryBlock === node && !!node.parent.catchClause;
  return isProbed(assertion) || isTestedLater(program, assertion) || !!ts.findAncestor(assertion, isCaught);
}

/** A field that only methods write holds nothing that the maker of the object asked for. */
function isChosenByACaller(program: ts.Program, fn: Implementation, slot: Slot): boolean {
  const {
    root,
    place: [name],
  } = parseSlot(slot);
  if (root !== THIS) return true;
  const field =
    name !== undefined &&
    ts.isClassLike(fn.parent) &&
    propertyOf(program, typeAt(program, fn.parent), name)?.valueDeclaration;
  return !!field && isSetByConstructor(field);
}

function inputHeldBy(program: ts.Program, at: ts.Node): Slot | undefined {
  return withRecording(program, scopeOf(at), (frame) => {
    const sources = [...(frame.recorder?.held.get(at)?.value.keys() ?? [])].map(originalOf);
    const [slot, ...others] = new Set(sources.map(slotOfSource));
    return slot !== undefined && others.length === 0 && !isCapturedSlot(slot) ? slot : undefined;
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
    const list = ts.isForOfStatement(node.parent) && inputHeldBy(program, unwrap(node.parent.expression));
    return !!list && !!inputHeldBy(program, at)?.startsWith(slotWithin(list, [ITEM]));
  };
  const isCondition = ({ test: { is, node } }: TestOutcome): boolean => is === "condition" && !isOverHandedList(node);
  const fails = inspect(program, fn, { inputs, recorder: new Recorder() }, (frame) => {
    const isOnEveryPath = outcomesAt(frame.recorder, at)?.some(isCondition) === false;
    return isOnEveryPath && guaranteeOf(readHeld(frame, at, demand.place))?.is === "absent";
  });
  return !!fails && demand.isCertain();
}
