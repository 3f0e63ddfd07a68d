import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { mayBeKeyed } from "../analysis/candidates.js";
import { isPassedThrough, linksOf, type Case, type Guarantee, type Link } from "../analysis/guarantees.js";
import type { Key } from "../analysis/keys.js";
import * as Kind from "../analysis/kinds.js";
import { outputsOf, placeId, type Output } from "../analysis/outputs.js";
import { holderOf, speaksForItsName, type Holder } from "../analysis/program/callees.js";
import { getOrCreate, memoize } from "../analysis/program/memoize.js";
import { assertedTypeOf, hasConditionalReturn, outerSignaturesOf } from "../analysis/program/signatures.js";
import {
  isFunctionValue,
  outermostWrapper,
  takesTypesFromContext,
  type Implementation,
} from "../analysis/program/syntax.js";
import { spelledNullishKinds } from "../analysis/program/types.js";
import { usagesOf } from "../analysis/program/usages.js";
import type { BodyVerdict } from "../calls/bodies.js";
import { verdictsIn } from "../calls/verdicts.js";

/** An output that follows a key, with the guarantees that its type can express. */
export interface Keyed extends Link {
  readonly output: Output;
}

/** What a precise signature for a function should state. */
export interface Plan {
  readonly fn: Implementation;
  readonly holder: Holder;
  /** The link that the report is about. */
  readonly reason: Keyed;
  readonly stated: readonly Keyed[];
}

/** The rule's options that widen what is reported. */
export interface Checks {
  readonly checkNullableParameters?: boolean;
  readonly checkUnassertedOutputs?: boolean;
}

export function planFor(program: ts.Program, fn: Implementation, checks: Checks): Plan | undefined {
  const holder = holderOf(fn);
  if (!holder || isAnnotated(holder) || assertedTypeOf(fn) || takesTypesFromContext(fn) || !mayBeKeyed(program, fn))
    return undefined;
  if (hasConditionalReturn(program, fn) || outerSignaturesOf(program, fn).length > 0) return undefined;

  const keyed = keyedOutputsOf(program, fn);
  const reasons = keyed.filter(
    (each) => isWorthStating(program, fn, each, checks) || isBlamed(program, fn, holder, each),
  );
  const [reason] = reasons;
  if (!reason || !ownsItsSignature(program, fn, holder) || !speaksForItsName(program, fn)) return undefined;
  const isStated = (each: Keyed): boolean =>
    reasons.some(({ key, output }) => key === each.key || (output === each.output && promisesPresence(each)));
  return { fn, holder, reason, stated: keyed.filter(isStated) };
}

export function keyedOutputsOf(program: ts.Program, fn: Implementation): Keyed[] {
  return outputsOf(program, fn).flatMap((output) =>
    linksOf(program, fn, output).flatMap((link) => expressible(link, output) ?? []),
  );
}

export function keysIn(stated: readonly Keyed[]): Key[] {
  return [...new Set(stated.map(({ key }) => key))].sort((left, right) => left.index - right.index);
}

function isAnnotated(holder: Holder): boolean {
  return (ts.isVariableDeclaration(holder) || ts.isPropertyDeclaration(holder)) && !!holder.type;
}

/** A function that is written to fit a type from elsewhere has no say in its signature. */
function ownsItsSignature(program: ts.Program, fn: Implementation, holder: Holder): boolean {
  const object = holder.parent;
  if (!ts.isObjectLiteralExpression(object))
    return !isFunctionValue(fn) || !ts.isSatisfiesExpression(outermostWrapper(fn));
  const expected = program.getTypeChecker().getContextualType(object);
  // Where a type argument is inferred from the literal, the contextual type is the literal's own.
  return !expected || !!expected.getSymbol()?.declarations?.includes(object);
}

/** Drops the guarantees that the declared type has no way to say. */
function expressible({ key, cases }: Link, output: Output): Keyed | undefined {
  const members = tsutils.unionConstituents(output.type);
  const fits = (guarantee: Guarantee): boolean =>
    guarantee.is === "absent"
      ? Kind.isSubset(guarantee.kinds, spelledNullishKinds(output.type))
      : guarantee.generics.every((generic) => members.includes(generic)) &&
        members.some((member) => spelledNullishKinds(member) === Kind.NONE);
  const kept = cases.map((each): Case =>
    each.guarantee && !fits(each.guarantee) ? { ...each, guarantee: undefined } : each,
  );
  return kept.some(({ guarantee }) => guarantee) ? { key, cases: kept, output } : undefined;
}

export function promisesPresence({ cases }: Link): boolean {
  return cases.some(({ guarantee }) => guarantee?.is === "present");
}

function isWorthStating(program: ts.Program, fn: Implementation, keyed: Keyed, checks: Checks): boolean {
  const { key, output } = keyed;
  if (output.form === "element" && (key.isOptional || key.isFlag || checks.checkUnassertedOutputs)) return true;
  const isOnRequest =
    output.form === "property" &&
    (key.isFlag || (key.isOptional && !key.property)) &&
    keyed.cases.every(({ guarantee }) => guarantee);
  const propagatesNull = output.form === "whole" && !key.isOptional && !key.isFlag;
  return (
    promisesPresence(keyed) &&
    (propagatesNull ? !!checks.checkNullableParameters : isOnRequest || !!checks.checkUnassertedOutputs) &&
    !isPassedThrough(program, fn, output, key)
  );
}

/** Whether some caller has to assert the output only because the signature is loose. */
function isBlamed(program: ts.Program, fn: Implementation, holder: Holder, keyed: Keyed): boolean {
  if (!promisesPresence(keyed)) return false;
  const callers = usagesOf(program, holder);
  return [...new Set(callers.map((usage) => usage.getSourceFile()))].some((file) =>
    blameIn(program, file)
      .get(fn)
      ?.some(({ argument, trace }) => argument.key === keyed.key && placeId(trace.place) === placeId(keyed.output)),
  );
}

const blameIn = memoize((program, file: ts.SourceFile) => {
  const blame = new Map<Implementation, BodyVerdict[]>();
  for (const verdict of verdictsIn(program, file)) {
    if (verdict.is === "looseSignature") getOrCreate(blame, verdict.fn, () => []).push(verdict);
  }
  return blame;
});
