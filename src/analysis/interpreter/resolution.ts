import ts from "typescript";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { AWAITED } from "../../program/types/places.js";
import { returnsPromise } from "../../program/types/signatures.js";
import {
  awaitedType,
  isGeneric,
  isThenable,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
} from "../../program/types/types.js";
import { ANYTHING, compact, kindsAmong, type Possibilities, possibilitiesOfType, withKinds } from "../possibilities.js";
import { resolveCall } from "./callees/delegation.js";
import type { Frame } from "./frame.js";
import { typeOfSource } from "./memory/declarations.js";
import { CALLEE, type Declaration, isRelevantSource, originalOf, type Source, type Value } from "./memory/values.js";
import { knownFromOutside, resolveInput, want } from "./outside.js";

/** Asks every source of a value what it may be. This is where the checker and other functions come in. */
export function resolve(frame: Frame, value: Value): Possibilities {
  return [...value].flatMap(([source, kinds]) => resolvePart(frame, source, kinds));
}

export function resolvePart(frame: Frame, source: Source, kinds: Kinds): Possibilities {
  const allowed = Kind.missingAsUndefined(kinds);
  if (source.tag === "plain")
    return [{ kinds: allowed, literal: source.literal, byIndex: source.byIndex, isLost: allowed === Kind.ANY }];
  return withKinds(resolveSource(frame, source), allowed);
}

/**
 * The kinds that a condition has to allow for. Taking both branches is always sound, and it respects a defensive
 * check that the types call needless, so a source is asked only if the inputs had a part in it.
 */
export function possibleKinds(frame: Frame, value: Value, subject: ts.Expression | undefined): Kinds {
  const isReassigned = frame.inputs.size > 0 && subject && frame.locals.byName.get(subject)?.isReassigned;
  noteWanted(frame, value);
  let possible = Kind.NONE;
  for (const [source, kinds] of value) {
    const isWorthAsking = source.tag === "input" || isRelevantSource(source) || (isReassigned && frame.loopDepth === 0);
    possible |=
      isWorthAsking && !Kind.isSubset(kinds, possible) ? kindsAmong(resolvePart(frame, source, kinds)) : kinds;
  }
  return possible;
}

/** Notes the inputs that a value goes back to, so that a caller who knows them can say. */
export function noteWanted(frame: Frame, value: Value): void {
  if (frame.recorder) return;
  const sources = new Set(value.keys());
  for (const source of sources) {
    const original = originalOf(source);
    const root = original.tag === "part" ? original.of : original;
    if (original.tag === "input" || original.tag === "part") want(frame, original);
    if (root.tag !== "call" || root.relevant) continue;
    for (const [slot, operand] of root.operands.values)
      if (slot !== CALLEE) for (const each of operand.keys()) sources.add(each);
  }
}

function resolveSource(frame: Frame, source: Source): Possibilities {
  // In a loop, a call can be among its own arguments.
  return frame.remember(source, ANYTHING, () => {
    frame.enter();
    return frame.leave(compact(askSource(frame, source)));
  });
}

function askSource(frame: Frame, source: Source): Possibilities {
  switch (source.tag) {
    case "plain":
      return ANYTHING;
    case "built":
    case "promised":
      return [{ kinds: Kind.OBJECT }];
    case "closure":
      return [{ kinds: Kind.FUNCTION, fn: source.fn }];
    case "declared":
      return possibilitiesOfDeclaration(frame.program, source.declaration());
    case "input":
      return resolveInput(frame, source);
    case "detached":
      return resolveSource(frame, source.of).map((possibility) => ({ ...possibility, fresh: false }));
    case "call":
      return resolveCall(frame, source, []);
    case "part":
      return source.of.tag === "call"
        ? resolveCall(frame, source.of, source.place, source)
        : resolveInput(frame, source);
    case "awaited":
      return askAwaited(frame, source.of);
    case "interference": {
      const place = returnsPromise(frame.program, source.of.node) ? [AWAITED] : [];
      const result = resolveCall(frame, source.of, place, { needsBody: true });
      return withKinds(result, Kind.NON_NULLISH).every(({ fresh }) => fresh) ? [] : ANYTHING;
    }
  }
}

export function possibilitiesOfDeclaration(
  program: ts.Program,
  { type, byIndex, kindsBeyondType }: Declaration,
): Possibilities {
  // Only a call proves anything by being typed `never`. Elsewhere it is what a wrong narrowing leaves.
  const declared = type && type.flags & ts.TypeFlags.Never ? ANYTHING : possibilitiesOfType(program, type);
  const complete = byIndex ? [...declared, { kinds: Kind.UNDEFINED, byIndex }] : declared;
  const hidden = (kindsBeyondType ?? Kind.NONE) & ~kindsAmong(complete);
  return hidden === Kind.NONE ? complete : [...complete, { kinds: hidden }];
}

function askAwaited(frame: Frame, source: Source): Possibilities {
  const { program } = frame;
  const type = typeOfSource(frame, source);
  if (!type) return ANYTHING;
  const members = nonNullishMembers(type);
  const mayBeThenable = members.some((member) => isUntyped(member) || isThenable(program, member));
  if (!mayBeThenable) {
    const objects = withKinds(resolveSource(frame, source), Kind.OBJECT);
    // A type parameter may stand for a promise of nothing.
    const generics = members.filter(isGeneric).map((generic) => ({ kinds: kindsOfType(program, generic), generic }));
    return [...objects, ...(objects.length > 0 ? generics : [])];
  }
  if (source.tag === "call") return resolveCall(frame, source, [AWAITED]);
  const byType = members.flatMap((member) => possibilitiesOfType(program, awaitedType(program, member)));
  if (source.tag !== "part") return byType;
  const place = [...source.place, AWAITED];
  return source.of.tag === "call"
    ? resolveCall(frame, source.of, place, { isKept: source.isKept })
    : (knownFromOutside(frame, source.of, place, byType) ?? byType);
}
