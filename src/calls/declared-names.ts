import ts from "typescript";
import { getOrCreate, perProgram } from "../analysis/program/memoize.js";
import { someNode } from "../analysis/program/syntax.js";

/** What a file says about the names whose declared signatures may resolve to a nullish type. */
interface Declarations {
  readonly names: string[];
  /** A name, and another one whose type it has. */
  readonly aliases: [string, string][];
}

const declarationsByFile = new WeakMap<ts.SourceFile, Declarations>();

/** The names, in libraries too, with a signature that may resolve to just `undefined` or `null`. */
export const namesDeclaredAbsent = perProgram((program) => {
  const files = program.getSourceFiles().filter((file) => !program.isSourceFileDefaultLibrary(file));
  const declarations = files.map((file) => getOrCreate(declarationsByFile, file, () => declarationsIn(file)));
  const names = new Set(declarations.flatMap((each) => each.names));
  for (const [name, target] of declarations.flatMap((each) => each.aliases)) if (names.has(target)) names.add(name);
  return names;
});

function declarationsIn(file: ts.SourceFile): Declarations {
  const found: Declarations = { names: [], aliases: [] };
  const visit = (node: ts.Node, owner: string | undefined): void => {
    if (ts.isToken(node) || ts.isExpression(node) || ts.isBlock(node) || ts.isImportDeclaration(node)) return;
    const { name } = node as ts.NamedDeclaration;
    const text = name && "text" in name ? name.text : owner;
    if (ts.isFunctionLike(node)) {
      if (text !== undefined && node.type && mayResolveToNullish(node, node.type)) found.names.push(text);
      return;
    }
    const target = targetOf(node);
    if (!target)
      ts.forEachChild(node, (child) => {
        visit(child, text);
      });
    else if (text !== undefined)
      found.aliases.push([text, ts.isQualifiedName(target) ? target.right.text : target.text]);
  };
  visit(file, undefined);
  return found;
}

function targetOf(node: ts.Node): ts.EntityName | ts.StringLiteral | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName;
  if (ts.isTypeQueryNode(node)) return node.exprName;
  return ts.isExportSpecifier(node) ? node.propertyName : undefined;
}

function mayResolveToNullish(signature: ts.SignatureDeclaration, result: ts.TypeNode): boolean {
  return someNode(result, (node) => {
    // A generic alias may be a conditional type.
    if (ts.isTypeReferenceNode(node)) return !!signature.typeParameters && !!node.typeArguments;
    const isNull = ts.isLiteralTypeNode(node) && node.literal.kind === ts.SyntaxKind.NullKeyword;
    const isNullish = isNull || node.kind === ts.SyntaxKind.UndefinedKeyword;
    return ts.isConditionalTypeNode(node) || (isNullish && !ts.isUnionTypeNode(node.parent));
  });
}
