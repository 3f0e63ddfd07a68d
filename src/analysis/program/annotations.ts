import ts from "typescript";
import { BOUNDS } from "../bounds.js";
import { isFromDefaultLibrary, symbolAt } from "./references.js";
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
export function isNeverNullish(program: ts.Program, type: ts.TypeNode, depth = 0): boolean {
  const holds = (part: ts.TypeNode | undefined): boolean =>
    !!part && depth < BOUNDS.typeDepth && isNeverNullish(program, part, depth + 1);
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
