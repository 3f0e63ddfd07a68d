import ts from "typescript";
import { type Guarantee, type Key, mayBeAbsent, mayBeKeyed, outputsOf, placeId } from "../analysis/index.js";
import { implementationCalledBy, implementationNamedBy } from "../program/functions/callees.js";
import { mayReject } from "../program/functions/effects.js";
import { memoize } from "../program/memoize.js";
import { type Implementation, someNode } from "../program/syntax/nodes.js";
import { isPrecise, outerSignaturesOf, returnsPromise, signaturesOf } from "../program/types/signatures.js";
import { reachesAWrite } from "../program/writes/object-flow.js";
import { argumentsOf, bringsItsOwn, likelyArgumentsOf } from "./arguments.js";
import { changesNothing, changesOnly, claimsPresence, membersAssertedBy, onlyStripsNullish } from "./casts.js";
import { followsItsSwitch, isChecked } from "./checks.js";
import { declaredAbsence } from "./declared.js";
import { type Expectation, expectMembers, expectPresence } from "./expectations.js";
import {
  certainAbsence,
  certainPresence,
  type Finding,
  mayFail,
  possibleAbsence,
  requestablePresence,
} from "./findings.js";
import { mayBeNullishAt, mayGetAVerdict } from "./screening.js";
import { isExpectedToThrow, isMocked } from "./test-code.js";
import { mayHaveChanged, type Trace, traceToCall } from "./trace.js";
import { dereferencesAfter, type Use, usesIn } from "./uses.js";

interface Judged {
  readonly use: Use;
  readonly trace: Trace;
}

/** What is wrong with a use, by the callee's body. */
export interface BodyVerdict extends Judged, Omit<Finding, "is"> {
  /** An assertion on a present output blames a `looseSignature`, and is `needless` once the type agrees. */
  readonly is: Exclude<Finding["is"], "present"> | "looseSignature" | "needless";
  readonly fn: Implementation;
  /** For a cast of a whole result, the verdicts on the other members that it asserts. */
  readonly others?: readonly BodyVerdict[];
}

/** The callee has no body to read, and its declared signature says that the output is absent. */
export interface DeclaredVerdict extends Judged {
  readonly is: "declaredAbsent";
  readonly guarantee: Guarantee;
}

export type Verdict = BodyVerdict | DeclaredVerdict;

/** Every use in a file that some rule reports. A use has one verdict at most. */
export const verdictsIn = memoize((program, file: ts.SourceFile): readonly Verdict[] => {
  const verdicts = new Map<ts.Node, Verdict>();
  for (const use of usesIn(file)) {
    // `if (difference)` does no harm. The read behind it is the dead code.
    const reported = use.how === "tested" ? dereferencesAfter(use.value) : [use];
    if (reported.length === 0 || !verdictOn(program, use)) continue;
    for (const verdict of reported.flatMap((each) => verdictOn(program, each) ?? []))
      verdicts.set(verdict.use.node, verdict);
  }
  return [...verdicts.values()];
});

/** Most uses have nothing to do with a key, so the cheapest questions come first. */
export const verdictOn = memoize((program, use: Use): Verdict | undefined => {
  const trace = traceToCall(program, use.value);
  if (!trace || !mayGetAVerdict(program, use, trace)) return undefined;
  const fn = implementationNamedBy(program, trace.call);
  if (fn && !mayBeKeyed(program, fn) && outerSignaturesOf(program, fn).length === 0) return undefined;

  if (isMocked(program, trace.call) || isExpectedToThrow(use.node)) return undefined;

  const verdict = fn && judgeByBody(program, fn, use);
  if (verdict && [verdict, ...(verdict.others ?? [])].some((each) => mayHaveChanged(program, each.trace)))
    return undefined;
  // A body that a subclass may replace proves nothing, and a body that is certain to run outranks its signatures.
  const isCertainToRun = (): boolean => !!fn && !!implementationCalledBy(program, trace.call);
  if (verdict && isCertainToRun()) return verdict;
  const declared = judgeBySignature(program, use);
  return declared && !isCertainToRun() ? declared : undefined;
});

function judgeBySignature(program: ts.Program, use: Use): DeclaredVerdict | undefined {
  const trace = traceOf(program, use);
  const signatures = trace && use.how === "asserted" ? signaturesOf(program, trace.call) : [];
  const kinds = trace && isPrecise(program, signatures) ? declaredAbsence(program, trace, signatures) : undefined;
  return trace && kinds && claimsPresence(program, use) && !mayHaveChanged(program, trace)
    ? { use, trace, is: "declaredAbsent", guarantee: { is: "absent", kinds } }
    : undefined;
}

/** `await` makes no difference to a call that returns no promise. */
function traceOf(program: ts.Program, { value, member }: Use): Trace | undefined {
  const trace = traceToCall(program, value, member);
  return trace?.place.awaited && !returnsPromise(program, trace.call)
    ? { ...trace, place: { ...trace.place, awaited: false } }
    : trace;
}

/** A cast can claim three things: that the result is there, which member of a union it is, and that its members are there. */
function judgeByBody(program: ts.Program, fn: Implementation, use: Use): BodyVerdict | undefined {
  const trace = traceOf(program, use);
  if (!trace) return undefined;
  const members = trace.place.member === undefined ? membersAssertedBy(program, use.node) : [];
  const ofUnion = expectMembers(program, fn, use, trace);
  const verdicts = [
    judgePresence(program, fn, use),
    ofUnion && judge(program, fn, { use, trace }, ofUnion),
    worstOf(
      program,
      use,
      members.flatMap((member) => judgePresence(program, fn, { ...use, member }) ?? []),
    ),
  ];
  return verdicts.find((verdict) => verdict?.is === "absent") ?? verdicts.find(Boolean);
}

/** `as [string, Difference]` gets one report, and can go only if nothing else is left of it. */
function worstOf(program: ts.Program, use: Use, verdicts: readonly BodyVerdict[]): BodyVerdict | undefined {
  const failing = verdicts.find(({ is }) => is === "absent" || is === "maybeAbsent");
  const [first, ...others] = verdicts;
  if (failing ?? first?.is === "needless") return failing ?? first;
  const isWhole =
    first &&
    others.every(({ is }) => is === first.is) &&
    changesOnly(
      program,
      use,
      verdicts.map((verdict) => verdict.use.member),
    );
  return isWhole ? { ...first, others } : undefined;
}

function judgePresence(program: ts.Program, fn: Implementation, use: Use): BodyVerdict | undefined {
  const trace = traceOf(program, use);
  if (!trace) return undefined;
  const isOutput = outputsOf(program, fn).some((output) => placeId(output) === placeId(trace.place));
  if (
    !isOutput &&
    !(mayBeNullishAt(program, fn, use, trace.place.member) && isPrecise(program, signaturesOf(program, trace.call)))
  )
    return undefined;
  if (use.how === "asserted" && !claimsPresence(program, use)) return undefined;
  const expected = expectPresence(program, fn, trace);
  const mayBeWrong = (): boolean =>
    mayBeAbsent(program, fn, trace.place.member) && mayFail(expected, likelyArgumentsOf(program, trace.call, fn));
  const verdict = mayGo(program, use, trace) || mayBeWrong() ? judge(program, fn, { use, trace }, expected) : undefined;
  if (verdict?.guarantee.is !== "absent") return verdict;
  // `const point = origin() as Point3; point.z = 0` casts in order to fill in.
  const isFilledIn = use.member !== undefined && reachesAWrite(program, trace.call, use.member);
  return isFilledIn || bringsItsOwn(program, trace.call, fn, trace.place.member) ? undefined : verdict;
}

/** A downcast stays whatever the signature says, so like a `?.` it can only be wrong. */
function mayGo(program: ts.Program, use: Use, { call, isRetyped }: Trace): boolean {
  if (use.how !== "asserted") return false;
  return (
    (!isRetyped && onlyStripsNullish(program, use)) ||
    (isPrecise(program, signaturesOf(program, call)) && changesNothing(program, use))
  );
}

function judge(
  program: ts.Program,
  fn: Implementation,
  { use, trace }: Judged,
  expected: Expectation,
): BodyVerdict | undefined {
  if (expected.links().length === 0) return undefined;
  const passed = argumentsOf(program, trace.call, fn);
  const absent = certainAbsence(expected, passed);
  if (absent) return followsItsSwitch(program, use, absent) ? undefined : { ...absent, use, trace, fn, is: "absent" };
  if (use.how !== "asserted") return undefined;

  const finding =
    certainPresence(expected, passed) ?? possibleAbsence(expected, passed) ?? requestablePresence(expected, passed);
  if (!finding) return undefined;
  const couldGo = !trace.isRetyped && (expected.form === "union" || onlyStripsNullish(program, use));
  if (finding.is === "present") {
    const isLoose = !isPrecise(program, signaturesOf(program, trace.call));
    if (isLoose ? !couldGo || changesNothing(program, use) : !changesNothing(program, use)) return undefined;
    return { ...finding, use, trace, fn, is: isLoose ? "looseSignature" : "needless" };
  }
  const failing = finding.is === "maybeAbsent" ? finding.states : finding.argument.states;
  if (
    (finding.is === "requestable" && !(couldGo && isHarmlessToPass(program, fn, finding.argument.key))) ||
    isChecked(program, use, trace.call, finding.argument, failing)
  )
    return undefined;
  return { ...finding, use, trace, fn, is: finding.is };
}

/** A fallback, or a flag that makes the function throw, does what the assertion means. `create: true` does more. */
function isHarmlessToPass(program: ts.Program, fn: Implementation, { isFlag }: Key): boolean {
  return (
    !isFlag ||
    someNode(fn.body, (node) => ts.isThrowStatement(node) || (ts.isCallExpression(node) && mayReject(program, node)))
  );
}
