import ts from "typescript";
import { BOUNDS } from "../bounds.js";
import { isFromDefaultLibrary, symbolAt } from "../symbols/references.js";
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
]);

const OBJECT_ALIASES = new Set(["Omit", "Pick", "Record"]);
const WRAPPING_ALIASES = new Set(["Partial", "Readonly", "Required"]);

/** Whether an annotation plainly stands for no nullable type, flag or mode. This spares the checker building it. */
export function isNeverNullish(program: ts.Program, type: ts.TypeNode): boolean {
  return isPlainOr(program, type, () => false);
}

/** The same for a parameter, which a bare type parameter does not make a key. */
export function isPlainParameter(program: ts.Program, { type }: ts.ParameterDeclaration): boolean {
  return !!type && isPlainOr(program, type, (part) => isPlainGeneric(program, part));
}

/** Whether a parameter is plainly no flag and no mode, though it may be nullable. */
export function isPlainOrNullable(program: ts.Program, { type }: ts.ParameterDeclaration): boolean {
  return !!type && isPlainOr(program, type, (part) => isNullishType(part) || isPlainGeneric(program, part));
}

export function isNullishType(type: ts.Node): boolean {
  return ts.isLiteralTypeNode(type)
    ? type.literal.kind === SyntaxKind.NullKeyword
    : type.kind === SyntaxKind.UndefinedKeyword;
}

function isPlainGeneric(program: ts.Program, type: ts.TypeNode): boolean {
  const declaration = ts.isTypeReferenceNode(type) ? symbolAt(program, type.typeName)?.declarations?.[0] : undefined;
  // That of an alias stands for whatever the alias is given.
  if (!declaration || !ts.isTypeParameterDeclaration(declaration)) return false;
  if (!ts.isFunctionLike(declaration.parent) && !ts.isClassLike(declaration.parent)) return false;
  return !declaration.constraint || isNeverNullish(program, declaration.constraint);
}

function isPlainOr(
  program: ts.Program,
  type: ts.TypeNode,
  isAccepted: (part: ts.TypeNode) => boolean,
  depth = 0,
): boolean {
  const holds = (part: ts.TypeNode | undefined): boolean =>
    !!part && depth < BOUNDS.typeDepth && isPlainOr(program, part, isAccepted, depth + 1);
  if (isAccepted(type)) return true;
  if (ts.isParenthesizedTypeNode(type)) return holds(type.type);
  if (ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type)) return type.types.every(holds);
  if (!ts.isTypeReferenceNode(type))
    return PLAIN_TYPES.has(type.kind) || (ts.isTypeOperatorNode(type) && type.operator !== SyntaxKind.KeyOfKeyword);
  const symbol = symbolAt(program, type.typeName);
  const alias = symbol?.declarations?.find(ts.isTypeAliasDeclaration);
  if (!symbol || !alias) return !!symbol && !!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface));
  if (!isFromDefaultLibrary(program, symbol)) return holds(alias.type);
  return OBJECT_ALIASES.has(symbol.name) || (WRAPPING_ALIASES.has(symbol.name) && holds(type.typeArguments?.[0]));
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
