import ts from "typescript";
import { getOrCreate, memoize } from "../memoize.js";
import { filesWithGlobals } from "../symbols/imports.js";
import { namesWithin } from "../symbols/names.js";
import { declarationAt, isFromDefaultLibrary, symbolAt } from "../symbols/references.js";
import {
  callOf,
  hasModifier,
  type Implementation,
  isAccess,
  isImplementation,
  outermostWrapper,
  propertyNameText,
  skipParentheses,
  valueParameters,
} from "../syntax/nodes.js";
import { isTested } from "../syntax/reads-and-writes.js";
import { isNullishType } from "../types/annotations.js";
import { mayNameAnEffect } from "./effects.js";

// What `receiver.name` is where a declaration says so in as many words, which spares the type of the receiver.

/** An instance of a class, or the class itself. */
interface Owner {
  readonly declaration: ts.ClassLikeDeclaration;
  readonly isStatic: boolean;
}

/** Whether a method is plainly that of an array, a `Map` or the like, and no `declare global` adds to it. */
export function isBuiltInMethod(program: ts.Program, { expression, name }: ts.PropertyAccessExpression): boolean {
  return ownerOf(program, expression) === "built-in" && !mayBeAugmented(program, name.text);
}

const mayBeAugmented = memoize((program, text: string): boolean =>
  filesWithGlobals(program).some((file) => namesWithin(file, text).some(({ parent }) => ts.isTypeElement(parent))),
);

/** The method that the class of a receiver declares itself. */
export function ownMethodAt(program: ts.Program, access: ts.PropertyAccessExpression): Implementation | undefined {
  return membersAt(program, access).find(isImplementation);
}

function membersAt(program: ts.Program, { expression, name }: ts.PropertyAccessExpression): ts.Node[] {
  const owner = ownerOf(program, expression);
  if (!owner || owner === "built-in") return [];
  const members = membersByName(program, owner.declaration).get(name.text) ?? [];
  return members.filter((member) => hasModifier(member, ts.SyntaxKind.StaticKeyword) === owner.isStatic);
}

const membersByName = memoize((_, { members }: ts.ClassLikeDeclaration): ReadonlyMap<string | undefined, ts.Node[]> => {
  const byName = new Map<string | undefined, ts.Node[]>();
  const fields = members
    .filter(ts.isConstructorDeclaration)
    .flatMap(({ parameters }) => parameters.filter((each) => ts.isParameterPropertyDeclaration(each, each.parent)));
  for (const member of [...members, ...fields])
    if (member.name) getOrCreate(byName, propertyNameText(member.name), () => []).push(member);
  return byName;
});

function ownerOf(program: ts.Program, expression: ts.Expression): Owner | "built-in" | undefined {
  const value = skipParentheses(expression);
  if (value.kind === ts.SyntaxKind.ThisKeyword) return ownerOfThis(value);
  const declaration = ts.isPropertyAccessExpression(value)
    ? membersAt(program, value)[0]
    : ts.isIdentifier(value) && declarationAt(program, value);
  if (!declaration) return ownerMadeBy(program, value);
  if (ts.isClassDeclaration(declaration)) return { declaration, isStatic: true };
  if (!ts.isVariableDeclaration(declaration) && !ts.isParameter(declaration) && !ts.isPropertyDeclaration(declaration))
    return undefined;
  const { type, initializer } = declaration;
  const owner = type ? ownerTypedAs(program, type) : initializer && ownerMadeBy(program, initializer);
  return owner && !mayBeNarrowed(program, value) ? owner : undefined;
}

const narrowedNames = memoize<ts.SourceFile, Map<string, boolean>>(() => new Map());

/** After `error instanceof HttpError`, the declaration no longer says what `error` is. The name alone decides. */
function mayBeNarrowed(program: ts.Program, value: ts.Expression): boolean {
  const file = value.getSourceFile();
  const text = lastNameOf(value) ?? "";
  const isTest = (name: ts.Node): boolean => {
    const operand = outermostWrapper(
      ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name,
    );
    const { parent } = operand;
    if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
    const call = ts.isCallExpression(parent) ? parent : isAccess(parent) && callOf(parent);
    if (!call || !(isTested(call) || (call === parent && ts.isExpressionStatement(call.parent)))) return false;
    return mayNameAnEffect(program, lastNameOf(call.expression) ?? "");
  };
  return getOrCreate(narrowedNames(program, file), text, () => namesWithin(file, text).some(isTest));
}

function lastNameOf(node: ts.Node): string | undefined {
  return ts.isPropertyAccessExpression(node) ? node.name.text : ts.isIdentifier(node) ? node.text : undefined;
}

function ownerOfThis(self: ts.Node): Owner | undefined {
  const member = ts.findAncestor(
    self,
    (node) => ts.isClassElement(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node)),
  );
  const declaresThis = member && ts.isFunctionLike(member) && valueParameters(member).length < member.parameters.length;
  return member && !declaresThis && ts.isClassLike(member.parent)
    ? {
        declaration: member.parent,
        isStatic: ts.isClassStaticBlockDeclaration(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword),
      }
    : undefined;
}

function ownerMadeBy(program: ts.Program, value: ts.Expression): Owner | "built-in" | undefined {
  if (ts.isArrayLiteralExpression(value)) return "built-in";
  if (ts.isNewExpression(value)) return instanceOf(program, value.expression);
  const callee = ts.isCallExpression(value) ? value.expression : undefined;
  const isOnThis =
    callee && ts.isPropertyAccessExpression(callee) && callee.expression.kind === ts.SyntaxKind.ThisKeyword;
  const [method, overload] = isOnThis ? membersAt(program, callee) : [];
  return method && !overload && ts.isMethodDeclaration(method) && method.type
    ? ownerTypedAs(program, method.type)
    : undefined;
}

function ownerTypedAs(program: ts.Program, written: ts.TypeNode): Owner | "built-in" | undefined {
  const [type, other] = ts.isUnionTypeNode(written) ? written.types.filter((each) => !isNullishType(each)) : [written];
  if (!type || other) return undefined;
  if (ts.isArrayTypeNode(type)) return "built-in";
  return ts.isTypeReferenceNode(type) ? instanceOf(program, type.typeName) : undefined;
}

function instanceOf(program: ts.Program, name: ts.Node): Owner | "built-in" | undefined {
  const symbol = ts.isIdentifier(name) ? symbolAt(program, name) : undefined;
  const declaration = symbol?.valueDeclaration;
  if (declaration && ts.isClassDeclaration(declaration)) return { declaration, isStatic: false };
  return symbol && symbol.flags & ts.SymbolFlags.Interface && isFromDefaultLibrary(program, symbol)
    ? "built-in"
    : undefined;
}
