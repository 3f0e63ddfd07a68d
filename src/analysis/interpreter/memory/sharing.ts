import ts from "typescript";
import { isCapturedSlot } from "../../../program/functions/inputs.js";
import { constantValueOf } from "../../../program/symbols/references.js";
import { contains, isAccess, isPush, scopeOf } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { isElement, type Place, type Step } from "../../../program/types/places.js";
import { typeOfParameter } from "../../../program/types/types.js";
import { additionsTo, mayChange, type View } from "../../../program/writes/changes.js";
import { mayBeWritten } from "../../../program/writes/writes.js";
import { fieldsOf, type Heap, isTracked, type Objects, type State, type TrackedSite } from "./state.js";
import { type Built, detach, mapParts, type Outer, siteOf, type Value, valueOf } from "./values.js";

/** How much of what happens to an object the reader of a property has seen. */
export interface Sight {
  readonly isHandedOn: boolean;
  readonly hasYielded: boolean;
  /** The read happens at some unknown time after this point. */
  readonly since?: ts.Node | undefined;
  /** The body does not follow its own writes to this object. */
  readonly isUnfollowed?: boolean;
}

export const UNSHARED: Sight = { isHandedOn: false, hasYielded: false };
export const UNFOLLOWED: Sight = { isHandedOn: true, hasYielded: true, isUnfollowed: true };

/** Whether other code leaves a property alone, of the object at a place in `root`. */
export function isKept(root: TrackedSite | Outer, place: Place, name: Step, sight: Sight): boolean {
  // Whoever speaks of these has looked at the whole flow of the object, and no caller can reach into a closure.
  const isVouchedFor = root.tag === "outer" || (root.tag === "input" && (place.length > 0 || isElement(name)));
  if ([...place, name].some(isCapturedSlot) || (isVouchedFor && !sight.since)) return true;
  if (root.tag === "outer") return true;

  const { program, scope } = root.frame;
  const { isHandedOn, hasYielded, since } = sight;
  if ((isHandedOn || since) && mayChange(program, { origin: root.node, place }, name, viewFrom(root, sight)))
    return false;
  const isExposed = root.tag === "input" && (isHandedOn || hasYielded || since);
  return !isExposed || isElement(name) || !mayBeWritten(program, typeOfParameter(program, root.node), name, scope);
}

/** The calls that add to a list out of the reader's sight, if other code changes its items in no other way. */
export function unseenAdditionsTo(list: Built, sight: Sight): ts.CallExpression[] | undefined {
  return additionsTo(list.frame.program, list.node, viewFrom(list, sight));
}

function viewFrom({ node, frame: { program, scope } }: TrackedSite, { since, isUnfollowed }: Sight): View {
  // Of the calls that add to a list, a body follows only `push`.
  const isFollowed = (write: ts.Node): boolean => !isUnfollowed && (!ts.isCallExpression(write) || isPush(write));
  return {
    hasSeen: (write) =>
      isFollowed(write) && scopeOf(write) === scope && (!since || isBefore(program, write, since, node)),
    isOutliving: !!since,
  };
}

/** A loop brings a write back after the point, unless each pass makes the object anew and writes it by its first name. */
function isBefore(program: ts.Program, write: ts.Node, point: ts.Node, origin: ts.Node): boolean {
  const name = isAccess(write) && ts.isIdentifier(write.expression) ? write.expression : undefined;
  const isByFirstName = !!name && ts.isObjectLiteralExpression(origin) && constantValueOf(program, name) === origin;
  const repeats = (node: ts.Node): boolean =>
    ts.isIterationStatement(node, false) && contains(node, point) && !(isByFirstName && contains(node, origin));
  return write.end <= point.pos && !ts.findAncestor(write, repeats);
}

/** Notes that other code can now reach the objects in `value`, and returns it in a form that is safe to store. */
export function escape(state: State | undefined, value: Value): Value {
  return mapParts(value, (source, kinds) => {
    if (!Kind.overlaps(kinds, Kind.REFERENCE)) return valueOf(source, kinds);
    if (source.tag === "promised") escape(state, source.value);
    const site = siteOf(source);
    const fields = state && isTracked(site) && fieldsOf(state, site);
    if (fields && !fields.isHandedOn) state.objects.set(site, { ...fields, isHandedOn: true });
    return valueOf(source.tag === "built" ? source : detach(source), kinds);
  });
}

const NO_OBJECTS: Objects = new Map();

/** The tracked objects that some values hold, at any depth. The result may be shared, and must not be changed. */
export function objectsHeldBy({ objects }: Heap, values: Iterable<Value>): Objects {
  let held = NO_OBJECTS;
  if (objects.size === 0) return held;
  const pending = [...values];
  for (const value of pending) {
    for (const source of value.keys()) {
      if (source.tag === "promised") pending.push(source.value);
      const site = source.tag === "built" ? source : siteOf(source);
      const fields = isTracked(site) && !held.has(site) && objects.get(site);
      if (!fields) continue;
      if (held === NO_OBJECTS) held = new Map();
      held.set(site, fields);
      pending.push(...fields.written.values());
    }
  }
  return held;
}
