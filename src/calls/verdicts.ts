import type ts from "typescript";
import { mayBeKeyed } from "../analysis/candidates.js";
import type { Kinds } from "../analysis/kinds.js";
import { implementationCalledBy, implementationNamedBy } from "../analysis/program/callees.js";
import { memoize } from "../analysis/program/memoize.js";
import { isPrecise, outerSignaturesOf, returnsPromise, signaturesOf } from "../analysis/program/signatures.js";
import { claimsPresence, membersAssertedBy } from "./assertions.js";
import { judgeByBody, type BodyVerdict, type Subject } from "./bodies.js";
import { declaredAbsence } from "./declared.js";
import { mayMatterByName } from "./namesakes.js";
import { traceToCall } from "./trace.js";
import { dereferencesAfter, usesIn, type Use } from "./uses.js";

/** The callee has no body to read, and its declared signature says that the output is absent. */
export interface DeclaredVerdict extends Subject {
  readonly is: "declaredAbsent";
  readonly kinds: Kinds;
}

export type Verdict = BodyVerdict | DeclaredVerdict;

/** Every use in a file that some rule reports. A use has one verdict at most. */
export const verdictsIn = memoize((program, file: ts.SourceFile): readonly Verdict[] => {
  const verdicts = new Map<ts.Node, Verdict>();
  for (const use of usesIn(file)) {
    const verdict = judge(program, use);
    if (!verdict) continue;
    const reported =
      use.how === "tested" ? dereferencesAfter(use.value).map((later) => judge(program, later)) : [verdict];
    for (const each of reported) if (each) verdicts.set(each.use.node, each);
  }
  return [...verdicts.values()];
});

/** Most uses have nothing to do with a key, so the cheapest questions come first. */
function judge(program: ts.Program, use: Use): Verdict | undefined {
  const found = traceToCall(program, use.value, use.member);
  if (!found || !mayMatterByName(program, found.call, use.how === "asserted")) return undefined;
  const fn = implementationNamedBy(program, found.call);
  if (fn ? !mayBeKeyed(program, fn) && outerSignaturesOf(program, fn).length === 0 : use.how !== "asserted")
    return undefined;

  const signatures = signaturesOf(program, found.call);
  const isLoose = !isPrecise(program, signatures);
  if (fn && found.place.member === undefined) {
    const verdicts = membersAssertedBy(program, use.node).flatMap((member) => judge(program, { ...use, member }) ?? []);
    // A cast of the whole result gets one report, for its worst member.
    const worst = verdicts.find(({ is }) => is === "absent" || is === "maybeAbsent") ?? verdicts[0];
    if (worst) return worst;
  }
  const awaited = found.place.awaited && returnsPromise(program, found.call);
  const subject = { use, trace: { ...found, place: { ...found.place, awaited } } };
  const byBody = fn && judgeByBody(program, fn, subject, isLoose);
  if (fn && (byBody ?? !isLoose) && implementationCalledBy(program, found.call)) return byBody;
  const kinds = isLoose || use.how !== "asserted" ? undefined : declaredAbsence(program, subject.trace, signatures);
  return kinds === undefined || !claimsPresence(program, use) ? undefined : { ...subject, is: "declaredAbsent", kinds };
}
