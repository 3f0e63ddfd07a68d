import ts from "typescript";
import {
  mayYield,
  type Operand,
  type Returned,
  type Witness,
  witnessesOf,
  wrongReturns,
} from "../../analysis/index.js";
import { exceeds } from "../../program/bounds.js";
import { refusalsIn } from "../../program/functions/effects.js";
import type { Slot } from "../../program/functions/inputs.js";
import { type Implementation, someNode, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { ITEM, placeId } from "../../program/types/places.js";
import { isUntyped, kindsOfType } from "../../program/types/types.js";
import { isTakenEarlier, matchEarlier } from "./matching.js";
import { divided, type Premise, withInput } from "./premises.js";
import type { Claim } from "./promised-types.js";
import { wrongnessOf } from "./results.js";
import { subjectsIn, type Written } from "./written.js";

/** Some calls that get a value which cannot be what a claim says. */
export interface Lie {
  readonly claim: Claim;
  readonly calls: Premise;
  readonly returned: Pick<Returned, "exit" | "value">;
  /** Set if only some of those calls do, of which this is one. */
  readonly witness?: Witness;
}

/** The calls that are the signature's `own`, or those that an earlier overload would have `taken` if their arguments had narrower types. */
type Among = "own" | "taken";

/** Looks for calls that all get a wrong value, and failing that for a single one that does. */
export function lieIn(claims: readonly Claim[], among: Among): Lie | undefined {
  for (const claim of claims) {
    // That each item would be wrong proves nothing of a list that is always empty.
    const lie = claim.place.includes(ITEM) ? undefined : provedLie(claim, among);
    if (lie) return lie;
  }
  const premises = new Set(claims.map((claim) => claim.premise));
  for (const premise of premises) {
    const own = claims.filter((claim) => claim.premise === premise);
    const lie = witnessedLie(premise, own, among, premises.size);
    if (lie) return lie;
  }
  return undefined;
}

/** After `(x: A)` and `(x: B)`, the overload `(x: A | B)` is there for wide arguments alone, so those are its own. */
function isForWideCalls({ premise, deciders }: Claim): boolean {
  return deciders.length === 0 && !!matchEarlier(premise)?.length && isTakenEarlier(premise);
}

/** The calls are divided only where that changes what is returned. */
function provedLie(claim: Claim, among: Among): Lie | undefined {
  const { program, fn, written } = claim.premise;
  const isWrong = wrongnessOf(claim);
  const isFallback = among === "own" && isForWideCalls(claim);
  let trials = 0;
  const attempt = (calls: Premise, chosen: readonly Slot[]): Returned[] => {
    const doubts = isFallback ? undefined : matchEarlier(calls);
    const isTaken = !isFallback && isTakenEarlier(calls);
    if ((among === "own" ? isTaken : !doubts) || exceeds("trialCalls", ++trials, fn)) return [];
    // A caller's other arguments are what they are, and no test of them is open.
    const slots = among === "own" ? [...chosen, ...(doubts ?? [])] : [...calls.inputs.keys()];
    const unsure = new Set<Operand>(slots.map((slot) => Number.parseInt(slot)));
    if (dependsOnReceiver(claim.premise)) unsure.add("this");
    const found = wrongReturns(program, fn, { inputs: calls.inputs, unsure }, claim.place, isWrong);
    // An earlier overload may take just the calls that get a parameter's default.
    const isSettled = among === "own" ? !doubts?.some((slot) => mayOrMayNotDefault(calls, slot)) : isTaken;
    return isSettled ? found : found.map((each) => ({ ...each, isCertain: false }));
  };
  const search = (calls: Premise, chosen: readonly Slot[], found: readonly Returned[]): Lie | undefined => {
    const returned = found.find(({ isCertain }) => isCertain);
    const lie = returned && { claim, calls, returned };
    for (const slot of found.length > 0 ? calls.inputs.keys() : []) {
      const parts = divided(calls, slot).map((part) => ({ part, own: attempt(part, [...chosen, slot]) }));
      if (parts.every(({ own }) => isSameOutcome(own, found))) continue;
      for (const { part, own } of parts) {
        const narrower = search(part, [...chosen, slot], own);
        if (narrower) return narrower;
      }
      return lie;
    }
    return lie;
  };
  // One member of a constraint may be a member that the body refuses.
  const subjects = claim.deciders.flatMap((decider) => subjectsIn(program, written).get(decider)?.slot ?? []);
  const chosen = refusalsIn(program, fn).length > 0 ? subjects : [];
  return search(claim.premise, chosen, attempt(claim.premise, chosen));
}

function mayOrMayNotDefault({ fn, inputs }: Premise, slot: Slot): boolean {
  const parameter = valueParameters(fn)[Number.parseInt(slot)];
  const kinds = Kind.missingAsUndefined(inputs.get(slot)?.kinds ?? Kind.ANY);
  const hasDefault = !!parameter && someNode(parameter, (node) => "initializer" in node && !!node.initializer);
  return hasDefault && kinds !== Kind.UNDEFINED && Kind.overlaps(kinds, Kind.UNDEFINED);
}

function isSameOutcome(part: readonly Returned[], whole: readonly Returned[]): boolean {
  const isSame = ({ exit, isCertain }: Returned, index: number): boolean =>
    exit === whole[index]?.exit && (!isCertain || whole[index].isCertain);
  return part.length === whole.length && part.every(isSame);
}

/** Tries out single calls, if the types of what the body returns leave room for a wrong value. */
function witnessedLie(premise: Premise, claims: readonly Claim[], among: Among, searches: number): Lie | undefined {
  const { program, fn, inputs, parameters } = premise;
  if (parameters.hasRest || dependsOnReceiver(premise)) return undefined;
  const isAmong = (claim: Claim, calls: Premise, { given }: Witness): boolean =>
    among === "taken"
      ? isTakenEarlier(calls)
      : isForWideCalls(claim) || (!isTakenEarlier(calls) && !matchEarlier(calls)?.some((slot) => given.has(slot)));
  const doubted = claims.filter(
    (claim) =>
      !claim.types.some(isUntyped) &&
      (among === "taken" || isForWideCalls(claim) || !isTakenEarlier(premise)) &&
      mayYield(program, fn, inputs, claim.place, wrongnessOf(claim)),
  );
  if (doubted.length === 0) return undefined;
  const candidates = { inputs, typeArguments: typeArgumentsOf(premise), ...parameters };
  const places = doubted.map(({ place }) => place);
  for (const witness of witnessesOf(program, fn, candidates, places, searches))
    for (const claim of doubted) {
      const values = witness.results.get(placeId(claim.place)) ?? [];
      const [value] = values;
      if (!value || !values.every(wrongnessOf(claim))) continue;
      const calls = [...witness.given].reduce((all, [slot, given]) => withInput(all, slot, given), premise);
      if (isAmong(claim, calls, witness)) return { claim, calls, returned: { exit: witness.exit, value }, witness };
    }
  return undefined;
}

/** What each type parameter is, going by the argument that it is inferred from. */
function typeArgumentsOf({ program, written, inputs }: Premise): Map<ts.Type, readonly ts.Type[]> {
  const checker = program.getTypeChecker();
  const decided = new Map<ts.Type, readonly ts.Type[]>();
  for (const [type, { slot, isOptional, beside, isRest }] of subjectsIn(program, written)) {
    const { kinds = Kind.NONE, types } = inputs.get(slot) ?? {};
    const nullish = [checker.getUndefinedType(), checker.getNullType()].filter(
      (each) => !isOptional && Kind.overlaps(kindsOfType(program, each), kinds & ~beside),
    );
    if (types && !isRest && types.length + nullish.length > 0) decided.set(type, [...types, ...nullish]);
  }
  return decided;
}

function dependsOnReceiver({ fn, written }: Premise): boolean {
  return [written, ...written.earlier].some(({ node }) => narrowsReceiver(node, fn));
}

export function narrowsReceiver(signature: Written["node"], fn: Implementation): boolean {
  const receiverOf = (node: Written["node"]): string | undefined =>
    !ts.isJSDocSignature(node) && node.parameters.length > valueParameters(node).length
      ? node.parameters[0]?.getText()
      : undefined;
  return receiverOf(signature) !== receiverOf(fn);
}
