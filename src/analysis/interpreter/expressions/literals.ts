import ts from "typescript";
import { hasUnknownBase } from "../../../program/functions/callees.js";
import {
  baseClassOf,
  contains,
  hasModifier,
  isAmbient,
  propertyNameText,
  someNode,
} from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { ITEM } from "../../../program/types/places.js";
import {
  isGeneric,
  isOptional,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  typeAt,
} from "../../../program/types/types.js";
import { kindsAmong } from "../../possibilities.js";
import type { Frame } from "../frame.js";
import { declaredSource, describeSymbol, typeOfSource } from "../memory/declarations.js";
import { writeProperty } from "../memory/objects.js";
import { readPlace, readProperty } from "../memory/reads.js";
import { escape, isKept } from "../memory/sharing.js";
import { ANY_PROPERTY, type Fields, fieldsOf, isTracked, LOST, type Properties, type State } from "../memory/state.js";
import {
  type Built,
  type Call,
  type Declared,
  derive,
  isRelevant,
  isRelevantSource,
  join,
  kindsOf,
  missingAsUndefined,
  NEVER,
  originalOf,
  plain,
  restrict,
  siteOf,
  type Source,
  UNKNOWN,
  type Value,
  valueOf,
} from "../memory/values.js";
import { resolve, resolvePart } from "../resolution.js";
import { evaluate } from "./expressions.js";
import { createClosure, readVariable } from "./variables.js";

const MISSING = plain(Kind.MISSING);

interface Draft {
  readonly written: Map<string, Value>;
  open: boolean;
  isRelevant?: boolean;
}

export function buildArray(frame: Frame, node: ts.ArrayLiteralExpression): Value {
  const draft: Draft = { written: new Map(), open: false };
  node.elements.forEach((element, index) => {
    if (ts.isOmittedExpression(element)) return;
    const value = escape(frame.state, evaluateElements(frame, element).items);
    const items = draft.written.get(ITEM);
    if (items ?? ts.isSpreadElement(element)) draft.written.set(ITEM, join(items ?? NEVER, value));
    else draft.written.set(String(index), value);
  });
  return allocate(frame, node, draft, true);
}

/** A new list with any number of these items. */
export function buildList(frame: Frame, node: ts.Node, items: Value): Value {
  return allocate(frame, node, { written: new Map([[ITEM, items]]) }, true);
}

/** The value of an element or an argument, or of any that a spread stands for. */
export function evaluateElements(frame: Frame, element: ts.Expression): { items: Value; list?: Value } {
  if (!ts.isSpreadElement(element)) return { items: evaluate(frame, element) };
  const list = evaluate(frame, element.expression);
  frame.yieldControl();
  return { items: frame.state ? missingAsUndefined(readPlace(frame, frame.state, list, [ITEM])) : NEVER, list };
}

const ERROR_FIELDS = new Set(["cause", "message", "name", "stack"]);

/** Makes the `this` of a constructor, with the fields that its class and its parameters give it. */
export function buildInstance(frame: Frame, constructor: ts.ConstructorDeclaration): void {
  const { members } = constructor.parent;
  const instance = allocate(frame, constructor, { written: new Map(), open: true, isHandedOn: true });
  frame.instance = instance;
  frame.pinned.push(instance);
  // The constructor of a base class runs first, and may write any field that has no value of its own.
  const mayBeSetByBase = (name: string): boolean =>
    hasUnknownBase(frame.program, constructor.parent) || (!!baseClassOf(constructor.parent) && ERROR_FIELDS.has(name));
  const properties = constructor.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, constructor));
  for (const field of [...properties, ...members.filter(ts.isPropertyDeclaration)]) {
    const name = propertyNameText(field.name);
    if (name === undefined || hasModifier(field, ts.SyntaxKind.StaticKeyword) || ts.getDecorators(field)) continue;
    const given = ts.isParameter(field) ? field.name : field.initializer;
    if (!given && (mayBeSetByBase(name) || isAmbient(field))) continue;
    const value = given ? evaluate(frame, given) : frame.spelled(field, Kind.UNDEFINED);
    if (frame.state) writeProperty(frame.state, instance, name, value);
  }
}

/** Gives an instance the fields that the constructor of its base class has just set. */
export function inheritFields(frame: Frame, instance: Value, base: Call): void {
  const { program, scope, state } = frame;
  for (const field of typeAt(program, scope.parent).getProperties()) {
    const { name, flags, declarations = [] } = field;
    const isOwn = declarations.some((declaration) => contains(scope.parent, declaration));
    if (!state || isOwn || !(flags & ts.SymbolFlags.Property)) continue;
    const declared = derive(base, field, () => declaredSource(undefined, () => describeSymbol(program, field), false));
    writeProperty(
      state,
      instance,
      name,
      readProperty(state, valueOf(base, Kind.OBJECT), name, () => declared),
    );
  }
}

export function buildObject(frame: Frame, node: ts.ObjectLiteralExpression): Value {
  const draft: Draft = { written: new Map(), open: false };
  let isSelfChanging = false;
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      spreadInto(frame, node, draft, evaluate(frame, property.expression));
      continue;
    }
    const name = propertyNameText(property.name);
    if (ts.isComputedPropertyName(property.name)) evaluate(frame, property.name.expression);
    const value = escape(frame.state, evaluateProperty(frame, property));
    if (name === undefined) addUnknownProperties(draft);
    else draft.written.set(name, value);
    isSelfChanging ||= name === "__proto__" || ts.isAccessor(property) || isImplicitMethod(name, property);
  }
  const built = allocate(frame, node, isSelfChanging ? LOST : draft);
  return draft.written.has("then") ? plain(Kind.OBJECT) : built;
}

/** A method that the language calls by itself, in a template or a loop, and that can reach its object. */
function isImplicitMethod(name: string | undefined, property: ts.Node): boolean {
  const isImplicit = name === undefined || ["toJSON", "toString", "valueOf"].includes(name);
  return isImplicit && someNode(property, ({ kind }) => kind === ts.SyntaxKind.ThisKeyword);
}

/** A new object with the properties of `sources`, less those named in `except`. */
export function copyProperties(
  frame: Frame,
  node: ts.Node,
  sources: readonly Value[],
  except: readonly string[] = [],
): Value {
  const draft: Draft = { written: new Map(), open: false };
  for (const source of sources) spreadInto(frame, node, draft, source);
  for (const name of except) draft.written.delete(name);
  return draft.written.has("then") ? plain(Kind.OBJECT) : allocate(frame, node, draft);
}

function evaluateProperty(frame: Frame, property: Exclude<ts.ObjectLiteralElementLike, ts.SpreadAssignment>): Value {
  if (ts.isPropertyAssignment(property)) return evaluate(frame, property.initializer);
  if (ts.isShorthandPropertyAssignment(property)) return readVariable(frame, property.name);
  const closure = createClosure(frame, property);
  return ts.isMethodDeclaration(property) ? closure : UNKNOWN;
}

function allocate(
  frame: Frame,
  node: Built["node"],
  fields: Fields & Pick<Draft, "isRelevant">,
  isList = false,
): Value {
  const site = frame.source<Built>(node, () => ({ tag: "built", node, frame, isList }));
  frame.state?.objects.set(site, fields);
  if (fields.isRelevant) site.relevant = true;
  return valueOf(site, Kind.OBJECT);
}

function addUnknownProperties(draft: Draft): void {
  draft.open = true;
  for (const [name, value] of draft.written) draft.written.set(name, join(value, UNKNOWN));
}

function spreadInto(frame: Frame, node: ts.Node, draft: Draft, spread: Value): void {
  const { state } = frame;
  if (!state) return;
  frame.mayThrow();
  const alternatives = [...spread].flatMap(([source, kinds]) => copiesOf(frame, state, source, kinds));
  const names = new Set(alternatives.flatMap(({ written }) => [...written.keys()]));
  if (alternatives.some(({ open }) => open)) addUnknownProperties(draft);
  if (isRelevant(spread)) draft.isRelevant = true;
  for (const name of names) {
    const before = draft.written.get(name) ?? (draft.open ? plain(ANY_PROPERTY) : MISSING);
    const copied = alternatives.reduce((value, { written }) => join(value, written.get(name) ?? MISSING), NEVER);
    const kept = before !== MISSING && mayBeLeftOut(frame, copied) ? before : NEVER;
    // With nothing before it, the copy is the very same value, missing or not.
    draft.written.set(
      name,
      before === MISSING ? escape(state, copied) : join(escape(state, restrict(copied, Kind.ANY)), kept),
    );
  }
}

/** After `{ output } as Run`, a property that the type requires may be missing all the same. */
function mayBeLeftOut(frame: Frame, property: Value): boolean {
  const defiesItsType = ([source, kinds]: readonly [Source, Kind.Kinds]): boolean => {
    const type = originalOf(source).tag === "part" ? typeOfSource(frame, source) : undefined;
    const isRequired = !!type && !Kind.overlaps(kindsOfType(frame.program, type), Kind.UNDEFINED);
    return isRequired && Kind.overlaps(kindsAmong(resolvePart(frame, source, kinds)), Kind.UNDEFINED);
  };
  return Kind.overlaps(kindsOf(property), Kind.MISSING) || [...property].some(defiesItsType);
}

/** The sets of properties that spreading one source may copy. */
function copiesOf(frame: Frame, state: State, source: Source, allowed: Kind.Kinds): Fields[] {
  const kinds = kindsAmong(resolve(frame, valueOf(source, allowed)));
  const hasProperties = Kind.REFERENCE | Kind.TRUTHY_STRING;
  const copies: Fields[] = Kind.isSubset(kinds, hasProperties) ? [] : [{ written: new Map() }];
  if (!Kind.overlaps(kinds, hasProperties)) return copies;

  const site = siteOf(source);
  const fields = isTracked(site) ? fieldsOf(state, site) : LOST;
  if (site?.tag === "built" && !fields.isHandedOn) return [...copies, fields];
  const sight = { isHandedOn: !!fields.isHandedOn, hasYielded: state.hasYielded };
  const kept = new Map([...fields.written].filter(([name]) => isTracked(site) && isKept(site, [], name, sight)));
  const type = typeOfSource(frame, source);
  if (!type) return [...copies, { written: kept, open: true }];
  return [...copies, ...nonNullishMembers(type).map((member) => copyByType(frame, state, source, member, kept))];
}

function copyByType(frame: Frame, state: State, source: Source, type: ts.Type, kept: Properties): Fields {
  const { program } = frame;
  const written = new Map<string, Value>();
  for (const property of type.getProperties()) {
    const { name } = property;
    const declared = derive<Declared>(source, property, () =>
      declaredSource(undefined, () => describeSymbol(program, property), isRelevantSource(source)),
    );
    const value = readProperty(
      { objects: state.objects, hasYielded: state.hasYielded },
      valueOf(source, Kind.OBJECT),
      name,
      () => declared,
    );
    // A spread leaves out what lives on the prototype.
    const inherited = property.flags & (ts.SymbolFlags.Method | ts.SymbolFlags.Accessor) ? MISSING : NEVER;
    written.set(name, isOptional(property) ? value : join(missingAsUndefined(value), inherited));
  }
  for (const [name, value] of kept) written.set(name, value);
  const parts = type.isIntersection() ? type.types : [type];
  const isOpen =
    parts.some((part) => isUntyped(part) || isGeneric(part)) ||
    program.getTypeChecker().getIndexInfosOfType(type).length > 0;
  return { written, open: isOpen || (written.size === 0 && !(type.flags & ts.TypeFlags.BooleanLike)) };
}
