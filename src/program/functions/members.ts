import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../memoize.js";
import { mayUse } from "../symbols/imports.js";
import { namesInProgram } from "../symbols/names.js";
import { isVariable, objectWrittenBy, symbolAt, usesInFile } from "../symbols/references.js";
import type { Name } from "../syntax/file-index.js";
import { hasModifier, isAccess, outermostWrapper, propertyNameText, unwrap } from "../syntax/nodes.js";
import { isWritten } from "../syntax/reads-and-writes.js";
import { nonNullishMembers, typeAt } from "../types/types.js";

/** How some other code can stand in for a function. */
export interface Substitute {
  readonly how: "overridden" | "implemented" | "reassigned";
  readonly node: ts.Node;
}

/** The code that replaces or implements a member of a class, an interface, an object or a module. */
export const substitutesFor = memoize((program, member: ts.NamedDeclaration): readonly Substitute[] => {
  const text = member.name && propertyNameText(member.name as ts.PropertyName);
  return (text === undefined ? [] : namesInProgram(program, text)).flatMap((name): Substitute[] => {
    const how = name.parent === member ? undefined : howNameSubstitutes(program, name, member);
    return how ? [{ how, node: name }] : [];
  });
});

function howNameSubstitutes(
  program: ts.Program,
  name: Name,
  member: ts.NamedDeclaration,
): Substitute["how"] | undefined {
  const { parent } = name;
  const declaresMember = (type: ts.Type | undefined): boolean =>
    !!type && nonNullishMembers(type).some((part) => declares(propertyNamed(program, part, name), member));

  if (isAccess(parent)) {
    const mayReplace = parent.expression !== name && isWritten(parent) && mayUse(program, name.getSourceFile(), member);
    const isIt = (): boolean =>
      declares(symbolAt(program, name), member) || declaresMember(typeAt(program, unwrap(parent.expression)));
    return mayReplace && isIt() ? "reassigned" : undefined;
  }
  // `Object.assign(store, { load })` and `Object.defineProperty(store, "load", …)`.
  const argument = outermostWrapper(ts.isObjectLiteralExpression(parent.parent) ? parent.parent : name);
  const target = objectWrittenBy(program, argument.parent);
  if (target && target !== name && declaresMember(typeAt(program, target))) return "reassigned";
  if ((parent as ts.NamedDeclaration).name !== name) return undefined;
  if (ts.isObjectLiteralExpression(parent.parent)) {
    if (ts.isShorthandPropertyAssignment(parent) && declares(symbolAt(program, name), member)) return undefined;
    return !isHidden(member) && flowsInto(program, parent.parent, member, declaresMember) ? "implemented" : undefined;
  }
  const owner = ts.isParameterPropertyDeclaration(parent, parent.parent) ? parent.parent.parent : parent.parent;
  if (owner === member.parent || !(ts.isClassLike(member.parent) || ts.isTypeElement(member))) return undefined;
  if (!ts.isClassLike(owner) && !ts.isInterfaceDeclaration(owner)) return undefined;
  if (hasModifier(parent, ts.SyntaxKind.StaticKeyword) !== hasModifier(member, ts.SyntaxKind.StaticKeyword))
    return undefined;

  const inherited = ancestorsOf(program, owner).get(member.parent);
  if (inherited || !ts.isClassLike(member.parent)) return inherited;
  const isTwin = ts.isClassLike(owner) && couldPassFor(program, owner, member.parent);
  return isTwin && instancesOf(program, owner).some((instance) => flowsInto(program, instance, member, declaresMember))
    ? "implemented"
    : undefined;
}

function propertyNamed(program: ts.Program, type: ts.Type, name: Name): ts.Symbol | undefined {
  return program.getTypeChecker().getApparentType(type).getProperty(name.text);
}

export function declares(symbol: ts.Symbol | undefined, declaration: ts.Declaration): boolean {
  return !!symbol?.declarations?.includes(declaration);
}

type Heir = ts.ClassLikeDeclaration | ts.InterfaceDeclaration;

/** Every class and interface above `heir`, and what a member of `heir` does to theirs. */
const ancestorsOf = memoize((program, heir: Heir): ReadonlyMap<ts.Node, "overridden" | "implemented"> => {
  const ancestors = new Map<ts.Node, "overridden" | "implemented">();
  const pending: [Heir, boolean][] = [[heir, ts.isClassLike(heir)]];
  for (const [current, byExtension] of pending) {
    for (const clause of current.heritageClauses ?? []) {
      const extended = byExtension && clause.token === ts.SyntaxKind.ExtendsKeyword;
      const bases = clause.types.flatMap((base) => tsutils.intersectionConstituents(typeAt(program, base)));
      for (const base of bases.flatMap((type) => declarationsBehind(program, type))) {
        if (ancestors.has(base)) continue;
        ancestors.set(base, extended ? "overridden" : "implemented");
        if (ts.isClassLike(base) || ts.isInterfaceDeclaration(base)) pending.push([base, extended]);
      }
    }
  }
  return ancestors;
});

/** A mixin's base is a type parameter, and `Pick<Base, "name">` has its base as a type argument. */
function declarationsBehind(program: ts.Program, type: ts.Type): ts.Declaration[] {
  const constraint = program.getTypeChecker().getBaseConstraintOfType(type) ?? type;
  const instances = constraint.getConstructSignatures().map((signature) => signature.getReturnType());
  return [constraint, ...instances, ...(type.aliasTypeArguments ?? [])].flatMap(
    (part) => part.getSymbol()?.declarations ?? [],
  );
}

function isHidden(member: ts.NamedDeclaration): boolean {
  const hasHiddenName = !!member.name && ts.isPrivateIdentifier(member.name);
  return hasHiddenName || !!(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier);
}

/** A private member makes a class nominal; without one, any class with the same names may be used in its place. */
function couldPassFor(program: ts.Program, twin: ts.ClassLikeDeclaration, original: ts.ClassLikeDeclaration): boolean {
  const members = original.members.filter((member) => member.name && !hasModifier(member, ts.SyntaxKind.StaticKeyword));
  if (members.some(isHidden)) return false;
  const twinType = typeAt(program, twin);
  return members.every((member) => {
    const name = member.name && propertyNameText(member.name);
    return name === undefined || ("questionToken" in member && !!member.questionToken) || twinType.getProperty(name);
  });
}

function instancesOf(program: ts.Program, declaration: ts.ClassLikeDeclaration): ts.Node[] {
  return namesInProgram(program, declaration.name?.text ?? "").flatMap(({ parent }): readonly ts.Node[] => {
    if (ts.isNewExpression(parent)) return [parent];
    return ts.isTypeReferenceNode(parent) && isVariable(parent.parent) ? usesInFile(program, parent.parent) : [];
  });
}

/** Whether a value, or a variable that holds it, is used where a matching type is expected. */
function flowsInto(
  program: ts.Program,
  value: ts.Node,
  member: ts.Declaration,
  matches: (type: ts.Type | undefined) => boolean,
  seen = new Set<ts.Node>(),
): boolean {
  if (!ts.isExpression(value)) return false;
  const outer = outermostWrapper(value) as ts.Expression;
  const checker = program.getTypeChecker();
  const isExpected = (): boolean =>
    matches(checker.getContextualType(value)) || (outer !== value && matches(typeAt(program, outer)));
  if (mayUse(program, value.getSourceFile(), member) && isExpected()) return true;
  const holder = outer.parent;
  if (seen.has(holder) || !ts.isVariableDeclaration(holder) || !ts.isIdentifier(holder.name)) return false;
  seen.add(holder);
  const uses = namesInProgram(program, holder.name.text);
  const isExported = ts.getCombinedModifierFlags(holder) & ts.ModifierFlags.Export;
  return (
    isExported
      ? uses.filter((use) => use !== holder.name && declares(symbolAt(program, use), holder))
      : usesInFile(program, holder)
  ).some((use) => !isAccess(use.parent) && flowsInto(program, use, member, matches, seen));
}
