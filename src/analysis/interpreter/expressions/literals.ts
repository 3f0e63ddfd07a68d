import ts from "typescript";
import { propertyNameText, someNode } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { isGeneric, isOptional, isUntyped, nonNullishMembers } from "../../../program/types/types.js";
import { kindsAmong } from "../../possibilities.js";
import { declaredSource, type Frame } from "../frame.js";
import { escape, fieldsOf, readProperty } from "../memory/objects.js";
import { ANY_PROPERTY, type Fields, isTracked, LOST, type Properties, type State } from "../memory/state.js";
import {
  type Built,
  type Declared,
  derive,
  isRelevantSource,
  join,
  kindsOf,
  NEVER,
  plain,
  restrict,
  siteOf,
  type Source,
  UNKNOWN,
  type Value,
  valueOf,
} from "../memory/values.js";
import { resolve, typeOfSource } from "../resolution.js";
import { describeSymbol } from "./access.js";
import { evaluate } from "./expressions.js";
import { createClosure, readVariable } from "./variables.js";

const MISSING = plain(Kind.MISSING);

interface Draft {
  readonly written: Map<string, Value>;
  open: boolean;
}

export function buildArray(frame: Frame, node: ts.ArrayLiteralExpression): Value {
  const draft: Draft = { written: new Map(), open: false };
  node.elements.forEach((element, index) => {
    if (ts.isSpreadElement(element)) {
      evaluate(frame, element.expression);
      frame.yieldControl();
      draft.open = true;
    } else if (!ts.isOmittedExpression(element)) {
      const value = store(frame, evaluate(frame, element));
      if (!draft.open) draft.written.set(String(index), value);
    }
  });
  return allocate(frame, node, draft);
}

export function buildObject(frame: Frame, node: ts.ObjectLiteralExpression): Value {
  const draft: Draft = { written: new Map(), open: false };
  let isSelfChanging = false;
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      spreadInto(frame, draft, evaluate(frame, property.expression));
      continue;
    }
    const name = propertyNameText(property.name);
    if (ts.isComputedPropertyName(property.name)) evaluate(frame, property.name.expression);
    const value = store(frame, evaluateProperty(frame, property));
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
  for (const source of sources) spreadInto(frame, draft, source);
  for (const name of except) draft.written.delete(name);
  return draft.written.has("then") ? plain(Kind.OBJECT) : allocate(frame, node, draft);
}

function evaluateProperty(frame: Frame, property: Exclude<ts.ObjectLiteralElementLike, ts.SpreadAssignment>): Value {
  if (ts.isPropertyAssignment(property)) return evaluate(frame, property.initializer);
  if (ts.isShorthandPropertyAssignment(property)) return readVariable(frame, property.name);
  const closure = createClosure(frame, property);
  return ts.isMethodDeclaration(property) ? closure : UNKNOWN;
}

/** Only one level of properties is followed, so an object that is put into another is out of view. */
function store(frame: Frame, value: Value): Value {
  return escape(frame.state, value);
}

function allocate(frame: Frame, node: Built["node"], fields: Fields): Value {
  const site = frame.freshSource<Built>(node, () => ({ tag: "built", node, keeps: frame.keeperOf(node) }));
  frame.state?.objects.set(site, fields);
  return valueOf(site, Kind.OBJECT);
}

function addUnknownProperties(draft: Draft): void {
  draft.open = true;
  for (const [name, value] of draft.written) draft.written.set(name, join(value, UNKNOWN));
}

function spreadInto(frame: Frame, draft: Draft, spread: Value): void {
  const { state } = frame;
  if (!state) return;
  frame.mayThrow();
  const alternatives = [...spread].flatMap(([source, kinds]) => copiesOf(frame, state, source, kinds));
  const names = new Set(alternatives.flatMap(({ written }) => [...written.keys()]));
  if (alternatives.some(({ open }) => open)) addUnknownProperties(draft);
  for (const name of names) {
    const before = draft.written.get(name) ?? (draft.open ? plain(ANY_PROPERTY) : MISSING);
    const copied = alternatives.reduce((value, { written }) => join(value, written.get(name) ?? MISSING), NEVER);
    const kept = Kind.overlaps(kindsOf(copied), Kind.MISSING) ? before : NEVER;
    // With nothing before it, the copy is the very same value, missing or not.
    draft.written.set(
      name,
      before === MISSING ? store(frame, copied) : join(store(frame, restrict(copied, Kind.ANY)), kept),
    );
  }
}

/** The sets of properties that spreading one source may copy. */
function copiesOf(frame: Frame, state: State, source: Source, allowed: Kind.Kinds): Fields[] {
  const kinds = kindsAmong(resolve(frame, valueOf(source, allowed)));
  const hasProperties = Kind.REFERENCE | Kind.TRUTHY_STRING;
  const copies: Fields[] = Kind.isSubset(kinds, hasProperties) ? [] : [{ written: new Map() }];
  if (!Kind.overlaps(kinds, hasProperties)) return copies;

  const site = siteOf(source);
  const fields = isTracked(site) ? fieldsOf(state, site) : LOST;
  const isKept = (name: string): boolean => isTracked(site) && (!fields.sharing || site.keeps(name, fields.sharing));
  if (site?.tag === "built" && !fields.sharing) return [...copies, fields];
  const kept = new Map([...fields.written].filter(([name]) => isKept(name)));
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
    const value = readProperty({ objects: state.objects }, valueOf(source, Kind.OBJECT), name, () => declared);
    // A spread leaves out what lives on the prototype.
    const inherited = property.flags & (ts.SymbolFlags.Method | ts.SymbolFlags.Accessor) ? MISSING : NEVER;
    written.set(name, isOptional(property) ? value : join(restrict(value, Kind.ANY), inherited));
  }
  for (const [name, value] of kept) written.set(name, value);
  const parts = type.isIntersection() ? type.types : [type];
  const isOpen =
    parts.some((part) => isUntyped(part) || isGeneric(part)) ||
    program.getTypeChecker().getIndexInfosOfType(type).length > 0;
  return { written, open: isOpen || (written.size === 0 && !(type.flags & ts.TypeFlags.BooleanLike)) };
}
