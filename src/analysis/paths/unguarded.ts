import ts from "typescript";
import { isCalledForEffect, mayReject } from "../../program/functions/effects.js";
import { type Inputs, parseSlot, type Slot } from "../../program/functions/inputs.js";
import { type Root, rootsOf } from "../../program/symbols/dependencies.js";
import { isVariable, usesInFile } from "../../program/symbols/references.js";
import {
  accessedName,
  boundName,
  callOf,
  contains,
  findAll,
  type Implementation,
  isAccess,
  isCast,
  someNode,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isWritten } from "../../program/syntax/reads-and-writes.js";
import type { Described } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { claimsPresence, memberOf, type Place, typeAtPlace } from "../../program/types/places.js";
import { spelledNullishKinds, typeAt } from "../../program/types/types.js";
import { runsOnlyAfter } from "../interpreter/conditions/assumed-types.js";
import { type Exit, type Frame, RETURN } from "../interpreter/frame.js";
import type { Test } from "../interpreter/memory/recorder.js";
import type { Source } from "../interpreter/memory/values.js";
import { kindsAmong, mayBeNullish, type Possibilities } from "../possibilities.js";
import { isAWait, mayReturn } from "./feasibility.js";
import { isSettledByTypes } from "./open-tests.js";
import { expressionOf, partsAt, type Returned, withPass } from "./returns.js";

// Few paths through a real body can be proved open, but a `return` is there because some call gets to it. If no other
// call does, or the others get there the same way and with no help from their arguments, then these calls get there.

const ABSENCES: readonly Described[] = [{ kinds: Kind.UNDEFINED }, { kinds: Kind.NULL }];

/** Calls that differ from the ones in question in some slots. */
export interface OtherCalls {
  readonly slots: readonly Slot[];
  readonly inputs: Inputs;
}

/** How a value gets to a `return`. */
interface Way {
  readonly exit: ts.Node;
  readonly origin: ts.Node;
  /** The tests that were not decided, the calls, the writes and the waits. */
  readonly steps: ReadonlySet<ts.Node>;
  /** Some of the steps are tests. */
  readonly isTested: boolean;
  readonly kinds: Kinds;
  readonly values: readonly Described[];
  /** The wrong value, if the code shows that its author expects it. */
  readonly expected: () => Described | undefined;
  /** In `this.init(); return this.row`, the first statement may be what keeps the promise. */
  readonly isPrepared: () => boolean;
}

/** What a signature says of a place in the result, and whether another signature of the function admits a value. */
interface Promised {
  readonly place: Place;
  readonly isWrong: (value: Described) => boolean;
  readonly isAdmitted: (value: Described) => boolean;
}

/** A wrong value that nothing in the inputs guards against. `others` are the rest of the body's calls. */
export function unguardedReturn(
  program: ts.Program,
  fn: Implementation,
  inputs: Inputs,
  others: (value: Described) => readonly OtherCalls[],
  { place, isWrong, isAdmitted }: Promised,
): Returned | undefined {
  const waysFor = (given: Inputs): Way[] | undefined =>
    withPass(program, fn, given, (frame) =>
      (frame.exits.get(RETURN) ?? []).flatMap((exit) => waysTo(frame, fn, exit, place, isWrong)),
    );
  const own = waysFor(inputs) ?? [];
  for (const way of own) {
    const value = withPass(program, fn, inputs, way.expected);
    // `return rows.get(id)` may never yield `undefined`. A signature that admits it says that some `return` does.
    const isSpelled = way.values.every(isWrong) && !ts.isOptionalChain(way.origin);
    const isPromisedPresent = ABSENCES.every(isWrong);
    if (!value || (!isSpelled && !(isPromisedPresent && isAdmitted(value)))) continue;
    const isRival = ({ exit, origin, kinds }: Way): boolean =>
      isSpelled
        ? exit === way.exit && (Kind.overlaps(kinds, value.kinds) || (way.isTested && origin === way.origin))
        : Kind.overlaps(kinds, Kind.NULLISH);
    const isShared = (theirs: Way, slots: readonly Slot[]): boolean =>
      own.some((mine) => isSameWay(mine, theirs) && !slots.some((slot) => hasASay(program, fn, slot, mine)));
    const isUnguarded = others(value).every(({ slots, inputs: given }) =>
      waysFor(given)
        ?.filter(isRival)
        .every((theirs) => isShared(theirs, slots)),
    );
    if (isUnguarded && (isSpelled || !way.isPrepared())) return { exit: way.exit, value, isCertain: false };
  }
  return undefined;
}

function waysTo(
  frame: Frame,
  fn: Implementation,
  exit: Exit,
  place: Place,
  isWrong: (value: Described) => boolean,
): Way[] {
  const { program, recorder } = frame;
  const { yes, no, shortest } = exit.state.passed;
  const writesOnTheWay = (node: ts.Node): boolean =>
    node.pos < exit.node.end && ((isAccess(node) && isWritten(node)) || isAWait(node));
  const writes = (ts.isBlock(fn.body) ? fn.body.statements : []).filter((each) => someNode(each, writesOnTheWay));
  const passed = recorder?.testsIn(yes | no) ?? [];
  const tests = passed.map(({ node }) => node).filter((node) => !isLogging(node));
  const isTested = passed.some(({ is }) => is === "condition");
  const isPrepared = (): boolean =>
    writes.length > 0 ||
    tests.some((node) => ts.isCallExpression(node) && isCalledForEffect(node) && !mayReject(program, node));
  return partsAt(frame, fn, exit, place).map(({ source, values, possibilities }) => {
    const expected = (): Described | undefined => {
      const value = values.every(isWrong)
        ? values[0]
        : absencesIn(program, exit.node, place, possibilities).find(isWrong);
      // `return {} as Reply` has its author's word that nobody reads the fields.
      const returned = memberOf(place) === undefined ? undefined : expressionOf(exit.node);
      const isVouchedFor = !!returned && isCast(returned) && claimsPresence(program, returned, place);
      return value && !isVouchedFor && !isDefensive(frame, exit.node, shortest) ? value : undefined;
    };
    const steps = new Set([...tests, ...writes]);
    const [origin, kinds] = [originOf(source) ?? exit.node, kindsAmong(possibilities)];
    return { exit: exit.node, origin, steps, isTested, kinds, values, expected, isPrepared };
  });
}

function originOf(source: Source): ts.Node | undefined {
  if (source.tag === "part") return source.declared?.node;
  return source.tag !== "input" && "node" in source ? source.node : undefined;
}

function isLogging(node: ts.Node): boolean {
  return ts.isCallExpression(node) && /^console\.(?!assert)\w+$/.test(node.expression.getText());
}

/** `return values.get(key)` may be missing, and `return values.get(key)!` has its author's word that it is not. */
function absencesIn(program: ts.Program, exit: ts.Node, place: Place, possibilities: Possibilities): Described[] {
  const returned = expressionOf(exit);
  const type = returned && typeAtPlace(program, typeAt(program, returned), place);
  const isBareEntry = !!returned && ts.isElementAccessExpression(returned);
  const spelled = (type ? spelledNullishKinds(type) : Kind.NONE) | (isBareEntry ? Kind.UNDEFINED : Kind.NONE);
  const known = possibilities.filter((each) => mayBeNullish(each) && each.kinds !== Kind.ANY);
  return ABSENCES.filter(({ kinds }) => kinds & spelled & kindsAmong(known));
}

/** Code that is only there for the compiler: behind a needless test or a helper that throws, or after the last case. */
function isDefensive(frame: Frame, exit: ts.Node, way: bigint): boolean {
  const tests = frame.recorder?.testsIn(way) ?? [];
  const conditions = tests.filter(({ is }) => is === "condition");
  const last = conditions.at(-1);
  const namesIn = ({ node }: Test): string[] => findAll(node, ts.isIdentifier).map(({ text }) => text);
  const isAnotherCase = (test: Test): boolean =>
    !!last && test.node !== last.node && namesIn(test).some((name) => namesIn(last).includes(name));
  const branch = ts.isBlock(exit.parent) ? exit.parent : exit;
  const isSingledOut =
    ts.isCaseClause(branch.parent) || (ts.isIfStatement(branch.parent) && branch.parent.thenStatement === branch);
  if (!isSingledOut && conditions.some(isAnotherCase)) return true;
  return tests.some((test) => {
    const { is, node } = test;
    if (is === "call") return ts.isCallExpression(node) && !mayReturn(frame, node, !isCalledForEffect(node));
    const decides = test === last || contains(ts.findAncestor(node, ts.isStatement) ?? node, exit);
    return is === "write" || (decides && isSettledByTypes(frame, test));
  });
}

function isSameWay(left: Way, right: Way): boolean {
  const isSameEnd = left.exit === right.exit && left.origin === right.origin;
  return isSameEnd && left.steps.size === right.steps.size && [...left.steps].every((step) => right.steps.has(step));
}

/** Whether an argument or an option is handed to anything on the way. */
function hasASay(program: ts.Program, fn: Implementation, slot: Slot, { exit, origin, steps }: Way): boolean {
  const { index = -1, place } = parseSlot(slot);
  const [parameter, option] = [valueParameters(fn)[index], place[0]];
  if (!parameter) return false;
  const isAnother = (name: string | undefined): boolean => !!option && name !== undefined && name !== option;
  const isOffTheWay = (use: ts.Node): boolean =>
    runsOnlyAfter(use, exit, fn) ||
    (isAccess(use.parent) &&
      !callOf(use.parent) &&
      ts.isIdentifier(parameter.name) &&
      isAnother(accessedName(use.parent)));
  const holdsIt = (holder: Root): boolean =>
    typeof holder !== "string" &&
    isVariable(holder) &&
    contains(parameter, holder) &&
    !(ts.isBindingElement(holder) && holder.parent === parameter.name && isAnother(boundName(holder))) &&
    !usesInFile(program, holder).every(isOffTheWay);
  return [origin, ...steps].some((node) => [...rootsOf(program, node)].some(holdsIt));
}
