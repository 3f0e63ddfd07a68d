import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { type Guarantee, type Link, linksOf, unionLinksOf } from "../analysis/index.js";
import type { Key, KeyState } from "../program/functions/keys.js";
import { type Output, outputsOf } from "../program/functions/outputs.js";
import { type Implementation, isOptionalParameter } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { spelledNullishKinds, typeOfParameter } from "../program/types/types.js";

/** An output that follows a key, with the guarantees that its type can express. */
export interface OutputLink extends Link {
  readonly output: Output;
}

/** A link that a signature should state, and why. A `related` one is no reason for a report, and only joins a fix. */
export interface Need extends OutputLink {
  readonly why: "asserted" | "optional" | "checked" | "related";
  /** The first of the assertions that stating it would let go. */
  readonly assertion?: ts.Node;
}

/** This interprets the body, unless there is no output to ask about. */
export function outputLinksOf(
  program: ts.Program,
  fn: Implementation,
  outputs: readonly Output[] = outputsOf(program, fn),
): OutputLink[] {
  return outputs
    .flatMap((output) =>
      (output.form === "union" ? unionLinksOf(program, fn) : linksOf(program, fn, output.place)).map((link) => ({
        ...link,
        output,
      })),
    )
    .map((link) =>
      keeping(link, (guarantee, state) => canExpress(link.output.type, guarantee) && canTell(program, link.key, state)),
    )
    .filter(({ guarantees }) => [...guarantees.values()].some(Boolean));
}

/** The same link with only some of its guarantees. */
export function keeping(link: OutputLink, isKept: (guarantee: Guarantee, state: KeyState) => boolean): OutputLink {
  const kept = [...link.guarantees].map(
    ([state, guarantee]) => [state, guarantee && isKept(guarantee, state) ? guarantee : undefined] as const,
  );
  return { ...link, guarantees: new Map(kept) };
}

/** No type says that an object lacks an option, so a signature knows of this state only when there is no object. */
export function omitsOption(key: Key, state: KeyState): boolean {
  return !!key.property && key.isOptional && state.kinds === Kind.UNDEFINED;
}

function canTell(program: ts.Program, key: Key, state: KeyState): boolean {
  const { parameter } = key;
  if (!omitsOption(key, state) || isOptionalParameter(parameter)) return true;
  return spelledNullishKinds(typeOfParameter(program, parameter)) !== Kind.NONE;
}

function canExpress(declared: ts.Type, guarantee: Guarantee): boolean {
  if (guarantee.is === "narrowed") return true;
  if (guarantee.is === "absent") return Kind.isSubset(guarantee.kinds, spelledNullishKinds(declared));
  const members = tsutils.unionConstituents(declared);
  return (
    guarantee.generics.every((generic) => members.includes(generic)) &&
    members.some((member) => spelledNullishKinds(member) === Kind.NONE)
  );
}

export function statesWhere({ guarantees }: Link, is: Guarantee["is"]): KeyState[] {
  return [...guarantees].flatMap(([state, guarantee]) => (guarantee?.is === is ? state : []));
}

export function promisesPresence(link: Link): boolean {
  return statesWhere(link, "present").length > 0;
}

export function keysIn(stated: readonly OutputLink[]): Key[] {
  return [...new Set(stated.map(({ key }) => key))].sort((left, right) => left.index - right.index);
}
