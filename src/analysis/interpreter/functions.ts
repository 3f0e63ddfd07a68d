import ts from "typescript";
import { slotOf, type Inputs, type Slot } from "../keys.js";
import * as Kind from "../kinds.js";
import type { Kinds } from "../kinds.js";
import type { Place } from "../outputs.js";
import { hasModifier, valueParameters, type Implementation } from "../program/syntax.js";
import { typeOfParameter } from "../program/types.js";
import { compact, kindsOfReading, UNKNOWN_READING, type Reading } from "../readings.js";
import { bind } from "./assignments.js";
import { declaredSource, Frame, RETURN, type Exit, type Summarize } from "./frame.js";
import { fieldsOf, readProperty } from "./objects.js";
import { declaredMember, resolvePart } from "./resolution.js";
import { sketchPart } from "./sketches.js";
import { ESCAPED, isTracked, State, UNTOUCHED } from "./state.js";
import { execute, executeReturn } from "./statements.js";
import { awaited, detach, mapParts, siteOf, valueOf, type Input, type Source, type Value } from "./values.js";

export interface Question extends Place {
  readonly isSketch?: boolean;
}

/** Follows a body from its parameters to its returns. */
export function interpret(program: ts.Program, fn: Implementation, inputs: Inputs, summarize: Summarize): Frame {
  const frame = new Frame(program, fn, inputs, summarize);
  if (frame.locals.hasEval) return frame;
  const state = new State();
  frame.state = state;
  for (const local of frame.locals.byName.values()) {
    if (local.isHoisted) state.variables.set(local, frame.spelled(local.declaration, Kind.UNDEFINED));
  }
  const options = [...inputs].filter(([slot]) => slot.includes("."));
  valueParameters(fn).forEach((parameter, index) => {
    bind(frame, parameter.name, parameterValue(frame, parameter, index, options), parameter.initializer);
  });
  if (ts.isBlock(fn.body)) execute(frame, fn.body);
  executeReturn(frame, fn.body, ts.isBlock(fn.body) ? undefined : fn.body);
  return frame;
}

function parameterValue(
  frame: Frame,
  parameter: ts.ParameterDeclaration,
  index: number,
  options: readonly [Slot, Kinds][],
): Value {
  const describe = (): { type: ts.Type } => ({ type: typeOfParameter(frame.program, parameter) });
  if (parameter.dotDotDotToken) return valueOf(declaredSource(parameter, describe, false), Kind.OBJECT);
  const slot = slotOf(index);
  const prefix = slotOf(index, "");
  const properties = new Map(
    options.flatMap(([name, kinds]) => (name.startsWith(prefix) ? [[name.slice(prefix.length), kinds] as const] : [])),
  );
  const source: Input = {
    tag: "input",
    slot,
    declaration: describe,
    isOptional: !!(parameter.questionToken ?? parameter.initializer),
    relevant: frame.inputs.has(slot) || properties.size > 0,
    properties,
  };
  if (frame.locals.hasArguments) frame.state?.objects.set(source, ESCAPED);
  else if (properties.size > 0) frame.state?.objects.set(source, UNTOUCHED);
  return valueOf(source, frame.inputs.get(slot) ?? Kind.ANY);
}

/** What an interpreted body yields at a place of its result. */
export function readResult(frame: Frame, place: Question): Reading {
  // Only broken code leaves a jump that arrived nowhere.
  if (frame.locals.hasEval || [...frame.exits.keys()].some((target) => target !== RETURN)) return UNKNOWN_READING;
  if (!place.awaited && hasModifier(frame.fn, ts.SyntaxKind.AsyncKeyword)) {
    return place.member === undefined ? [{ kinds: Kind.OBJECT }] : UNKNOWN_READING;
  }
  // Each place starts afresh, so that no answer depends on which was asked first.
  frame.readings.clear();
  frame.steps = 0;
  frame.nesting = 0;
  return compact((frame.exits.get(RETURN) ?? []).flatMap((exit) => readExit(frame, exit, place)));
}

function readExit(frame: Frame, exit: Exit, place: Question): Reading {
  const { objects } = exit.state;
  // The caller holds a parameter's object too, so what the body knew of it ends here.
  const whole = mapParts(place.awaited ? awaited(exit.value) : exit.value, (source, kinds) =>
    valueOf(siteOf(source)?.tag === "input" ? detach(source) : source, kinds),
  );
  const { member } = place;
  const value =
    member === undefined
      ? whole
      : readProperty({ objects }, whole, member, (owner) => declaredMember(frame, owner, member));

  return [...value].flatMap(splitMissing).flatMap(([source, kinds]) => {
    if (place.isSketch) return sketchPart(frame, source, kinds);
    const reading = resolvePart(frame, source, kinds);
    const found = kindsOfReading(reading);
    const isDefinite =
      (Kind.isSubset(found, Kind.NULLISH) || Kind.isSubset(found, Kind.NON_NULLISH)) &&
      !reading.some(({ byIndex }) => byIndex);
    const site = siteOf(source);
    const isUnshared = member === undefined && isTracked(site) && !fieldsOf(exit.state, site).escaped;
    return reading.map((possibility) => ({
      ...possibility,
      origin: isDefinite ? originOf(source, exit) : undefined,
      fresh: isUnshared && (site.tag === "built" || possibility.fresh),
    }));
  });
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

function originOf(source: Source, exit: Exit): ts.Node {
  if ("of" in source) return originOf(source.of, exit);
  return ("node" in source ? source.node : undefined) ?? exit.node;
}
