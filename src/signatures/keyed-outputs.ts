import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { linksOf, type Guarantee, type Link } from "../analysis/guarantees.js";
import type { Key } from "../analysis/keys.js";
import * as Kind from "../analysis/kinds.js";
import { outputsOf, type Output } from "../analysis/outputs.js";
import type { Implementation } from "../analysis/program/syntax.js";
import { spelledNullishKinds } from "../analysis/program/types.js";

/** An output that follows a key, with the guarantees that its type can express. */
export interface Keyed extends Link {
  readonly output: Output;
}

/** This interprets the body, unless there is no output to ask about. */
export function keyedOutputsOf(
  program: ts.Program,
  fn: Implementation,
  outputs: readonly Output[] = outputsOf(program, fn),
): Keyed[] {
  return outputs
    .flatMap((output) => linksOf(program, fn, output).map((link) => ({ ...link, output })))
    .map((keyed) => keeping(keyed, (guarantee) => canExpress(keyed.output.type, guarantee)))
    .filter(({ cases }) => cases.some(({ guarantee }) => guarantee));
}

/** The same link with only some of its guarantees. */
export function keeping(keyed: Keyed, isKept: (guarantee: Guarantee) => boolean): Keyed {
  const cases = keyed.cases.map((each) =>
    each.guarantee && !isKept(each.guarantee) ? { ...each, guarantee: undefined } : each,
  );
  return { ...keyed, cases };
}

function canExpress(declared: ts.Type, guarantee: Guarantee): boolean {
  if (guarantee.is === "absent") return Kind.isSubset(guarantee.kinds, spelledNullishKinds(declared));
  const members = tsutils.unionConstituents(declared);
  return (
    guarantee.generics.every((generic) => members.includes(generic)) &&
    members.some((member) => spelledNullishKinds(member) === Kind.NONE)
  );
}

export function promisesPresence({ cases }: Link): boolean {
  return cases.some(({ guarantee }) => guarantee?.is === "present");
}

export function keysIn(stated: readonly Keyed[]): Key[] {
  return [...new Set(stated.map(({ key }) => key))].sort((left, right) => left.index - right.index);
}
