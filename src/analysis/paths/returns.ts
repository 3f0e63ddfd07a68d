import ts from "typescript";
import { exceeds, withinBounds } from "../../program/bounds.js";
import { argumentsOf, implementationCalledBy } from "../../program/functions/callees.js";
import { isCalledForEffect } from "../../program/functions/effects.js";
import { assumptionOfType, type Inputs, inputsId, slotOf } from "../../program/functions/inputs.js";
import { getOrCreate, once, perProgram } from "../../program/memoize.js";
import { declarationAt, isVariable, usesInFile } from "../../program/symbols/references.js";
import {
  enclosingFunction,
  hasModifier,
  type Implementation,
  isAccess,
  outermostWrapper,
  someNode,
  unwrap,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isReference } from "../../program/syntax/operands.js";
import { isWritten } from "../../program/syntax/reads-and-writes.js";
import { copiesAnObject } from "../../program/syntax/return-values.js";
import type { Described } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, memberOf, type Place, typeAtPlace } from "../../program/types/places.js";
import { nonNullishMembers, spelledNullishKinds, typeAt } from "../../program/types/types.js";
import { readExit, valueAtExit } from "../interpreter/answers.js";
import { type Exit, type Frame, RETURN } from "../interpreter/frame.js";
import { Recorder, type Test } from "../interpreter/memory/recorder.js";
import { fieldsOf } from "../interpreter/memory/state.js";
import {
  awaited,
  type Built,
  type Call,
  isRelevantSource,
  NEVER,
  originalOf,
  type Source,
  valueOf,
} from "../interpreter/memory/values.js";
import { resolve } from "../interpreter/resolution.js";
import { kindsAmong, mayBeNullish, type Possibility } from "../possibilities.js";
import { inspect } from "../summaries.js";
import { typedInputsOf, valuesFrom } from "../union-results.js";
import { canBeTaken, isAsDeclared, type Operand } from "./feasibility.js";
import { comesFromOutside, hasFreeReceiver } from "./free-values.js";
import { isOpenTest } from "./open-tests.js";
import { testsOnTheWay } from "./ways.js";

/** Something that a body may return. */
export interface Returned {
  /** The `return`, or the body if it has none there. */
  readonly exit: ts.Node;
  readonly value: Described;
  /** Whether some call is sure to get a wrong value there. Otherwise narrower inputs may show that one does. */
  readonly isCertain: boolean;
}

/** Values that come from one source. Which of them a run gets is not known. */
interface Part {
  readonly source: Source;
  readonly values: readonly Described[];
}

/** Some calls of a function. The caller is not free to choose the `unsure` operands. */
interface Calls {
  readonly fn: Implementation;
  readonly unsure: ReadonlySet<Operand>;
  /** How many helpers deep the function is. */
  readonly depth: number;
}

type IsWanted = (value: Described) => boolean;

/** The returns that may put a wrong value at a place of the result. Past a bound there are none. */
export function wrongReturns(
  program: ts.Program,
  fn: Implementation,
  { inputs, unsure }: { inputs: Inputs; unsure: ReadonlySet<Operand> },
  place: Place,
  isWrong: IsWanted,
): Returned[] {
  return withPass(program, fn, inputs, (frame) => search(frame, { fn, unsure, depth: 0 }, place, isWrong)) ?? [];
}

function search(frame: Frame, calls: Calls, place: Place, isWrong: IsWanted): Returned[] {
  const { fn, unsure, depth } = calls;
  const exits = (frame.exits.get(RETURN) ?? []).map((exit) => {
    const parts = partsAt(frame, fn, exit, place);
    return { exit, parts, broken: parts.filter(({ values }) => values.every(isWrong)) };
  });
  const hasNoOtherWay = exits.every(({ parts, broken }) => parts.length === broken.length);
  const isOpen = (test: Test): boolean => isOpenTest(frame, test) || mayFindNothing(frame, test, depth);

  return exits.flatMap(({ exit, parts, broken }) => {
    // Where several values meet at one `return`, any of the tests before it may be what picks the wrong one.
    const isOneWay = [1, broken.length].includes(parts.length) && !ts.findAncestor(exit.node, ts.isCatchClause);
    const tests = once(() => testsOnTheWay(frame, exit, isOneWay));
    const isReached = once(() => canBeTaken(frame, fn, tests(), { unsure, hasNoOtherWay, isOpen }));
    // Which of its results a helper yields is one more test on the way.
    const isYielded = (source: Source, value: Described): boolean => {
      if (source.tag !== "call" || memberOf(place) !== undefined) return false;
      const choice: Test = { is: "condition", node: source.node };
      const isThatValue: IsWanted = (own) => Kind.isSubset(own.kinds, value.kinds) && isWrong(own);
      return canBeTaken(frame, fn, [...tests(), choice], {
        unsure,
        hasNoOtherWay,
        isOpen: (test) => (test === choice ? canYield(frame, source, place, isThatValue, depth) : isOpen(test)),
      });
    };
    return parts.flatMap((part) =>
      part.values.filter(isWrong).flatMap((value) => {
        const isBroken = broken.includes(part);
        const isCertain =
          (hasNoOtherWay || !stopsAtACall(part.source)) && (isBroken ? isReached() : isYielded(part.source, value));
        return isBroken || isCertain || isRelevantSource(part.source) ? { exit: exit.node, value, isCertain } : [];
      }),
    );
  });
}

/** Whether a test asks if a helper found something, and some run of the helper does not. */
function mayFindNothing(frame: Frame, { sorts }: Test, depth: number): boolean {
  const [call, other] = new Set([...(sorts?.value.keys() ?? [])].map(originalOf));
  if (!sorts || call?.tag !== "call" || other || Kind.overlaps(sorts.yes, sorts.no)) return false;
  const absent = [sorts.yes, sorts.no].find((kinds) => Kind.isSubset(kinds, Kind.FALSY)) ?? Kind.NONE;
  return canYield(frame, call, [AWAITED], ({ kinds }) => Kind.isSubset(kinds, absent), depth);
}

/** Whether the body behind a call has an open way to some value. */
function canYield(frame: Frame, call: Call, place: Place, isWanted: IsWanted, depth: number): boolean {
  const { program } = frame;
  const { node } = call;
  if (!ts.isCallExpression(node) || node.arguments.some(ts.isSpreadElement)) return false;
  const fn = implementationCalledBy(program, node);
  // A local function reads variables that are not its inputs.
  if (!fn || enclosingFunction(fn) || exceeds("unionCalls", depth + 1, node)) return false;

  const inputs = new Map(typedInputsOf(frame, call, fn, place));
  const unsure = new Set<Operand>(hasFreeReceiver(program, node, fn) ? [] : ["this"]);
  for (const [index, argument] of argumentsOf(program, node).entries()) {
    const type = typeAt(program, unwrap(argument));
    const known = { ...assumptionOfType(program, type), ...inputs.get(slotOf(index)) };
    inputs.set(slotOf(index), { ...known, types: known.types ?? nonNullishMembers(type) });
    if (!comesFromOutside(program, argument)) unsure.add(index);
  }
  const found = inspect(program, fn, { inputs, recorder: new Recorder() }, (inner) =>
    search(inner, { fn, unsure, depth: depth + 1 }, place, isWanted),
  );
  return !!found?.some(({ isCertain }) => isCertain);
}

const latestPasses = perProgram((): { fn?: Implementation; frames?: Map<string, Frame | undefined> } => ({}));

/** Each place of a result asks about the same passes, so those over the latest function are kept. */
function withPass<Result>(
  program: ts.Program,
  fn: Implementation,
  inputs: Inputs,
  read: (frame: Frame) => Result,
): Result | undefined {
  const latest = latestPasses(program);
  if (latest.fn !== fn || !latest.frames) [latest.fn, latest.frames] = [fn, new Map()];
  const pass = getOrCreate(latest.frames, inputsId(inputs), () =>
    inspect(program, fn, { inputs, recorder: new Recorder() }, (frame) => frame),
  );
  pass?.beginQuestion();
  return pass && withinBounds(fn, () => read(pass));
}

function partsAt(frame: Frame, fn: Implementation, exit: Exit, place: Place): Part[] {
  const member = memberOf(place);
  const isPromise = place.length === 0 && hasModifier(fn, ts.SyntaxKind.AsyncKeyword);
  const value = isPromise
    ? valueOf({ tag: "promised", value: exit.value }, Kind.OBJECT)
    : valueAtExit(frame, exit, place);
  // `await` splits `rows.get(id)` into an object and the rest. Neither half is any more certain than the whole.
  const parts = new Map<Source, Described[]>();
  for (const [source, kinds] of value) {
    // `{ ...row }` lacks `posts` only as far as the type of `row` knows.
    const isInDoubt = source.tag === "plain" && Kind.overlaps(kinds, Kind.MISSING) && copiesAnObject(fn);
    // No run is known to read past the end of a list.
    const isAMiss = source.tag === "plain" && !!source.byIndex;
    const values = isInDoubt || isAMiss ? [{ kinds: Kind.ANY }] : valuesFrom(frame, source, kinds);
    // A property that some path leaves out is absent there, whatever the other paths put in it.
    const isLeftOut =
      source.tag === "plain" && Kind.overlaps(kinds, Kind.MISSING) && !Kind.overlaps(kinds, Kind.NULLISH);
    for (const each of values) {
      const origin = isLeftOut && each.kinds === Kind.UNDEFINED ? { tag: "plain" as const } : originalOf(source);
      const returned = member === undefined ? asReturned(frame, exit, each) : each;
      getOrCreate(parts, origin, () => []).push(
        source.tag === "built" && isStillEmpty(exit, source)
          ? { ...each, types: [typeAt(frame.program, source.node)] }
          : returned,
      );
    }
  }
  // A result that is itself missing has no wrong field, and is another way for the call to end.
  const owner = member === undefined ? NEVER : awaited(exit.value);
  if (Kind.overlaps(kindsAmong(resolve(frame, owner)), Kind.NULLISH))
    parts.set({ tag: "plain" }, [{ kinds: Kind.ANY }]);
  return [...parts].map(([source, values]) => ({ source, values }));
}

/** Until something is put in it, `const rows: Row[] = []` is as good as any other array. */
function isStillEmpty({ state }: Exit, source: Built): boolean {
  if (!ts.isArrayLiteralExpression(source.node)) return false;
  const { isHandedOn, open, written } = fieldsOf(state, source);
  return !isHandedOn && !open && written.size === 0;
}

/** After `if (isDated(row))`, `row.kind = "dated"` or `decorate(row)`, `return row` gives more than `row` began as. */
function asReturned({ program }: Frame, { node }: Exit, value: Described): Described {
  const written = expressionOf(node);
  const returned = written && unwrap(written);
  const variable = returned && ts.isIdentifier(returned) ? declarationAt(program, returned) : undefined;
  if (!value.types || !returned || !isReference(returned)) return value;
  const changes = ({ parent }: ts.Node): boolean =>
    isAccess(parent) ? isWritten(parent) : ts.isCallExpression(parent) && isCalledForEffect(parent);
  const narrowed = typeAt(program, returned);
  return {
    ...value,
    types: narrowed.isIntersection() ? [...value.types, narrowed] : value.types,
    isReshaped: !!variable && isVariable(variable) && usesInFile(program, variable).map(outermostWrapper).some(changes),
  };
}

function expressionOf(exit: ts.Node): ts.Expression | undefined {
  return ts.isReturnStatement(exit) ? exit.expression : ts.isExpression(exit) ? exit : undefined;
}

/** `find()?.name` is no more certain to be `undefined` than `find()` is. */
function stopsAtACall(source: Source): boolean {
  const origin = "node" in source ? source.node : undefined;
  return !!origin && ts.isOptionalChain(origin) && someNode(origin.expression, ts.isCallExpression);
}

/**
 * If the body returns a value whose type says that it may be missing, the calls that it makes for their effect.
 * `return values.get(key)` does, and `return values.get(key)!` has its author's word that it does not.
 */
export function effectsBeforeAGamble(
  program: ts.Program,
  fn: Implementation,
  inputs: Inputs,
  place: Place,
): ts.CallExpression[] | undefined {
  const isGamble = (frame: Frame, exit: Exit): boolean => {
    const returned = expressionOf(exit.node);
    const type = returned && typeAtPlace(program, typeAt(program, returned), place);
    const isDeclaredSo = (each: Possibility): boolean =>
      mayBeNullish(each) && !each.byIndex && !each.origin && each.kinds !== Kind.ANY;
    return !!type && spelledNullishKinds(type) !== Kind.NONE && readExit(frame, exit, place).some(isDeclaredSo);
  };
  const isSeenInFull = ({ dotDotDotToken }: ts.ParameterDeclaration, index: number): boolean =>
    !!dotDotDotToken || isAsDeclared(program, fn, inputs, index);
  if (!valueParameters(fn).every(isSeenInFull)) return undefined;
  return inspect(program, fn, { inputs, recorder: new Recorder() }, (frame) =>
    frame.exits.get(RETURN)?.some((exit) => isGamble(frame, exit))
      ? [...(frame.recorder?.reached.keys() ?? [])].filter(ts.isCallExpression).filter(isCalledForEffect)
      : undefined,
  );
}
