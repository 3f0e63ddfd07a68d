import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { holderOf } from "../functions/callees.js";
import { getOrCreate, memoize, perProgram } from "../memoize.js";
import { callsNamed, isLibraryFile, namesInProgram, namesWithin, ownFilesOf } from "../symbols/names.js";
import { declarationAt, isReassigned, isVariable, objectWrittenBy, usesInFile } from "../symbols/references.js";
import { nodesOfKind } from "../syntax/file-index.js";
import {
  contains,
  enclosingFunction,
  isAccess,
  isAmbient,
  isComputed,
  isImplementation,
  outermostWrapper,
  propertyNameText,
  unwrap,
  valueParameters,
} from "../syntax/nodes.js";
import { isOnlyRead, isWritten } from "../syntax/reads-and-writes.js";
import { isIndex } from "../types/places.js";
import { constraintOf, isClassInstance, isOptional, nonNullishMembers, typeAt } from "../types/types.js";

/**
 * May other code write or delete a property of an object of this type? Types are structural, so a write counts
 * wherever its receiver could be the same object. The writes directly in `except` do not count.
 */
export function mayBeWritten(program: ts.Program, owner: ts.Type, name: string, except?: ts.Node): boolean {
  const declarations = nonNullishMembers(owner).flatMap((member) => member.getProperty(name)?.declarations ?? []);
  // The code that keeps a library's objects up to date is out of sight.
  if (declarations.some((declaration) => isLibraryFile(program, declaration.getSourceFile()))) return true;
  const mayBeIt = (object: ts.Node): boolean =>
    hasProperty(program, object, name) && couldBeSameObject(program, typeOfReceiver(program, object), owner);
  return (
    isWrittenInProgram(program, owner, name, except) ||
    ambientParameters(program).some(mayBeIt) ||
    (isIndex(name) && changedArrays(program).some(mayBeIt))
  );
}

const ARRAY_CHANGERS = ["copyWithin", "fill", "pop", "reverse", "shift", "sort", "splice", "unshift"];

/** `pair` in `pair[1] = value` and in `pair.reverse()`. */
const changedArrays = perProgram((program): readonly ts.Node[] =>
  [
    ...ownFilesOf(program).flatMap(elementWritesIn),
    ...ARRAY_CHANGERS.flatMap((name) => callsNamed(program, name)).map(({ expression }) => unwrap(expression)),
  ]
    .filter(isAccess)
    .map(({ expression }) => unwrap(expression)),
);

/** `declare function reset(state: State)` may write anything to its argument. */
const ambientParameters = perProgram((program): readonly ts.Node[] =>
  ownFilesOf(program)
    .flatMap((file) => nodesOfKind(file, ts.SyntaxKind.FunctionDeclaration))
    .filter(ts.isFunctionDeclaration)
    .flatMap((fn) => (!fn.body && isAmbient(fn) ? fn.parameters : [])),
);

/** The same, by the writes that the program shows. */
export function isWrittenInProgram(program: ts.Program, owner: ts.Type, name: string, except?: ts.Node): boolean {
  const mayBeOwner = (receiver: ts.Node): boolean => {
    if (except && enclosingFunction(receiver) === except) return false;
    const isInstance =
      receiver.kind === ts.SyntaxKind.ThisKeyword && isClassInstance(typeOfReceiver(program, receiver));
    const isLiteral = tsutils.isObjectType(owner) && tsutils.isObjectFlagSet(owner, ts.ObjectFlags.ObjectLiteral);
    return !(isInstance && isLiteral) && couldBeSameObject(program, typeOfReceiver(program, receiver), owner);
  };
  return receiversByName(program, name).some(mayBeOwner) || unnamedReceiversWith(program, name).some(mayBeOwner);
}

/** Whether any write but the `known` ones may reach a property of an object of this type, with its name or without. */
export function isWrittenBesides(
  program: ts.Program,
  owner: ts.Type,
  name: string,
  known: readonly ts.Node[],
): boolean {
  const isThis = ({ kind }: ts.Node): boolean => kind === ts.SyntaxKind.ThisKeyword;
  // `this.rows = …` in another class writes that class's own field.
  const byName = receiversByName(program, name).filter((receiver) => !isThis(receiver) || !isAccess(receiver.parent));
  // `Object.assign(this, data)` in a base class also writes the fields that it has never heard of.
  return [...byName, ...unnamedReceiversWith(program, name), ...receiversOfAnyName(program).filter(isThis)].some(
    (receiver) =>
      !known.some((write) => contains(write, receiver)) &&
      couldBeSameObject(program, typeOfReceiver(program, receiver), owner),
  );
}

const unnamedReceiversWith = memoize((program, name: string): readonly ts.Node[] =>
  receiversOfAnyName(program).filter((receiver) => hasProperty(program, receiver, name)),
);

function hasProperty(program: ts.Program, receiver: ts.Node, name: string): boolean {
  return nonNullishMembers(typeOfReceiver(program, receiver)).some((member) => member.getProperty(name));
}

function typeOfReceiver(program: ts.Program, receiver: ts.Node): ts.Type {
  const variable = ts.isIdentifier(receiver) ? declarationAt(program, receiver) : undefined;
  const declared = variable && isVariable(variable) && "type" in variable && variable.type && typeAt(program, variable);
  // Narrowing walks the whole flow up to the name, and makes nothing else of a record or an array.
  const isCollection =
    declared && !declared.isUnion() && !!(declared.getStringIndexType() ?? declared.getNumberIndexType());
  return isCollection ? declared : constraintOf(program, typeAt(program, receiver));
}

/** By their names alone, one of the types has all that the other requires. */
function couldBeSameObject(program: ts.Program, left: ts.Type, right: ts.Type): boolean {
  const fits = (object: ts.Type, shape: ts.Type): boolean =>
    shape
      .getProperties()
      .every((property) => isOptional(property) || namesIn(program, object).has(property.escapedName));
  const others = nonNullishMembers(constraintOf(program, right));
  return nonNullishMembers(left).some((one) => others.some((other) => fits(one, other) || fits(other, one)));
}

/** `getProperty` does not find `#count` or `[Symbol.iterator]` by its name. */
const namesIn = memoize((_, type: ts.Type) => new Set(type.getProperties().map(({ escapedName }) => escapedName)));

/** `token` in `token.cancelled = true` and in `Object.assign(token, { cancelled })`, or a class with such a getter. */
const receiversByName = memoize((program, text: string): readonly ts.Node[] =>
  namesInProgram(program, text).flatMap((name): ts.Node | [] => {
    const { parent } = name;
    if (isAccess(parent) && parent.expression !== name)
      return isWritten(parent) && !isConstruction(program, parent) ? unwrap(parent.expression) : [];
    if (ts.isGetAccessor(parent)) return parent.parent;
    const isProperty = ts.isObjectLiteralElement(parent) && parent.name === name;
    if (!isProperty && !ts.isStringLiteral(name)) return [];
    return objectWrittenBy(program, outermostWrapper(isProperty ? parent.parent : name).parent) ?? [];
  }),
);

/** The objects that get `object[key] = …` or `Object.assign(object, …)`. */
const receiversOfAnyName = perProgram((program): readonly ts.Node[] => {
  const receivers = new Set(ownFilesOf(program).flatMap((file) => unnamedWritesIn(program, file)));
  for (const receiver of receivers) {
    // `function wipe(object: object, key: string)` writes to whatever its callers pass.
    const parameter = ts.isIdentifier(receiver) ? declarationAt(program, receiver) : undefined;
    if (!parameter || !ts.isParameter(parameter) || !isImplementation(parameter.parent)) continue;
    const holder = holderOf(parameter.parent);
    const called = holder && !ts.isExportAssignment(holder) && holder.name && propertyNameText(holder.name);
    if (
      !called ||
      nonNullishMembers(typeOfReceiver(program, parameter)).some((type) => type.getProperties().length > 0)
    )
      continue;
    for (const call of callsNamed(program, called)) {
      const argument = call.arguments[valueParameters(parameter.parent).indexOf(parameter)];
      if (argument && !ts.isObjectLiteralExpression(unwrap(argument))) receivers.add(unwrap(argument));
    }
  }
  return [...receivers];
});

const elementWritesByFile = new WeakMap<ts.SourceFile, readonly ts.ElementAccessExpression[]>();

function elementWritesIn(file: ts.SourceFile): readonly ts.ElementAccessExpression[] {
  return getOrCreate(elementWritesByFile, file, () =>
    nodesOfKind(file, ts.SyntaxKind.ElementAccessExpression).filter(ts.isElementAccessExpression).filter(isWritten),
  );
}

const unnamedWritesByFile = new WeakMap<ts.SourceFile, readonly ts.Node[]>();

function unnamedWritesIn(program: ts.Program, file: ts.SourceFile): readonly ts.Node[] {
  return getOrCreate(unnamedWritesByFile, file, () => {
    const byKey = elementWritesIn(file).filter((access) => isComputed(access) && !isConstruction(program, access));
    return [
      ...byKey.map((access) => unwrap(access.expression)),
      ...["Object", "Reflect"]
        .flatMap((text) => namesWithin(file, text))
        .map(({ parent }) => outermostWrapper(parent).parent)
        .flatMap((call) => (namesWrittenBy(call) ? [] : (objectWrittenBy(program, call) ?? []))),
    ];
  });
}

/** `id` for `Object.defineProperty(row, "id", …)` and `Object.assign(row, { id })`, or `undefined` if it may be any. */
export function namesWrittenBy(call: ts.Node): string[] | undefined {
  if (!ts.isCallExpression(call) || !ts.isPropertyAccessExpression(call.expression)) return undefined;
  const [, key, ...others] = call.arguments;
  if (!/^(?:assign|defineProperties)$/.test(call.expression.name.text))
    return key && ts.isStringLiteral(key) ? [key.text] : undefined;
  const nameOf = (property: ts.ObjectLiteralElementLike): string | undefined =>
    property.name && !ts.isComputedPropertyName(property.name) && !ts.isGetAccessor(property)
      ? property.name.text
      : undefined;
  const names = [key, ...others].flatMap((source) =>
    source && ts.isObjectLiteralExpression(source) ? source.properties.map(nameOf) : undefined,
  );
  return names.every((name) => name !== undefined) ? names : undefined;
}

/**
 * Whether a write finishes an object that no other code has seen yet: `this.name = …` in a constructor, or the second
 * statement of `const writer = {}; writer.map = []; return writer`.
 */
function isConstruction(program: ts.Program, write: ts.AccessExpression): boolean {
  const receiver = unwrap(write.expression);
  const scope = enclosingFunction(write);
  if (receiver.kind === ts.SyntaxKind.ThisKeyword) return !!scope && ts.isConstructorDeclaration(scope);
  const variable = ts.isIdentifier(receiver) ? declarationAt(program, receiver) : undefined;
  if (!variable || !ts.isVariableDeclaration(variable) || enclosingFunction(variable) !== scope) return false;
  const value = variable.initializer && unwrap(variable.initializer);
  if (!value || !(ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value))) return false;
  const repeats = (node: ts.Node): boolean => ts.isIterationStatement(node, false) && !contains(node, variable);
  let end = outermostWrapper(write).parent.end;
  for (let loop = ts.findAncestor(write, repeats); loop; loop = ts.findAncestor(loop.parent, repeats)) end = loop.end;
  return !isReassigned(program, variable) && firstHandOver(program, variable) >= end;
}

/** The position from which other code may hold the object in a variable. */
const firstHandOver = memoize((program, variable: ts.VariableDeclaration): number => {
  const handsOver = (use: ts.Node): boolean => {
    const { parent } = outermostWrapper(use);
    return !isOnlyRead(use) && !(isAccess(parent) && isWritten(parent));
  };
  return usesInFile(program, variable)
    .filter(handsOver)
    .reduce((first, use) => {
      // A function declaration is hoisted, so it may run before the place where it stands.
      const hoisted = ts.findAncestor(use, ts.isFunctionDeclaration);
      return Math.min(first, hoisted && !contains(hoisted, variable) ? 0 : use.pos);
    }, Infinity);
});
