import ts from "typescript";
import { symbolAt } from "./references.js";
import { isOptional } from "./types.js";

const { SyntaxKind } = ts;

const PLAIN_TYPES = new Set([
  SyntaxKind.ArrayType,
  SyntaxKind.BigIntKeyword,
  SyntaxKind.ConstructorType,
  SyntaxKind.FunctionType,
  SyntaxKind.NumberKeyword,
  SyntaxKind.ObjectKeyword,
  SyntaxKind.StringKeyword,
  SyntaxKind.TemplateLiteralType,
  SyntaxKind.TupleType,
  SyntaxKind.TypeLiteral,
  SyntaxKind.TypeOperator,
]);

/** Whether an annotation plainly stands for no nullable type, flag or mode. This spares the checker building it. */
export function isNeverNullish(program: ts.Program, type: ts.TypeNode): boolean {
  if (!ts.isTypeReferenceNode(type)) return PLAIN_TYPES.has(type.kind);
  const flags = symbolAt(program, type.typeName)?.flags ?? ts.SymbolFlags.None;
  return !!(flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface));
}

/** The same for a property. One that a mapped type made may differ from its declaration. */
export function isPlainlyPresent(program: ts.Program, property: ts.Symbol): boolean {
  const declaration = property.valueDeclaration;
  if (!declaration || isOptional(property) || property.declarations?.length !== 1) return false;
  return (
    ts.isMethodSignature(declaration) ||
    (ts.isPropertySignature(declaration) && !!declaration.type && isNeverNullish(program, declaration.type))
  );
}
