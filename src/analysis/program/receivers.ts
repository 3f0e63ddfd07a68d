import ts from "typescript";
import { isNullishType } from "./annotations.js";
import { namesWithin } from "./names.js";
import { declarationAt, isFromDefaultLibrary, symbolAt } from "./references.js";
import { hasModifier, type Implementation, isImplementation, skipParentheses } from "./syntax.js";

// What `receiver.name` is where a declaration says so in as many words, which spares the type of the receiver.

/** An instance of a class, or the class itself. */
interface Owner {
  readonly declaration: ts.ClassLikeDeclaration;
  readonly isStatic: boolean;
}

/** Whether a value is plainly an array, a `Map` or the like. */
export function isBuiltInObject(program: ts.Program, value: ts.Expression): boolean {
  return ownerOf(program, value) === "built-in";
}

/** The method that the class of a receiver declares itself. */
export function ownMethodAt(program: ts.Program, access: ts.PropertyAccessExpression): Implementation | undefined {
  return membersAt(program, access).find(isImplementation);
}

function membersAt(program: ts.Program, { expression, name }: ts.PropertyAccessExpression): ts.Node[] {
  const owner = ownerOf(program, expression);
  if (!owner || owner === "built-in") return [];
  const isMember = (node: ts.Node): boolean =>
    (ts.isParameterPropertyDeclaration(node, node.parent) ? node.parent : node).parent === owner.declaration &&
    hasModifier(node, ts.SyntaxKind.StaticKeyword) === owner.isStatic;
  return namesWithin(owner.declaration, name.text)
    .filter((each) => (each.parent as ts.NamedDeclaration).name === each && isMember(each.parent))
    .map(({ parent }) => parent);
}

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
  return type ? ownerTypedAs(program, type) : initializer && ownerMadeBy(program, initializer);
}

function ownerOfThis(self: ts.Node): Owner | undefined {
  const member = ts.findAncestor(
    self,
    (node) => ts.isClassElement(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node)),
  );
  return member && ts.isClassLike(member.parent)
    ? {
        declaration: member.parent,
        isStatic: ts.isClassStaticBlockDeclaration(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword),
      }
    : undefined;
}

function ownerMadeBy(program: ts.Program, value: ts.Expression): Owner | "built-in" | undefined {
  if (ts.isArrayLiteralExpression(value)) return "built-in";
  return ts.isNewExpression(value) ? instanceOf(program, value.expression) : undefined;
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
