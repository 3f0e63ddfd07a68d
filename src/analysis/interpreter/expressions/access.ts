import ts from "typescript";
import { getterRunBy, mayRunGetter } from "../../../program/functions/accessors.js";
import {
  accessedName,
  callOf,
  isAccess,
  isComputed,
  isRelational,
  outermostWrapper,
  unwrap,
} from "../../../program/syntax/nodes.js";
import { isLiteral, isReference } from "../../../program/syntax/operands.js";
import { isTested } from "../../../program/syntax/reads-and-writes.js";
import * as Kind from "../../../program/types/kinds.js";
import { ITEM, type Step } from "../../../program/types/places.js";
import { constraintOf, nonNullishMembers, spelledNullishKinds, typeOfProperty } from "../../../program/types/types.js";
import { assumptionOf } from "../../possibilities.js";
import { invoke } from "../callees/invocations.js";
import { divide, narrowReference, type Path } from "../conditions/narrowing.js";
import type { Frame } from "../frame.js";
import { declaredSource, describeAccess, typeOfSource } from "../memory/declarations.js";
import { readPlace, readProperty } from "../memory/reads.js";
import { escape } from "../memory/sharing.js";
import {
  type Declaration,
  isRelevant,
  join,
  kindsOf,
  MISS,
  missingAsUndefined,
  NEVER,
  restrict,
  standingIn,
  UNKNOWN,
  type Value,
  valueOf,
} from "../memory/values.js";
import { noteWanted, resolve } from "../resolution.js";
import { knownEntry } from "./entries.js";
import { evaluate } from "./expressions.js";
import { readVariable, thisValue } from "./variables.js";

/** The paths through a property access or call: one for each `?.` that may stop the chain, and the full one. */
export function chainPaths(frame: Frame, node: ts.Expression): Path[] {
  const stopped: Path[] = [];
  const value = evaluateLink(frame, node, stopped);
  return frame.state ? [...stopped, { state: frame.state, value, subject: node }] : stopped;
}

function evaluateLink(frame: Frame, node: ts.Expression, stopped: Path[]): Value {
  frame.recorder?.reach(node, frame.state);
  if (isAccess(node)) {
    const receiver = evaluateReceiver(frame, node, stopped);
    if (!getterRunBy(frame.program, node)) return readMember(frame, node, receiver);
    const value = invoke(frame, node as ts.PropertyAccessExpression, UNKNOWN, receiver);
    frame.recorder?.hold(node, frame.state, value);
    return value;
  }
  if (!ts.isCallExpression(node))
    return ts.isNonNullChain(node) ? evaluateLink(frame, node.expression, stopped) : evaluate(frame, node);

  const method = ts.isOptionalChain(node) ? node.expression : unwrap(node.expression);
  const endsItsChain = method !== node.expression && ts.isOptionalChain(method);
  const receiver = isAccess(method) && !endsItsChain ? evaluateReceiver(frame, method, stopped) : undefined;
  const callee =
    receiver && isAccess(method) ? readMember(frame, method, receiver) : evaluateBefore(frame, node, stopped);
  const called = node.questionDotToken ? stopIfNullish(frame, node, callee, stopped) : callee;
  const result = frame.state ? invoke(frame, node, called, receiver) : NEVER;
  frame.recorder?.hold(node, frame.state, result);
  return result;
}

function evaluateBefore(frame: Frame, link: ts.AccessExpression | ts.CallExpression, stopped: Path[]): Value {
  if (!ts.isOptionalChain(link)) return evaluate(frame, link.expression);
  frame.enter();
  return frame.leave(evaluateLink(frame, link.expression, stopped));
}

/** Evaluates `a` and `b` in `a[b]`, and returns `a` on the path where it is not nullish. */
export function evaluateReceiver(frame: Frame, access: ts.AccessExpression, stopped: Path[] = []): Value {
  const value = evaluateBefore(frame, access, stopped);
  const receiver = access.questionDotToken ? stopIfNullish(frame, access, value, stopped) : value;
  if (isComputed(access)) evaluate(frame, access.argumentExpression);
  if (!access.questionDotToken) dereference(frame, receiver, isComputed(access) ? undefined : access.expression);
  return restrict(receiver, Kind.NON_NULLISH);
}

export function dereference(frame: Frame, value: Value, subject?: ts.Expression): void {
  frame.mayThrow();
  if (Kind.isSubset(kindsOf(value), Kind.NULLISH)) frame.state = undefined;
  else if (subject && Kind.overlaps(kindsOf(value), Kind.NULLISH)) narrowReference(frame, subject, Kind.NON_NULLISH);
}

function stopIfNullish(
  frame: Frame,
  link: ts.AccessExpression | ts.CallExpression,
  value: Value,
  stopped: Path[],
): Value {
  if (!frame.state) return NEVER;
  const [present, absent] = divide(frame, { state: frame.state, value, subject: link.expression }, Kind.NON_NULLISH);
  if (absent) stopped.push({ state: absent.state, value: frame.spelled(link, Kind.UNDEFINED) });
  frame.state = present?.state;
  return present?.value ?? NEVER;
}

export function readMember(frame: Frame, access: ts.AccessExpression, receiver: Value): Value {
  const read = (step: Step): Value =>
    readNamed(frame, receiver, step, access, () => describeAccess(frame.program, access));
  const name = accessedName(access);
  const entry = isComputed(access) ? knownEntry(frame, access.expression, access.argumentExpression) : undefined;
  const value =
    entry ??
    (name === "length" ? lengthIfEmpty(frame, access, receiver) : undefined) ??
    (name === undefined ? readComputed(frame, access, read) : read(name));
  frame.recorder?.hold(access, frame.state, value);
  if (isCalledIndirectly(access)) escape(frame.state, receiver);
  return value;
}

/** What the inputs pick from a table decides as much as they do. */
function readComputed(frame: Frame, access: ts.AccessExpression, read: (step: Step) => Value): Value {
  const names = namesComputedBy(frame, access);
  return names ? standingIn(frame, names.map(read).reduce(join, NEVER)) : join(read(ITEM), missingAsUndefined(MISS));
}

/** The names that `picked[field]` or `PRESETS[preset]` may have, if the inputs say. */
export function namesComputedBy(frame: Frame, access: ts.AccessExpression): string[] | undefined {
  const name = isComputed(access) ? unwrap(access.argumentExpression) : undefined;
  const key = name && isReference(name) ? peek(frame, name) : undefined;
  if (key) noteWanted(frame, key);
  const known = key && isRelevant(key) ? assumptionOf(resolve(frame, key)) : undefined;
  return known && Kind.isSubset(known.kinds, Kind.STRING) ? known.literals?.map(String) : undefined;
}

/** Decides `fields.length > 0` for a list that the inputs leave empty. */
function lengthIfEmpty(frame: Frame, access: ts.Node, list: Value): Value | undefined {
  const { parent } = outermostWrapper(access);
  const isAsked =
    isTested(access) || (ts.isBinaryExpression(parent) && isRelational(parent) && isLiteral(parent.right));
  if (!frame.state || !(isAsked || isRelevant(list))) return undefined;
  const items = readPlace(frame, frame.state, list, [ITEM]);
  noteWanted(frame, items);
  const isEmpty = Kind.overlaps(kindsOf(list), Kind.OBJECT) && kindsOf(items) === Kind.NONE;
  return isEmpty ? standingIn(frame, frame.literal(0)) : undefined;
}

/** A tagged template, or a call such as `(a?.b)()`, passes the receiver as `this` too. */
function isCalledIndirectly(access: ts.AccessExpression): boolean {
  const outer = outermostWrapper(access);
  if (ts.isTaggedTemplateExpression(outer.parent)) return true;
  const call = outer === access ? undefined : callOf(access);
  return !!call && (ts.isOptionalChain(call) || ts.isOptionalChain(access));
}

/** Reads a property at `node`. Without a name, only its declared type is known. */
export function readNamed(
  frame: Frame,
  receiver: Value,
  name: string | undefined,
  node: ts.Node,
  describe: () => Declaration,
): Value {
  if (!frame.state) return NEVER;
  if (frame.state.facts.size > 0 && mayRunGetter(frame.program, name)) frame.yieldControl();
  const declared = frame.source(node, () =>
    declaredSource(
      node,
      () => withKindsHiddenByCasts(frame, describe(), receiver, name),
      isRelevant(receiver) || frame.isDecided,
    ),
  );
  const value = name === undefined ? valueOf(declared) : readProperty(frame.state, receiver, name, () => declared);
  return missingAsUndefined(value);
}

/** A cast of the owner, as in `(options as Required<Options>).a`, is an assertion about its properties. */
function withKindsHiddenByCasts(
  frame: Frame,
  atRead: Declaration,
  owner: Value,
  name: string | undefined,
): Declaration {
  let kindsBeyondType = atRead.kindsBeyondType ?? Kind.NONE;
  for (const source of owner.keys()) {
    const ownType = typeOfSource(frame, source);
    // A union may have been narrowed by a check, which is no assertion.
    const isSingle = ownType && nonNullishMembers(constraintOf(frame.program, ownType)).length === 1;
    const property = isSingle && name !== undefined ? typeOfProperty(frame.program, ownType, name) : undefined;
    if (property) kindsBeyondType |= spelledNullishKinds(property);
  }
  return { ...atRead, kindsBeyondType };
}

/** Looks again at a variable or a path of properties, which has no effect. A property may be `MISSING`. */
export function peek(frame: Frame, expression: ts.Expression): Value | undefined {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return readVariable(frame, node);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return thisValue(frame, node);
  if (!isAccess(node) || !frame.state || getterRunBy(frame.program, node)) return undefined;
  const declared = frame.source(node, () => declaredSource(node, () => describeAccess(frame.program, node), false));
  if (isComputed(node)) return knownEntry(frame, node.expression, node.argumentExpression) ?? valueOf(declared);
  const [receiver, name] = [peek(frame, node.expression), accessedName(node)];
  return receiver && name !== undefined ? readProperty(frame.state, receiver, name, () => declared) : undefined;
}
