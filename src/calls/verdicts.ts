import ts from "typescript";
import {
  type Cause,
  type Guarantee,
  type Holding,
  holdingOf,
  isBehindAFailingTest,
  isNeverReached,
} from "../analysis/index.js";
import { handlingBy } from "../program/functions/callbacks.js";
import { implementationCalledBy, implementationNamedBy } from "../program/functions/callees.js";
import { mayReject } from "../program/functions/effects.js";
import { anyOf } from "../program/functions/inputs.js";
import type { Key } from "../program/functions/keys.js";
import { isOptionsParameter } from "../program/functions/options.js";
import { outputAt } from "../program/functions/outputs.js";
import { memoize } from "../program/memoize.js";
import { constantValueOf } from "../program/symbols/references.js";
import { type Implementation, isAssertion, isImplementation, isWrapper, someNode } from "../program/syntax/nodes.js";
import { claimsPresence } from "../program/types/places.js";
import { hasConditionalReturn, isPrecise, outerSignaturesOf, signaturesOf } from "../program/types/signatures.js";
import { type AbsenceVerdict, isFilledIn, isTriedOut, judgeAbsence, judgeMemberCast } from "./absences.js";
import { argumentFor, bringsItsOwn, isGivenByEveryCaller } from "./arguments.js";
import { changesNothing, changesOnly, membersAssertedBy, onlyStripsNullish } from "./casts.js";
import { followsItsSwitch, isChecked } from "./checks.js";
import { declaredAbsence } from "./declared.js";
import { type Expectation, expectMembers, expectPresence, type Origin } from "./expectations.js";
import { certainFailure, certainPresence, type Finding, possibleAbsence, requestablePresence } from "./findings.js";
import { plainReadsIn } from "./hidden-absence.js";
import { takesItsTypeFrom } from "./inference.js";
import { type ItemVerdict, judgeItems } from "./mixed-lists.js";
import { isExpectedToThrow, isMocked } from "./test-code.js";
import { dereferencesAfter, type Use, usesIn } from "./uses.js";

/** What the keys of one call mean for an assertion on its result. */
export interface KeyVerdict extends Omit<Finding, "is"> {
  /** An assertion on a present output blames a `looseSignature`, and is `needless` once the type agrees. */
  readonly is: "maybeAbsent" | "requestable" | "looseSignature" | "needless";
  readonly use: Use;
  readonly origin: Origin;
  readonly fn: Implementation;
  /** For a cast of a whole result, the verdicts on the other members that it asserts. */
  readonly others?: readonly KeyVerdict[];
}

/** The callee has no body to read, and its declared signature says that the output is absent. */
export interface DeclaredVerdict {
  readonly is: "declaredAbsent";
  readonly use: Use;
  readonly origin: Origin;
  readonly guarantee: Guarantee;
}

export type Verdict = AbsenceVerdict | ItemVerdict | KeyVerdict | DeclaredVerdict;

/** Every use in a file that some rule reports. A use has one verdict at most. */
export const verdictsIn = memoize((program, file: ts.SourceFile): readonly Verdict[] => {
  const verdicts = new Map<ts.Node, Verdict>();
  for (const use of [...usesIn(program, file), ...plainReadsIn(program, file)]) {
    // `if (difference)` does no harm. The read behind it is the dead code.
    const reported = use.how === "tested" ? dereferencesAfter(program, use.value) : [use];
    const verdict = reported.length > 0 ? verdictOn(program, use) : undefined;
    for (const each of verdict ? reported : [])
      if (verdict && !verdicts.has(each.node) && (each === use || isNeverReached(program, each.value)))
        verdicts.set(each.node, { ...verdict, use: each === use ? verdict.use : each });
  }
  return [...verdicts.values()];
});

export const verdictOn = memoize((program, use: Use): Verdict | undefined => {
  if (isAssertedAlready(program, use)) return undefined;
  const holding = holdingOf(program, use.value, use.place);
  const verdict =
    (use.how === "asserted" ? judgeAssertion(program, use, holding) : judgeAbsence(program, use, holding)) ??
    (["asserted", "handed"].includes(use.how) ? judgeItems(program, use, holding) : undefined);
  return verdict && !isExpectedToThrow(program, use.node) ? verdict : undefined;
});

/** An assertion answers for whatever follows it, as in `const difference = print(now)[1]!; difference.changed`. */
function isAssertedAlready(program: ts.Program, { value, place }: Use): boolean {
  const values = new Set(place.length === 0 ? [value] : []);
  for (const each of values) {
    if (isAssertion(each)) return true;
    const next = isWrapper(each) ? each.expression : ts.isIdentifier(each) ? constantValueOf(program, each) : undefined;
    if (next) values.add(next);
  }
  return false;
}

/** A cast can claim three things: that the result is there, which member of a union it is, and that its members are there. */
function judgeAssertion(program: ts.Program, use: Use, holding: Holding): Verdict | undefined {
  const called = calledFor(program, holding);
  const ofUnion = called && expectMembers(program, called.fn, use, called.origin);
  const members = called && called.fn.parameters.length > 0 ? membersAssertedBy(program, use) : [];
  const ofMembers = members.flatMap(
    (member) => judgePresence(program, { ...use, place: [member] }, holdingOf(program, use.value, [member])) ?? [],
  );
  const verdicts = [
    judgePresence(program, use, holding),
    judgeMemberCast(program, use, holding),
    ofUnion && judgeByKeys(program, use, called, ofUnion),
    worstOf(program, use, ofMembers),
  ];
  return (
    verdicts.find((verdict) => verdict?.is === "absent") ??
    verdicts.find(Boolean) ??
    judgeBySignature(program, use, holding)
  );
}

interface Called {
  readonly origin: Origin;
  readonly fn: Implementation;
  /** The body is the only one that the program shows for the call, if only behind an interface. */
  readonly isFollowed: boolean;
}

/** The one call that a value comes from, if it names a body. */
function calledFor(program: ts.Program, { origin }: Holding): Called | undefined {
  if (!origin || !ts.isCallExpression(origin.call) || handlingBy(program, origin.call)) return undefined;
  const followed = origin.run && isImplementation(origin.run.callee) ? origin.run.callee : undefined;
  const fn = implementationNamedBy(program, origin.call) ?? followed;
  return fn && { origin: { call: origin.call, place: origin.place }, fn, isFollowed: !!followed };
}

/** A body that a subclass may replace proves nothing, and a body that is certain to run outranks its signatures. */
function judgeBySignature(
  program: ts.Program,
  use: Use,
  { origin: from, presence }: Holding,
): DeclaredVerdict | undefined {
  if (!from || !ts.isCallExpression(from.call) || presence?.is === "present") return undefined;
  const origin = { call: from.call, place: from.place };
  const signatures = signaturesOf(program, origin.call);
  const kinds = isPrecise(program, signatures) ? declaredAbsence(program, origin, signatures) : undefined;
  if (!kinds || implementationCalledBy(program, origin.call) || isMocked(program, origin.call)) return undefined;
  return claimsPresence(program, use.node) && from.isKept()
    ? { use, origin, is: "declaredAbsent", guarantee: { is: "absent", kinds } }
    : undefined;
}

/** `as [string, Difference]` gets one report, and can go only if nothing else is left of it. */
function worstOf(
  program: ts.Program,
  use: Use,
  verdicts: readonly (AbsenceVerdict | KeyVerdict)[],
): Verdict | undefined {
  const failing = verdicts.find(({ is }) => is === "absent" || is === "maybeAbsent");
  const [first, ...others] = verdicts.filter((verdict) => verdict.is !== "absent");
  if (failing ?? first?.is === "needless") return failing ?? first;
  const members = verdicts.flatMap((verdict) => verdict.use.place);
  const isWhole = first && others.every(({ is }) => is === first.is) && changesOnly(program, use, members);
  return isWhole ? { ...first, others } : undefined;
}

function judgePresence(program: ts.Program, use: Use, holding: Holding): AbsenceVerdict | KeyVerdict | undefined {
  if (holding.presence?.is === "absent") return judgeAbsence(program, use, holding);
  const called = calledFor(program, holding);
  if (!called) return undefined;
  const { fn, origin } = called;
  const isOutput = [fn, ...outerSignaturesOf(program, fn)].some((each) => outputAt(program, each, origin.place));
  if (!(isOutput || hasConditionalReturn(program, fn)) || !claimsPresence(program, use.node, use.place))
    return undefined;
  const verdict = judgeByKeys(program, use, called, expectPresence(program, fn, origin));
  if (holding.mayBypassOrigin && (verdict?.is === "looseSignature" || verdict?.is === "needless")) return undefined;
  if (verdict?.is !== "maybeAbsent") return verdict && holding.origin?.isKept() ? verdict : undefined;
  const isExcused = isFilledIn(program, use, origin) || bringsItsOwn(program, origin.call, fn, origin.place);
  return holding.absentFrom.length > 0 && holding.origin?.isKept() && !isExcused ? verdict : undefined;
}

function judgeByKeys(
  program: ts.Program,
  use: Use,
  { fn, origin, isFollowed }: Called,
  expected: Expectation,
): AbsenceVerdict | KeyVerdict | undefined {
  const { call } = origin;
  const links = expected.links();
  const isCertainToRun = links.length > 0 && !!implementationCalledBy(program, call);
  if (links.length === 0 || !(isCertainToRun || isFollowed) || isMocked(program, call)) return undefined;
  const passed = links.map(({ key }) => argumentFor(program, call, fn, key));
  const wrong = certainFailure(expected, passed);
  if (wrong) return expected.form === "union" ? asAbsence(program, use, { fn, origin }, wrong) : undefined;

  // `parentOf(node)!` has its author's word that this node has a parent. Only a choice that a caller leaves open is a mistake.
  const chosen = passed.filter(
    ({ key }) => !key.property || key.isFlag || isOptionsParameter(program, fn, key.parameter),
  );
  const finding =
    certainPresence(expected, passed) ?? possibleAbsence(expected, chosen) ?? requestablePresence(expected, chosen);
  if (!finding || finding.is === "absent" || (finding.is !== "maybeAbsent" && !isCertainToRun)) return undefined;
  const couldGo =
    takesItsTypeFrom(program, use.value, call) && (expected.form === "union" || onlyStripsNullish(program, use));
  if (finding.is === "present") {
    const isLoose = !isPrecise(program, signaturesOf(program, call));
    if (isLoose ? !couldGo || changesNothing(program, use) : !changesNothing(program, use)) return undefined;
    return { ...finding, use, origin, fn, is: isLoose ? "looseSignature" : "needless" };
  }
  const failing = finding.is === "maybeAbsent" ? finding.states : finding.argument.states;
  if (
    (finding.is === "requestable" && !(couldGo && isHarmlessToPass(program, fn, finding.argument.key))) ||
    (finding.is === "maybeAbsent" && isGivenByEveryCaller(program, call, finding.argument, failing)) ||
    isChecked(program, use, call, finding.argument, failing)
  )
    return undefined;
  return { ...finding, use, origin, fn, is: finding.is };
}

function asAbsence(
  program: ts.Program,
  use: Use,
  { fn, origin }: Omit<Called, "isFollowed">,
  finding: Finding,
): AbsenceVerdict | undefined {
  const {
    argument: { key, node },
    states,
    guarantee,
  } = finding;
  const reason = { name: key.name, assumption: anyOf(states), isList: false, key, remedies: [] };
  const output = { ...origin, isKept: () => true, run: { callee: fn, inputs: new Map(), passed: new Map() } };
  const cause: Cause = { output, call: origin.call, reasons: [reason] };
  const isExcused =
    followsItsSwitch(program, use, node) ||
    isTriedOut(program, use) ||
    isBehindAFailingTest(program, use.value, output);
  return isExcused ? undefined : { is: "absent", use, cause, guarantee };
}

/** A fallback, or a flag that makes the function throw, does what the assertion means. `create: true` does more. */
function isHarmlessToPass(program: ts.Program, fn: Implementation, { isFlag }: Key): boolean {
  return (
    !isFlag ||
    someNode(fn.body, (node) => ts.isThrowStatement(node) || (ts.isCallExpression(node) && mayReject(program, node)))
  );
}
