import ts from "typescript";
import { BOUNDS } from "../../../program/bounds.js";
import { handlingBy } from "../../../program/functions/callbacks.js";
import { type Slot, slotWithin } from "../../../program/functions/inputs.js";
import { getOrCreate, once } from "../../../program/memoize.js";
import * as Kind from "../../../program/types/kinds.js";
import { AWAITED, isElement, isIndex, ITEM, type Place, type Step } from "../../../program/types/places.js";
import type { Frame } from "../frame.js";
import { declaredMember } from "./declarations.js";
import { isKept, type Sight, UNFOLLOWED, unseenAdditionsTo, UNSHARED } from "./sharing.js";
import { ANY_PROPERTY, type Fields, fieldsOf, type Heap, isTracked, type TrackedSite } from "./state.js";
import {
  awaited,
  type Built,
  type Declared,
  type Input,
  isUndeclared,
  join,
  mapParts,
  MISS,
  NEVER,
  originalOf,
  type Outer,
  type Part,
  plain,
  siteOf,
  type Source,
  standingIn,
  type Value,
  valueOf,
} from "./values.js";

/** The type of a property of one of the objects that are read from. */
type DeclaredFor = (owner: Source) => Declared | undefined;

/** A property of every object that `owner` may be. The result may still be `MISSING`. */
export function readProperty(heap: Heap, owner: Value, name: Step, declaredFor: DeclaredFor): Value {
  return mapParts(owner, (source, kinds) => {
    if (Kind.isSubset(kinds, Kind.NULLISH | Kind.MISSING)) return NEVER;
    const site = siteOf(source);
    const fact = site && heap.facts?.get(site)?.get(name);
    if (fact) return fact;
    const declared = isUndeclared(source, kinds) && name !== "length" ? undefined : declaredFor(source);
    const original = originalOf(source);
    if (original.tag === "closure") return heap.captured?.(name) ?? anyProperty(declared);
    if (source.tag === "built") {
      const field = readField(heap, source, name, declared);
      return source.relevant ? standingIn(source.frame, field) : field;
    }
    if (isTracked(site)) return readField(heap, site, name, declared);
    if (original.tag === "part") return partOf(original.of, original, name, declared, UNFOLLOWED);
    const isLazy = original.tag === "call" || original.tag === "input";
    return isLazy ? partOf(original, undefined, name, declared, UNFOLLOWED) : anyProperty(declared);
  });
}

/** Follows a place into a value. The steps from `laterFrom` on are taken at some time after the point `since`. */
export function readPlace(frame: Frame, heap: Heap, value: Value, place: Place, since?: ts.Node, laterFrom = 0): Value {
  return place.reduce((owner, step, depth) => {
    if (step === AWAITED) return awaited(owner);
    const settled = mapParts(owner, (source, kinds) =>
      originalOf(source).tag === "promised" ? awaited(valueOf(source, kinds)) : valueOf(source, kinds),
    );
    const then = since && depth >= laterFrom ? { ...heap, since } : heap;
    return readProperty(then, settled, step, (source) => declaredMember(frame, source, step));
  }, value);
}

function readField(heap: Heap, site: TrackedSite, name: Step, declared: Declared | undefined): Value {
  const fields = fieldsOf(heap, site);
  // The caller holds a parameter's object too, so at a `return` what the body knew of it ends.
  const isCallers = site.tag === "input" && !!heap.captured;
  const sight: Sight = { isHandedOn: !!fields.isHandedOn, hasYielded: heap.hasYielded, since: heap.since };
  if (fields.isLost || (isCallers && fields.written.has(name))) return anyProperty(declared);
  const isAsItCame = site.tag !== "built" && !isWrittenIn(fields, name) && !fields.open;
  if (isAsItCame) return partOf(site, undefined, name, declared, isCallers ? undefined : sight);
  const isKnown = !BUILT_IN_NAMES.has(name) || fields.written.has(name);
  if (isKnown && isKept(site, [], name, sight)) return fieldOf(site, fields, name, declared);
  const additions = site.tag === "built" && site.isList && isElement(name) && unseenAdditionsTo(site, sight);
  if (!additions) return anyProperty(declared);
  const own = join(fieldOf(site, fields, ITEM, declared), name === ITEM ? NEVER : MISS);
  return additions.reduce((items, call) => join(items, addedBy(site, call, declared)), own);
}

/** `push` and `add` put their arguments in a list, and `set` makes one entry of its two. */
function addedBy({ frame }: Built, call: ts.CallExpression, declared: Declared | undefined): Value {
  const passed = frame.source<Part>(`arguments ${call.getSourceFile().fileName} ${String(call.end)}`, () =>
    inputPart({ tag: "outer", node: call, slot: undefined, frame }, [], undefined, () => true, false),
  );
  const isEntry = handlingBy(frame.program, call)?.contents.length === 2;
  return isEntry ? valueOf(passed, Kind.OBJECT) : partOf(passed.of, passed, ITEM, declared, UNFOLLOWED);
}

function isWrittenIn({ written }: Fields, name: Step): boolean {
  return (
    written.has(name) ||
    (isElement(name) && (written.has(ITEM) || (name === ITEM && [...written.keys()].some(isIndex))))
  );
}

/** Any object has these without being given them, and any promise. */
const BUILT_IN_NAMES = new Set([...Object.getOwnPropertyNames(Object.prototype), "then", "catch", "finally"]);

/** A property of a tracked object, as the body has left it. `declared` is its type at the place that reads it. */
export function fieldOf(site: TrackedSite, fields: Fields, name: Step, declared?: Declared): Value {
  const { written } = fields;
  const own = name === ITEM ? undefined : written.get(name);
  if (own) return own;
  if (fields.isLost || fields.open || BUILT_IN_NAMES.has(name)) return anyProperty(declared);
  const elements = [...(isElement(name) ? written : [])].filter(
    ([step]) => step === ITEM || (name === ITEM && isIndex(step)),
  );
  return elements.map(([, value]) => value).reduce(join, unwrittenField(site, name, declared, elements.length > 0));
}

function unwrittenField(site: TrackedSite, name: Step, declared: Declared | undefined, hasItems: boolean): Value {
  if (site.tag !== "built") return partOf(site, undefined, name, declared, UNSHARED);
  const { isList } = site;
  if (name === ITEM) return isList ? NEVER : anyProperty(declared);
  if (isList && !isIndex(name) && (name in Array.prototype || ts.isNewExpression(site.node)))
    return anyProperty(declared);
  return hasItems ? MISS : plain(Kind.MISSING);
}

/** A step further into a value from elsewhere. Without a `sight`, nothing is assumed of it. */
function partOf(
  root: Part["of"],
  owner: Part | undefined,
  name: Step,
  declared: Declared | undefined,
  sight: Sight | undefined,
): Value {
  const within = owner?.place ?? [];
  // `node = node.parent` in a loop would make a part for every way through the list or the tree.
  const isWalking = root.frame.loopDepth > 0 && !isElement(name) && within.includes(name);
  if (BUILT_IN_NAMES.has(name) || within.length >= BOUNDS.placeDepth || isWalking) return anyProperty(declared);
  const place = [...within, name];
  const holds = (): boolean => !!sight && (owner?.isKept() ?? true) && isKept(root, within, name, sight);
  const way = `${name} ${String(sight ? Number(sight.isHandedOn) + 2 * Number(sight.hasYielded) + 4 * Number(!!sight.isUnfollowed) : -1)} ${String(sight?.since?.pos)}`;
  const part = getOrCreate(partsBy(declared ?? owner ?? root, owner ?? root), way, (): Part => {
    if (root.tag === "call") return { tag: "part", of: root, place, declared, isKept: once(holds), relevant: false };
    const isRelevant = owner?.relevant ?? (root.tag === "input" && root.relevant);
    return inputPart(root, place, declared, holds, isRelevant);
  });
  return valueOf(part, part.assumption?.kinds ?? ANY_PROPERTY);
}

/** Equal parts must be one object, or the values in a loop would grow for ever. */
function partsBy(
  read: (Source | Outer) & { parts?: Map<object, Map<string, Part>> },
  owner: object,
): Map<string, Part> {
  return getOrCreate((read.parts ??= new Map<object, Map<string, Part>>()), owner, () => new Map());
}

/** A place in a parameter, in `this` or in an outer variable, with what the caller has said of it. */
export function inputPart(
  root: Input | Outer,
  place: Place,
  declared: Declared | undefined,
  holds: () => boolean,
  isOwnerRelevant: boolean,
): Part {
  const { inputs } = root.frame;
  const slot = root.slot && inputs.size > 0 ? slotWithin(root.slot, place) : undefined;
  const assumed = slot === undefined ? undefined : inputs.get(slot);
  const isAssumedWithin = (outer: Slot): boolean => [...inputs.keys()].some((each) => each.startsWith(`${outer}.`));
  const assumption = assumed && holds() ? assumed : undefined;
  const relevant =
    !!assumption ||
    (root.slot === undefined && isOwnerRelevant) ||
    (slot !== undefined &&
      !assumed &&
      (isAssumedWithin(slot) || (isOwnerRelevant && !isAssumedWithin(root.slot ?? ""))));
  return { tag: "part", of: root, place, declared, isKept: () => true, assumption, relevant };
}

function anyProperty(declared: Declared | undefined): Value {
  return declared ? valueOf(declared, ANY_PROPERTY) : plain(ANY_PROPERTY);
}
