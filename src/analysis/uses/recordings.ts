import ts from "typescript";
import { type Assumption, slotOf } from "../../program/functions/inputs.js";
import type { Key } from "../../program/functions/keys.js";
import { type Callee, isEquality, outermostWrapper, scopeOf, someNode, unwrap } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { memberOf, type Place, placeId, withoutAwait } from "../../program/types/places.js";
import { guaranteeOf, type Presence } from "../guarantees.js";
import { resolveCall } from "../interpreter/callees/delegation.js";
import { passedValue } from "../interpreter/callees/runs.js";
import { directTarget } from "../interpreter/callees/targets.js";
import type { Recorder, Test } from "../interpreter/memory/recorder.js";
import { join, plain } from "../interpreter/memory/values.js";
import { resolve } from "../interpreter/resolution.js";
import {
  ANYTHING,
  assumptionOf,
  kindsAmong,
  mayBeNullish,
  type Possibilities,
  type Possibility,
  type Provenance,
} from "../possibilities.js";
import { answerTo, possibleResults, withRecording } from "../summaries.js";
import { type Cause, causeOf } from "./causes.js";

/** What an expression holds, or a place in it, whatever the inputs of its function are. */
export interface Holding {
  readonly presence: Presence | undefined;
  readonly mayBeAbsent: boolean;
  /** Set if it is one place in the result of one call. */
  readonly origin: Provenance | undefined;
  /** It may also be an `undefined` that did not come from there. */
  readonly mayBypassOrigin: boolean;
  /** Set if it is absent because of what some call was given. */
  readonly cause: Cause | undefined;
}

export function holdingOf(program: ts.Program, expression: ts.Expression, place: Place = []): Holding {
  const { possibilities } = answerTo(program, { at: unwrap(expression), place, isLater: false });
  const presence = guaranteeOf(possibilities);
  // `rows[0]` and `result?.stats` add an `undefined` of their own.
  const [first, ...others] = possibilities
    .filter(({ from, kinds }) => from ?? kinds !== Kind.UNDEFINED)
    .map(({ from }) => from);
  const isOne = others.every(
    (from) =>
      from &&
      from.call === first?.call &&
      from.run?.callee === first.run?.callee &&
      placeId(from.place) === placeId(first.place),
  );
  return {
    presence,
    mayBeAbsent: possibilities.some((each) => each.from && mayBeNullish(each)),
    origin: isOne ? first : undefined,
    mayBypassOrigin: possibilities.some(({ from }) => !from),
    cause: presence?.is === "absent" ? causeOf(program, possibilities, { kinds: Kind.NULLISH }) : undefined,
  };
}

/** Set if a place in a result has none of some kinds, as the `string` in a `string | Customer` is no object, because of what its call was given. */
export function mismatchOf(
  program: ts.Program,
  origin: Provenance,
  wanted: Kinds,
): { kinds: Kinds; cause: Cause } | undefined {
  const possibilities = withRecording(program, scopeOf(origin.call), (frame) => {
    const source = frame.sourceAt(origin.call);
    return source?.tag === "call" ? resolveCall(frame, source, origin.place, { needsBody: true }) : undefined;
  });
  const kinds = kindsAmong(possibilities ?? ANYTHING);
  const cause =
    possibilities && !Kind.overlaps(kinds, wanted) && origin.isKept() && causeOf(program, possibilities, { kinds });
  return cause ? { kinds, cause } : undefined;
}

/** Whether no run gets to an expression with a value. */
export function isNeverReached(program: ts.Program, expression: ts.Expression): boolean {
  const at = unwrap(expression);
  const isRecorded = withRecording(
    program,
    scopeOf(at),
    ({ recorder, locals }) => locals.hasEval || recorder?.held.has(at),
  );
  return isRecorded === false || answerTo(program, { at, place: [], isLater: false }).possibilities.length === 0;
}

/** Whether a test on the way to an expression, such as `if (!result.ok)` or `"stats" in result`, keeps it from running. */
export function isBehindAFailingTest(
  program: ts.Program,
  expression: ts.Expression,
  { call, place, run }: Provenance,
): boolean {
  const isItsName = (node: ts.Node): boolean => ts.isStringLiteral(node) && node.text === memberOf(place);
  // A `status: number` of the same result is known by its type alone, until the body is asked.
  const byBody = (each: Possibility): Possibilities =>
    run && each.from?.call === call && !each.from.run && each.from.isKept()
      ? possibleResults(program, run.callee, run.inputs, each.from.place)
      : [each];
  const heldBy = (at: ts.Node): Assumption =>
    assumptionOf(answerTo(program, { at, place: [], isLater: false }).possibilities.flatMap(byBody));
  // `parts.length` and `Object.keys(result)` tell which members there are.
  const countsItsSiblings = (node: ts.Node): boolean => {
    const { parent } = node;
    const isLength = ts.isPropertyAccessExpression(parent) && parent.name.text === "length";
    if (!ts.isExpression(node) || !(isLength ? parent.expression === node : isArgument(node))) return false;
    const { origin } = holdingOf(program, node);
    return origin?.call === call && placeId(withoutAwait(origin.place)) === placeId(withoutAwait(place).slice(0, -1));
  };
  return !!outcomesBefore(program, expression)?.some(({ test: { is, node }, kinds, isYes }) => {
    if (is === "condition" && someNode(node, countsItsSiblings)) return true;
    const { parent } = outermostWrapper(node);
    const sides = ts.isBinaryExpression(parent) ? [parent.left, parent.right].map(unwrap) : [];
    const isIn = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword;
    if (is === "condition" && (ts.isCallExpression(node) ? node.arguments : isIn ? sides : []).some(isItsName))
      return true;
    if (kinds === undefined) return false;
    const isComparison = ts.isBinaryExpression(parent) && isEquality(parent.operatorToken.kind);
    const [left, right] = isComparison
      ? sides.map(heldBy).map((side) => (Kind.isSubset(side.kinds, Kind.LITERAL) ? side.literals : undefined))
      : [];
    if (!left || !right) return !Kind.overlaps(heldBy(node).kinds, kinds);
    return isYes ? !left.some((each) => right.includes(each)) : new Set([...left, ...right]).size === 1;
  });
}

function isArgument(node: ts.Node): boolean {
  return ts.isCallExpression(node.parent) && node.parent.arguments.some((argument) => argument === node);
}

/** A test that some code is reached only one way out of. `kinds` is what the tested value can then be. */
export interface TestOutcome {
  readonly test: Test;
  readonly kinds: Kinds | undefined;
  readonly isYes: boolean;
}

/** What was tested on the way to an expression, also before the closures around it were made. */
export function outcomesBefore(program: ts.Program, expression: ts.Expression): TestOutcome[] | undefined {
  let first = unwrap(expression);
  while (ts.isAwaitExpression(first)) first = unwrap(first.expression);
  const outcomes: TestOutcome[] = [];
  for (let node: ts.Node = first; !ts.isSourceFile(node); node = scopeOf(node)) {
    if (ts.isClassElement(node)) continue;
    const own = withRecording(program, scopeOf(node), ({ recorder }) => outcomesAt(recorder, node));
    if (!own) return undefined;
    outcomes.push(...own);
  }
  return outcomes;
}

export function outcomesAt(recorder: Recorder | undefined, node: ts.Node): TestOutcome[] | undefined {
  const passed = recorder?.reached.get(node);
  if (!recorder || !passed) return undefined;
  return [
    ...recorder.testsIn(passed.yes & ~passed.no).map((test) => ({ test, kinds: test.sorts?.yes, isYes: true })),
    ...recorder.testsIn(passed.no & ~passed.yes).map((test) => ({ test, kinds: test.sorts?.no, isYes: false })),
  ];
}

/** What a call gives to a key. */
export interface Passing {
  /** `undefined` if it may be anything. */
  readonly assumption: Assumption | undefined;
  /** It is read by index, and its type does not say that it may be missing. */
  readonly hidesAMiss: boolean;
  isTestedBy(test: Test): boolean;
}

/** `undefined` if no path reaches the call. */
export function passingOf(program: ts.Program, call: ts.CallExpression, callee: Callee, key: Key): Passing | undefined {
  return withRecording(program, scopeOf(call), (frame) => {
    const source = frame.sourceAt(call);
    if (source?.tag !== "call") return undefined;
    const target = directTarget(frame, source, callee);
    const owner = key.property && target.inputAt(slotOf(key.index));
    const own = passedValue(frame, source, target, key.slot);
    if (!own) return undefined;
    // Without an options object there are no options.
    const value = owner && resolve(frame, owner).some(mayBeNullish) ? join(own, plain(Kind.UNDEFINED)) : own;
    const possibilities = resolve(frame, value);
    const isUndefined = ({ byIndex, kinds }: Possibility): boolean => !byIndex && Kind.overlaps(kinds, Kind.UNDEFINED);
    return {
      assumption: kindsAmong(possibilities) === Kind.ANY ? undefined : assumptionOf(possibilities),
      hidesAMiss: possibilities.some(({ byIndex }) => byIndex) && !possibilities.some(isUndefined),
      isTestedBy: ({ sorts }) =>
        !!sorts && [...sorts.value.keys()].every((each) => each.tag !== "plain" && value.has(each)),
    };
  });
}
