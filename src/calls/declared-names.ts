import ts from "typescript";
import { hasName } from "../program/internals.js";
import { getOrCreate, memoize } from "../program/memoize.js";
import { someNode } from "../program/syntax/nodes.js";
import { isNullishType } from "../program/types/annotations.js";
import { hasConditionalReturn } from "../program/types/signatures.js";

/** Whether anything with this name, in libraries too, has a signature that may resolve to just `undefined` or `null`. */
export const mayBeDeclaredAbsent = memoize((program, name: string): boolean => {
  const names = new Set([name]);
  for (const text of names) {
    const files = program
      .getSourceFiles()
      .filter((file) => hasName(file, text) && !program.isSourceFileDefaultLibrary(file));
    for (const type of files.flatMap((file) => typesByName(file).get(text) ?? [])) {
      if (typeof type === "string") names.add(type);
      else if (mayResolveToNullish(program, type)) return true;
    }
  }
  return false;
});

/** The signatures that a file declares for each name, and the other names whose type it has. */
type TypesByName = ReadonlyMap<string, readonly (ts.SignatureDeclaration | string)[]>;

const typesByFile = new WeakMap<ts.SourceFile, TypesByName>();

function typesByName(file: ts.SourceFile): TypesByName {
  return getOrCreate(typesByFile, file, () => {
    const found = new Map<string, (ts.SignatureDeclaration | string)[]>();
    let owner: string | undefined;
    const visit = (node: ts.Node): void => {
      if (ts.isToken(node) || ts.isExpression(node) || ts.isBlock(node) || ts.isImportDeclaration(node)) return;
      const outer = owner;
      owner = (node as { name?: { text?: string } }).name?.text ?? outer;
      const target = targetOf(node);
      const type = ts.isFunctionLike(node) ? node : target && (ts.isQualifiedName(target) ? target.right : target).text;
      if (type === undefined) ts.forEachChild(node, visit);
      else if (owner !== undefined) getOrCreate(found, owner, () => []).push(type);
      owner = outer;
    };
    ts.forEachChild(file, visit);
    return found;
  });
}

function targetOf(node: ts.Node): ts.EntityName | ts.StringLiteral | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName;
  if (ts.isTypeQueryNode(node)) return node.exprName;
  return ts.isExportSpecifier(node) ? node.propertyName : undefined;
}

function mayResolveToNullish(program: ts.Program, signature: ts.SignatureDeclaration): boolean {
  const isJustNullish = (node: ts.Node): boolean => isNullishType(node) && !ts.isUnionTypeNode(node.parent);
  return !!signature.type && (someNode(signature.type, isJustNullish) || hasConditionalReturn(program, signature));
}
