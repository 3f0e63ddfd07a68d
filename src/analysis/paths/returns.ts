import ts from "typescript";
import { withinBounds } from "../../program/bounds.js";
import { isCalledForEffect } from "../../program/functions/effects.js";
import { type Inputs, inputsId } from "../../program/functions/inputs.js";
import { getOrCreate, perProgram } from "../../program/memoize.js";
import { declarationAt, isVariable, usesInFile } from "../../program/symbols/references.js";
import {
  hasModifier,
  type Implementation,
  isAccess,
  isCast,
  outermostWrapper,
  unwrap,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isReference } from "../../program/syntax/operands.js";
import { isWritten } from "../../program/syntax/reads-and-writes.js";
import { copiesAnObject } from "../../program/syntax/return-values.js";
import { restsOnACast } from "../../program/types/asserted.js";
import type { Described } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { memberOf, type Place, typeAtPlace } from "../../program/types/places.js";
import { spelledNullishKinds, typeAt } from "../../program/types/types.js";
import { readExit, valueAtExit } from "../interpreter/answers.js";
import { type Exit, type Frame, RETURN } from "../interpreter/frame.js";
import { Recorder } from "../interpreter/memory/recorder.js";
import { fieldsOf } from "../interpreter/memory/state.js";
import {
  awaited,
  type Built,
  CALLEE,
  isRelevantSource,
  NEVER,
  originalOf,
  type Source,
  valueOf,
} from "../interpreter/memory/values.js";
import { resolve } from "../interpreter/resolution.js";
import { kindsAmong, mayBeNullish, type Possibility } from "../possibilities.js";
import { inspect } from "../summaries.js";
import { valuesFrom } from "../union-results.js";
import { canBeTaken, isAsDeclared, type Operand } from "./feasibility.js";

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

type IsWanted = (value: Described) => boolean;

/** The returns that may put a wrong value at a place of the result. Past a bound there are none. */
export function wrongReturns(
  program: ts.Program,
  fn: Implementation,
  { inputs, unsure }: { inputs: Inputs; unsure: ReadonlySet<Operand> },
  place: Place,
  isWrong: IsWanted,
): Returned[] {
  // A body may refuse some calls for what it does not see of another argument, such as the `true` of `Field<true>`.
  const unseen = [...valueParameters(fn).keys()].filter(
    (index) => unsure.size > 0 && !isAsDeclared(program, fn, inputs, index),
  );
  return (
    withPass(program, fn, inputs, (frame) => search(frame, fn, new Set([...unsure, ...unseen]), place, isWrong)) ?? []
  );
}

function search(
  frame: Frame,
  fn: Implementation,
  unsure: ReadonlySet<Operand>,
  place: Place,
  isWrong: IsWanted,
): Returned[] {
  const exits = (frame.exits.get(RETURN) ?? []).map((exit) => ({ exit, parts: partsAt(frame, fn, exit, place) }));
  const isBroken = ({ values }: Part): boolean => values.every(isWrong);
  const hasNoOtherWay = exits.every(({ parts }) => parts.every(isBroken));
  return exits.flatMap(({ exit, parts }) => {
    const { yes, no } = exit.state.passed;
    const isCertain = hasNoOtherWay && canBeTaken(frame, fn, frame.recorder?.testsIn(yes | no) ?? [], unsure);
    return parts
      .filter((part) => isBroken(part) || isRelevantSource(part.source))
      .flatMap(({ values }) => values.filter(isWrong).map((value) => ({ exit: exit.node, value, isCertain })));
  });
}

/** Whether the types of what a body returns leave room for a wrong value. */
export function mayYield(
  program: ts.Program,
  fn: Implementation,
  inputs: Inputs,
  place: Place,
  isWrong: IsWanted,
): boolean {
  // The interpreter knows no more of `a << b` than that it is a number or a bigint.
  const mayBeWrong = ({ source, values }: Part): boolean =>
    values.some(isWrong) ||
    isTypedByACast(program, source) ||
    (isCallersOwn(source) && values.some(({ kinds }) => kinds === Kind.ANY)) ||
    (source.tag === "plain" &&
      !source.byIndex &&
      Kind.BY_TYPEOF.some((kinds) =>
        values.some((value) => Kind.overlaps(value.kinds, kinds) && isWrong({ ...value, kinds: value.kinds & kinds })),
      ));
  const hasDoubt = (frame: Frame, exit: Exit): boolean =>
    castsAnEntry(exit) || partsAt(frame, fn, exit, place).some(mayBeWrong);
  return (
    withPass(program, fn, inputs, (frame) => frame.exits.get(RETURN)?.some((exit) => hasDoubt(frame, exit))) ?? false
  );
}

/** The body takes `task: () => unknown`, and the overload says what `task()` is. */
function isCallersOwn(source: Source): boolean {
  const callees = source.tag === "call" ? [...(source.operands.values.get(CALLEE)?.keys() ?? [])] : [];
  return callees.some((callee) => originalOf(callee).tag === "input");
}

/** No type says what `(value as string[]).slice(1)` is for a string, and a call that is tried out does. */
function isTypedByACast(program: ts.Program, source: Source): boolean {
  const call = originalOf(source);
  return call.tag === "call" && ts.isCallOrNewExpression(call.node) && restsOnACast(program, call.node.expression);
}

/** The same goes for `DEFAULTS[key] as Fields[Key]`. */
function castsAnEntry({ node }: Exit): boolean {
  const returned = expressionOf(node);
  return !!returned && isCast(returned) && ts.isElementAccessExpression(unwrap(returned));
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
