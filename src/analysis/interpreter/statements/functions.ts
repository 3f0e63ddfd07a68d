import ts from "typescript";
import { hasModifier } from "../../../program/syntax/nodes.js";
import { comesFromIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { isUntyped, typeOfParameter } from "../../../program/types/types.js";
import { mayBeWritten } from "../../../program/writes/writes.js";
import { type Assumption, type Slot, slotOf } from "../../inputs.js";
import type { Place } from "../../outputs.js";
import { ANYTHING, compact, kindsAmong, type Possibilities } from "../../possibilities.js";
import { bind } from "../expressions/assignments.js";
import { handOver } from "../expressions/expressions.js";
import { declaredSource, type Exit, type Frame, RETURN } from "../frame.js";
import { codeOf, parametersOf } from "../memory/locals.js";
import { fieldsOf, readProperty } from "../memory/objects.js";
import { type Facts, isTracked, LOST, State, UNTOUCHED } from "../memory/state.js";
import {
  awaited,
  type Declaration,
  detach,
  type Input,
  mapParts,
  siteOf,
  type Source,
  type Value,
  valueOf,
} from "../memory/values.js";
import { declaredMember, resolvePart, typeOfSource } from "../resolution.js";
import { execute, executeBlock, executeReturn } from "./statements.js";

/** Follows a body from its parameters to its returns. */
export function interpret(frame: Frame): Frame {
  const { scope, inputs } = frame;
  if (frame.locals.hasEval) return frame;
  const state = new State();
  frame.state = state;
  for (const local of frame.locals.byName.values()) {
    if (local.isHoisted) state.variables.set(local, frame.spelled(local.declaration, Kind.UNDEFINED));
  }
  const options = [...inputs].filter(([slot]) => slot.includes("."));
  parametersOf(scope).forEach((parameter, index) => {
    bind(frame, parameter.name, parameterValue(frame, parameter, index, options), parameter.initializer);
  });
  const code = codeOf(scope);
  const [body] = code;
  if (!body || !ts.isFunctionLike(scope)) {
    for (const initializer of code.filter(ts.isExpression)) handOver(frame, initializer);
    executeBlock(frame, code.filter(ts.isStatement));
  } else {
    if (ts.isBlock(body)) execute(frame, body);
    executeReturn(frame, body, ts.isExpression(body) ? body : undefined);
  }
  return frame;
}

function parameterValue(
  frame: Frame,
  parameter: ts.ParameterDeclaration,
  index: number,
  options: readonly [Slot, Assumption][],
): Value {
  const describe = (): Declaration => ({
    type: typeOfParameter(frame.program, parameter),
    byIndex: !parameter.type && !frame.inputs.has(slotOf(index)) && comesFromIndexRead(frame.program, parameter),
  });
  if (parameter.dotDotDotToken) return valueOf(declaredSource(parameter, describe, false), Kind.OBJECT);
  const slot = slotOf(index);
  const prefix = slotOf(index, "");
  const properties = new Map(
    options.flatMap(([name, { kinds }]) =>
      name.startsWith(prefix) ? [[name.slice(prefix.length), kinds] as const] : [],
    ),
  );
  const source: Input = {
    tag: "input",
    slot,
    declaration: describe,
    isOptional: !!(parameter.questionToken ?? parameter.initializer),
    relevant: frame.inputs.has(slot) || properties.size > 0,
    properties,
    keeps: frame.keeperOf(parameter),
  };
  if (properties.size > 0) frame.options.push(source);
  if (frame.locals.hasArguments) frame.state?.objects.set(source, LOST);
  else if (properties.size > 0) frame.state?.objects.set(source, UNTOUCHED);
  return valueOf(source, frame.inputs.get(slot)?.kinds ?? Kind.ANY);
}

/** What an interpreted body yields at a place of its result. */
export function readResult(frame: Frame, place: Place): Possibilities {
  // Only broken code leaves a jump that arrived nowhere.
  if (frame.locals.hasEval || [...frame.exits.keys()].some((target) => target !== RETURN)) return ANYTHING;
  if (!place.awaited && hasModifier(frame.scope, ts.SyntaxKind.AsyncKeyword)) {
    return place.member === undefined ? [{ kinds: Kind.OBJECT }] : ANYTHING;
  }
  frame.beginQuestion();
  return compact((frame.exits.get(RETURN) ?? []).flatMap((exit) => readExit(frame, exit, place)));
}

export function readExit(frame: Frame, exit: Exit, place: Place): Possibilities {
  const { objects } = exit.state;
  // The caller holds a parameter's object too, so what the body knew of it ends here.
  const whole = mapParts(place.awaited ? awaited(exit.value) : exit.value, (source, kinds) =>
    valueOf(siteOf(source)?.tag === "input" ? detach(source) : source, kinds),
  );
  const { member } = place;
  const value =
    member === undefined
      ? whole
      : readProperty({ objects, facts: lastingFacts(frame, exit.state, whole, member) }, whole, member, (owner) =>
          declaredMember(frame, owner, member),
        );

  const parts = [...value]
    .flatMap(splitMissing)
    .map(([source, kinds]) => ({ source, possibilities: resolvePart(frame, source, kinds) }));
  // `await` splits `rows.get(id)` into an object and the rest. Neither half is any more certain than the whole.
  const kindsByOrigin = new Map<Source, Kinds>();
  for (const { source, possibilities } of parts.filter((part) => part.source.tag !== "plain"))
    kindsByOrigin.set(
      beforeAwait(source),
      (kindsByOrigin.get(beforeAwait(source)) ?? Kind.NONE) | kindsAmong(possibilities),
    );

  return parts.flatMap(({ source, possibilities }) => {
    const found = kindsByOrigin.get(beforeAwait(source)) ?? kindsAmong(possibilities);
    const isDefinite =
      (Kind.isSubset(found, Kind.NULLISH) || Kind.isSubset(found, Kind.NON_NULLISH)) &&
      !possibilities.some(({ byIndex }) => byIndex);
    const site = siteOf(source);
    const isUnshared = member === undefined && isTracked(site) && !fieldsOf(exit.state, site).sharing;
    return possibilities.map((possibility) => ({
      ...possibility,
      literal: undefined,
      origin: isDefinite ? originOf(source, exit) : undefined,
      fresh: isUnshared && (site.tag === "built" || possibility.fresh),
    }));
  });
}

/** `if (known?.words) return known` holds for the caller too, if no code writes `words`. */
function lastingFacts(frame: Frame, { checked }: State, result: Value, member: string): Facts {
  const lasting: Facts = new Map();
  for (const source of result.keys()) {
    const site = siteOf(source);
    const facts = site && checked.get(site);
    const type = facts?.has(member) && typeOfSource(frame, source);
    if (site && facts && type && !isUntyped(type) && !mayBeWritten(frame.program, type, member))
      lasting.set(site, facts);
  }
  return lasting;
}

/** A property that some path leaves out is definitely absent there, whatever the other paths put in it. */
function splitMissing([source, kinds]: readonly [Source, Kinds]): (readonly [Source, Kinds])[] {
  const isMixed =
    source.tag === "plain" &&
    Kind.overlaps(kinds, Kind.MISSING) &&
    !Kind.overlaps(kinds, Kind.NULLISH) &&
    kinds !== Kind.MISSING;
  return (isMixed ? [Kind.MISSING, kinds & ~Kind.MISSING] : [kinds]).map((part) => [source, part]);
}

function beforeAwait(source: Source): Source {
  return source.tag === "awaited" || source.tag === "detached" ? beforeAwait(source.of) : source;
}

function originOf(source: Source, exit: Exit): ts.Node {
  if ("of" in source) return originOf(source.of, exit);
  return ("node" in source ? source.node : undefined) ?? exit.node;
}
