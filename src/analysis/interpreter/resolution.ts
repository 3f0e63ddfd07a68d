import ts from "typescript";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { returnsPromise } from "../../program/types/signatures.js";
import {
  awaitedType,
  isGeneric,
  isThenable,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  propertyOf,
  typeAt,
} from "../../program/types/types.js";
import {
  ANYTHING,
  compact,
  kindsAmong,
  onlyLiteralOf,
  type Possibilities,
  possibilitiesOfType,
  withKinds,
} from "../possibilities.js";
import { resolveCall } from "./calls/delegation.js";
import { describeSymbol } from "./expressions/access.js";
import { declaredSource, type Frame } from "./frame.js";
import {
  type Declaration,
  type Declared,
  derive,
  type Input,
  isRelevantSource,
  type Source,
  type Value,
} from "./memory/values.js";

/** Asks every source of a value what it may be. This is where the checker and other functions come in. */
export function resolve(frame: Frame, value: Value): Possibilities {
  return [...value].flatMap(([source, kinds]) => resolvePart(frame, source, kinds));
}

export function resolvePart(frame: Frame, source: Source, kinds: Kinds): Possibilities {
  const allowed = Kind.missingAsUndefined(kinds);
  const isNewInstance = source.tag === "declared" && !!source.node && ts.isNewExpression(source.node);
  if (source.tag === "plain") return [{ kinds: allowed, literal: source.literal }];
  return isNewInstance ? [{ kinds: allowed }] : withKinds(resolveSource(frame, source), allowed);
}

/**
 * The kinds that a condition has to allow for. Taking both branches is always sound, and it respects a defensive
 * check that the types call needless, so a source is asked only if the inputs had a part in it.
 */
export function possibleKinds(frame: Frame, value: Value, subject: ts.Expression | undefined): Kinds {
  const isReassigned = subject && frame.locals.byName.get(subject)?.isReassigned;
  let possible = Kind.NONE;
  for (const [source, kinds] of value) {
    const isWorthAsking =
      (source.tag === "input" && !!source.properties) ||
      isRelevantSource(source) ||
      (isReassigned && frame.loopDepth === 0);
    possible |=
      isWorthAsking && !Kind.isSubset(kinds, possible) ? kindsAmong(resolvePart(frame, source, kinds)) : kinds;
  }
  return possible;
}

function resolveSource(frame: Frame, source: Source): Possibilities {
  const known = frame.resolved.get(source);
  if (known) return known;
  // In a loop, a call can be among its own arguments.
  frame.resolved.set(source, ANYTHING);
  frame.enter();
  const possibilities = compact(askSource(frame, source));
  frame.resolved.set(source, possibilities);
  return frame.leave(possibilities);
}

function askSource(frame: Frame, source: Source): Possibilities {
  switch (source.tag) {
    case "plain":
      return ANYTHING;
    case "built":
    case "promised":
      return [{ kinds: Kind.OBJECT }];
    case "declared":
      return possibilitiesOfDeclaration(frame.program, source.declaration());
    case "input":
      return askInput(frame, source);
    case "detached":
      return resolveSource(frame, source.of).map((possibility) => ({ ...possibility, fresh: false }));
    case "call":
      return resolveCall(frame, source, { awaited: false });
    case "member":
      return resolveCall(
        frame,
        source.of,
        { awaited: returnsPromise(frame.program, source.of.node), member: source.name },
        source.declared,
      );
    case "awaited":
      return askAwaited(frame, source.of);
    case "interference": {
      const result = resolveCall(
        frame,
        source.of,
        { awaited: returnsPromise(frame.program, source.of.node) },
        undefined,
        true,
      );
      return withKinds(result, Kind.NON_NULLISH).every(({ fresh }) => fresh) ? [] : ANYTHING;
    }
  }
}

export function possibilitiesOfDeclaration(
  program: ts.Program,
  { type, byIndex, kindsBeyondType, literal }: Declaration,
): Possibilities {
  // Only a call proves anything by being typed `never`. Elsewhere it is what a wrong narrowing leaves.
  const declared = type && type.flags & ts.TypeFlags.Never ? ANYTHING : possibilitiesOfType(program, type);
  const possibilities = literal === undefined ? declared : declared.map((each) => ({ ...each, literal }));
  const complete = byIndex ? [...possibilities, { kinds: Kind.UNDEFINED, byIndex }] : possibilities;
  const hidden = (kindsBeyondType ?? Kind.NONE) & ~kindsAmong(complete);
  return hidden === Kind.NONE ? complete : [...complete, { kinds: hidden }];
}

function askInput(frame: Frame, source: Input): Possibilities {
  const assumed = frame.inputs.get(source.slot);
  const declared = possibilitiesOfDeclaration(frame.program, {
    ...source.declaration(),
    literal: onlyLiteralOf(assumed),
  });
  // A caller that asserts can pass a nullish value where the type has none.
  const passed = Kind.missingAsUndefined(assumed?.kinds ?? Kind.NONE) & Kind.NULLISH & ~kindsAmong(declared);
  const extra = passed | (source.isOptional ? Kind.UNDEFINED : Kind.NONE);
  return [...declared, { kinds: extra }].map((possibility) => ({ ...possibility, input: source.slot }));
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
  if (source.tag === "call") return resolveCall(frame, source, { awaited: true });
  return members.flatMap((member) => possibilitiesOfType(program, awaitedType(program, member)));
}

export function typeOfSource(frame: Frame, source: Source): ts.Type | undefined {
  const { program } = frame;
  switch (source.tag) {
    case "declared":
    case "input":
      return source.declaration().type;
    case "call":
      return typeAt(program, source.node);
    case "detached":
      return typeOfSource(frame, source.of);
    case "awaited": {
      const type = typeOfSource(frame, source.of);
      return type && awaitedType(program, type);
    }
    case "member":
      return source.declared?.declaration().type;
    default:
      return undefined;
  }
}

/** The declared type of a property, where no expression in the body reads it. */
export function declaredMember(frame: Frame, owner: Source, name: string): Declared | undefined {
  // A plain source outlives the program, so nothing may be kept on it.
  if (owner.tag === "plain") return undefined;
  const describe = (): Declaration => {
    const type = typeOfSource(frame, owner);
    const property = type && propertyOf(frame.program, type, name);
    return property ? describeSymbol(frame.program, property) : { type: undefined };
  };
  return derive(owner, `declared.${name}`, () => declaredSource(undefined, describe, false));
}
