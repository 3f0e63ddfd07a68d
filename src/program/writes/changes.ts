import ts from "typescript";
import { exceeds } from "../bounds.js";
import { scopeOf } from "../syntax/nodes.js";
import {
  AWAITED,
  isElement,
  isIndex,
  ITEM,
  type Place,
  type Step,
  stepInto,
  typeAtPlace,
  withoutAwait,
} from "../types/places.js";
import { typeAt } from "../types/types.js";
import { EVERY_INDEX, type Flow, flowOf, type Held } from "./object-flow.js";
import { isWrittenInProgram, mayBeWritten } from "./writes.js";

/** What someone who asks about an object knows of it already. */
export interface View {
  readonly hasSeen?: (write: ts.Node) => boolean;
  /** The asker looks on after the object's function has returned. */
  readonly isOutliving?: boolean;
}

/** Whether a property of an object may change, other than by the writes that the asker has seen for itself. */
export function mayChange(program: ts.Program, object: Held, name: Step, { hasSeen, isOutliving }: View = {}): boolean {
  const flow = flowOf(program, object);
  if (flow.isGivenAway || writesOn(flow, name, hasSeen)) return true;
  if (!flow.isStored && !(isOutliving && flow.isReturned)) return false;
  // An element is written by `push`, `sort` and others that do not name it.
  const type = isElement(name) ? undefined : objectTypeOf(program, object);
  return !type || mayBeWritten(program, type, name);
}

/** The calls that add to a list, a set or a map and that the asker has not seen, if nothing else puts an item in it. */
export function additionsTo(program: ts.Program, origin: ts.Node, view: View): ts.CallExpression[] | undefined {
  const list = { origin, place: [] };
  const isAddition = (write: ts.Node): boolean => ts.isCallExpression(write) || !!view.hasSeen?.(write);
  // An entry is a copy, but the interpreter does not tell it from the arguments that made it.
  const hasWrittenEntries = ts.isNewExpression(origin) && writesOn(flowOf(program, { origin, place: [ITEM] }), "1");
  if (hasWrittenEntries || mayChange(program, list, ITEM, { ...view, hasSeen: isAddition })) return undefined;
  const calls = flowOf(program, list).writes.flatMap(({ node, name }) =>
    name === ITEM && node && ts.isCallExpression(node) && !view.hasSeen?.(node) ? node : [],
  );
  return exceeds("writers", calls.length, origin) ? undefined : calls;
}

/** Whether the program shows a write that may reach the last member of a place in the value of `origin`. */
export function reachesAWrite(program: ts.Program, origin: ts.Node, place: Place): boolean {
  const home = scopeOf(origin);
  return withoutAwait(place).some((name, depth) => {
    const object = { origin, place: place.slice(0, depth) };
    const flow = flowOf(program, object);
    const keepsItsType = flow.isReturned && ts.isFunctionLike(home) && !home.type;
    const type = (flow.isStored || flow.isGivenAway || keepsItsType) && objectTypeOf(program, object);
    return writesOn(flow, name) || (!!type && isWrittenInProgram(program, type, name));
  });
}

function writesOn({ writes }: Flow, name: Step, hasSeen?: (write: ts.Node) => boolean): boolean {
  return writes.some(({ node, name: written }) => {
    if (written === undefined || written === "length") return true;
    if (written === EVERY_INDEX) return isIndex(name);
    const isSame = written === name || ([written, name].includes(ITEM) && isElement(written) && isElement(name));
    return isSame && !(node && hasSeen?.(node));
  });
}

function objectTypeOf(program: ts.Program, { origin, place }: Held): ts.Type | undefined {
  const whole = typeAt(program, ts.isConstructorDeclaration(origin) ? origin.parent : origin);
  const path = stepInto(place, AWAITED);
  return (
    typeAtPlace(program, whole, path) ??
    typeAtPlace(
      program,
      whole,
      path.map((step) => (isIndex(step) ? ITEM : step)),
    )
  );
}
