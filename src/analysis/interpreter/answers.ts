import ts from "typescript";
import { callsOfParameter } from "../../program/functions/callbacks.js";
import { capturedSlotOf, isCapturedSlot, type Slot } from "../../program/functions/inputs.js";
import { callsWithin } from "../../program/syntax/file-index.js";
import { hasModifier, isClosure, isImplementation } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { HANDED, ITEM, memberOf, PASSED, type Place } from "../../program/types/places.js";
import { isUntyped } from "../../program/types/types.js";
import { mayBeWritten } from "../../program/writes/writes.js";
import { ANYTHING, compact, kindsAmong, type Possibilities } from "../possibilities.js";
import { resolveArguments } from "./callees/arguments.js";
import { resolveCall } from "./callees/delegation.js";
import { type Answer, type Exit, type Frame, type Question, RETURN } from "./frame.js";
import { typeOfSource } from "./memory/declarations.js";
import type { Local } from "./memory/locals.js";
import { readPlace } from "./memory/reads.js";
import { type Facts, fieldsOf, isTracked } from "./memory/state.js";
import { awaited, originalOf, siteOf, type Source, type Value } from "./memory/values.js";
import { resolve, resolvePart } from "./resolution.js";

/** Answers a question from a finished pass. */
export function answer(frame: Frame, question: Question): Answer {
  const possibilities = frame.locals.hasEval
    ? ANYTHING
    : "at" in question
      ? readHeld(frame, question.at, question.place, question.isLater)
      : readResult(frame, question.place);
  return { possibilities: compact(possibilities), wants: frame.wants };
}

export function readHeld(frame: Frame, at: ts.Node, place: Place, isLater = false): Possibilities {
  const held = frame.recorder?.held.get(at);
  const call = place[0] === HANDED ? frame.sourceAt(at) : undefined;
  if (place[0] === HANDED)
    return call?.tag === "call" ? resolveCall(frame, call, place, { needsBody: true }) : ANYTHING;
  return held ? resolve(frame, readPlace(frame, held, held.value, place, isLater ? at : undefined)) : ANYTHING;
}

function readResult(frame: Frame, place: Place): Possibilities {
  // Only broken code leaves a jump that arrived nowhere.
  if ([...frame.exits.keys()].some((target) => target !== RETURN)) return ANYTHING;
  if (place[0] === HANDED || place[0] === PASSED) return readArguments(frame, place);
  if (isImplementation(frame.scope) && frame.scope.asteriskToken) return readYielded(frame, place);
  if (place.length === 0 && hasModifier(frame.scope, ts.SyntaxKind.AsyncKeyword)) return [{ kinds: Kind.OBJECT }];
  return (frame.exits.get(RETURN) ?? []).flatMap((exit) => readExit(frame, exit, place));
}

function readArguments(frame: Frame, [step, which, ...place]: Place): Possibilities {
  const { program, scope } = frame;
  const calls =
    step === PASSED
      ? callsWithin(scope).filter(({ end }) => end === Number(which))
      : isImplementation(scope) && callsOfParameter(program, scope, Number(which));
  return calls ? calls.flatMap((call) => resolveArguments(frame, call, place, true)) : ANYTHING;
}

/** What a generator yields makes up the items of its result. */
function readYielded(frame: Frame, [step, ...place]: Place): Possibilities {
  if (step !== ITEM) return step === undefined ? [{ kinds: Kind.OBJECT }] : ANYTHING;
  return [...frame.yielded].flatMap(([node, held]) => resolve(frame, readPlace(frame, held, held.value, place, node)));
}

export function valueAtExit(frame: Frame, exit: Exit, place: Place): Value {
  const { objects, variables } = exit.state;
  const captured = (slot: Slot): Value | undefined => {
    const local = [...variables.keys()].find(({ declaration }) => capturedSlotOf(declaration) === slot);
    return local && isConstant(local) ? variables.get(local) : undefined;
  };
  const heap = { objects, hasYielded: true, captured, facts: lastingFacts(frame, exit, place) };
  // A closure reads what it has captured when it is called.
  const laterFrom = place.findIndex(isCapturedSlot) + 1;
  return readPlace(frame, heap, exit.value, place, laterFrom > 0 ? exit.node : undefined, laterFrom);
}

/** What one `return` yields at a place. */
export function readExit(frame: Frame, exit: Exit, place: Place): Possibilities {
  const parts = [...valueAtExit(frame, exit, place)]
    .flatMap(splitMissing)
    .map(([source, kinds]) => ({ source, possibilities: resolvePart(frame, source, kinds) }));
  // `await` splits `rows.get(id)` into an object and the rest. Neither half is any more certain than the whole.
  const kindsByOrigin = new Map<Source, Kinds>();
  for (const { source, possibilities } of parts.filter((part) => part.source.tag !== "plain"))
    kindsByOrigin.set(
      originalOf(source),
      (kindsByOrigin.get(originalOf(source)) ?? Kind.NONE) | kindsAmong(possibilities),
    );

  return parts.flatMap(({ source, possibilities }) => {
    const found = kindsByOrigin.get(originalOf(source)) ?? kindsAmong(possibilities);
    const isDefinite =
      (Kind.isSubset(found, Kind.NULLISH) || Kind.isSubset(found, Kind.NON_NULLISH)) &&
      !possibilities.some(({ byIndex }) => byIndex);
    const site = siteOf(source);
    const isUnshared = memberOf(place) === undefined && isTracked(site) && !fieldsOf(exit.state, site).isHandedOn;
    return possibilities.map((possibility) => ({
      ...possibility,
      origin: isDefinite ? originOf(source, exit) : undefined,
      fresh: isUnshared && (site.tag === "built" || possibility.fresh),
    }));
  });
}

/** A closure sees the variable of its own pass of a loop, and whatever is assigned later. */
function isConstant({ declaration, isReassigned, isHoisted }: Local): boolean {
  return (
    !isReassigned &&
    !isHoisted &&
    !ts.findAncestor(declaration, (node) => (isClosure(node) ? "quit" : ts.isIterationStatement(node, false)))
  );
}

/** `if (known?.words) return known` holds for the caller too, if no code writes `words`. */
function lastingFacts(frame: Frame, { state, value }: Exit, [member]: Place): Facts {
  const lasting: Facts = new Map();
  for (const source of member === undefined ? [] : awaited(value).keys()) {
    const site = siteOf(source);
    const fact = site?.tag !== "input" && site && state.checked.get(site)?.get(member ?? "");
    const type = fact && typeOfSource(frame, source);
    if (member && site && type && !isUntyped(type) && !mayBeWritten(frame.program, type, member))
      lasting.set(site, new Map([[member, fact]]));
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

function originOf(source: Source, exit: Exit): ts.Node {
  const original = originalOf(source);
  const maker = "of" in original ? original.of : original;
  return maker.tag !== "input" && "node" in maker && maker.node ? maker.node : exit.node;
}
