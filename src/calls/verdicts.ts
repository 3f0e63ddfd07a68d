import ts from "typescript";
import { BOUNDS } from "../analysis/bounds.js";
import { mayBeKeyed } from "../analysis/candidates.js";
import { linksOf, type Link } from "../analysis/guarantees.js";
import { keysOf } from "../analysis/keys.js";
import * as Kind from "../analysis/kinds.js";
import type { Kinds } from "../analysis/kinds.js";
import { outputsOf, placeId } from "../analysis/outputs.js";
import { implementationCalledBy, implementationNamedBy } from "../analysis/program/callees.js";
import { memoize } from "../analysis/program/memoize.js";
import { returnsPromise, signaturesOf } from "../analysis/program/results.js";
import { isPrecise, outerSignaturesOf } from "../analysis/program/signatures.js";
import { unwrap, type Implementation } from "../analysis/program/syntax.js";
import { isUntyped, kindsOfType, spelledNullishKinds, typeAt } from "../analysis/program/types.js";
import { argumentFor } from "./arguments.js";
import { isGuardedBy } from "./checks.js";
import { declaredAbsence } from "./declared.js";
import {
  certainAbsence,
  certainPresence,
  possibleAbsence,
  requestablePresence,
  type CallSite,
  type Finding,
} from "./findings.js";
import { mayMatterByName } from "./namesakes.js";
import { traceToCall, type Trace } from "./trace.js";
import { claimsPresence, dereferencesAfter, usesIn, type Use } from "./uses.js";

interface Subject {
  readonly use: Use;
  readonly trace: Trace;
}

/** What is wrong with a use, judged by the callee's body. */
export interface BodyVerdict extends Subject, Omit<Finding, "is"> {
  /** An assertion on a present output is `needless` once the type agrees, and blames a `looseSignature` before. */
  readonly is: Exclude<Finding["is"], "present"> | "looseSignature" | "needless";
  readonly fn: Implementation;
}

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
  const found = traceToCall(program, use.value);
  if (!found || !mayMatterByName(program, found.call, use.how === "asserted")) return undefined;
  const fn = implementationNamedBy(program, found.call);
  if (fn ? !mayBeKeyed(program, fn) && outerSignaturesOf(program, fn).length === 0 : use.how !== "asserted")
    return undefined;

  const signatures = signaturesOf(program, found.call);
  const isLoose = !isPrecise(program, signatures);
  const awaited = found.place.awaited && returnsPromise(program, found.call);
  const subject = { use, trace: { ...found, place: { ...found.place, awaited } } };
  const byBody = fn && judgeByBody(program, fn, subject, isLoose);
  if (fn && (byBody ?? !isLoose) && implementationCalledBy(program, found.call)) return byBody;
  if (isLoose || use.how !== "asserted" || !claimsPresence(program, use.node)) return undefined;
  const kinds = declaredAbsence(program, subject.trace, signatures);
  return kinds === undefined ? undefined : { ...subject, is: "declaredAbsent", kinds };
}

function judgeByBody(
  program: ts.Program,
  fn: Implementation,
  subject: Subject,
  isLoose: boolean,
): BodyVerdict | undefined {
  const { use, trace } = subject;
  const keys = keysOf(program, fn);
  if (keys.length > BOUNDS.keys) return undefined;
  if (isLoose && !outputsOf(program, fn).some((output) => placeId(output) === placeId(trace.place))) return undefined;
  const links = linksOf(program, fn, trace.place);
  if (use.how === "asserted" ? links.length === 0 || !claimsPresence(program, use.node) : !mayBeAbsent(links))
    return undefined;

  const passed = keys.flatMap((key) => argumentFor(program, trace.call, key) ?? []);
  const site: CallSite = { program, fn, trace, passed };
  const absent = certainAbsence(site);
  if (absent || use.how !== "asserted") return absent && { ...subject, fn, ...absent, is: "absent" };

  if (links.some(({ key }) => !passed.some((argument) => argument.key === key))) return undefined;
  const finding = certainPresence(site) ?? possibleAbsence(site) ?? requestablePresence(site);
  if (!finding || isChecked(program, fn, subject, finding)) return undefined;
  if (finding.is !== "present") return { ...subject, fn, ...finding, is: finding.is };

  const operand = typeAt(program, unwrap(use.value));
  if (trace.mayStopEarly || isUntyped(operand)) return undefined;
  if (isLoose)
    return spelledNullishKinds(operand) === Kind.NONE
      ? undefined
      : { ...subject, fn, ...finding, is: "looseSignature" };
  return isOnlyAboutPresence(program, use, operand) ? { ...subject, fn, ...finding, is: "needless" } : undefined;
}

/** With several keys, an output can be absent when all are off, though no one of them guarantees it. */
function mayBeAbsent(links: readonly Link[]): boolean {
  return links.length > 1 || links.some(({ cases }) => cases.some(({ guarantee }) => guarantee?.is === "absent"));
}

/** Whether the assertion can go without changing the type. */
function isOnlyAboutPresence(program: ts.Program, { node, value }: Use, operand: ts.Type): boolean {
  if (Kind.overlaps(kindsOfType(program, operand), Kind.NULLISH)) return false;
  if (!ts.isAssertionExpression(node)) return true;
  const checker = program.getTypeChecker();
  const [from, to] = [typeAt(program, value), typeAt(program, node)];
  return (
    from === to ||
    (!isUntyped(from) &&
      checker.typeToString(from) === checker.typeToString(to) &&
      checker.isTypeAssignableTo(from, to))
  );
}

/** Whether the code has looked at the output, at another one that follows the same key, or at the argument. */
function isChecked(
  program: ts.Program,
  fn: Implementation,
  { use, trace }: Subject,
  { is, argument }: Finding,
): boolean {
  const textOf = (node: ts.Expression): string => unwrap(node).getText().replaceAll("?.", ".");
  const texts = [textOf(use.value), ...(argument.node && is !== "present" ? deciders(argument.node).map(textOf) : [])];
  return isGuardedBy(program, use.node, (value) => {
    if (texts.includes(textOf(value))) return true;
    const other = traceToCall(program, value);
    return (
      other?.call === trace.call &&
      value !== trace.call &&
      linksOf(program, fn, { ...other.place, awaited: trace.place.awaited }).some(({ key }) => key === argument.key)
    );
  });
}

/** An argument, and the parts of it that decide whether it is there. */
function deciders(argument: ts.Expression): ts.Expression[] {
  const node = unwrap(argument);
  if (ts.isConditionalExpression(node)) return [node.condition, node.whenTrue, node.whenFalse].flatMap(deciders);
  if (ts.isBinaryExpression(node)) return [node.left, node.right].flatMap(deciders);
  if (ts.isPrefixUnaryExpression(node)) return deciders(node.operand);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.filter(ts.isSpreadAssignment).flatMap(({ expression }) => deciders(expression));
  if (ts.isOptionalChain(node)) return [node, ...deciders(node.expression)];
  return ts.isIdentifier(node) && node.text === "undefined" ? [] : [node];
}
