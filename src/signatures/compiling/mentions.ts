import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { specifiersIn } from "../../program/internals.js";
import { getOrCreate, memoize, perProgram } from "../../program/memoize.js";
import { mergesWithOtherFiles } from "../../program/symbols/imports.js";
import { namesWithin, ownFilesOf } from "../../program/symbols/names.js";
import { isAccess, isAssignment, isJavaScript } from "../../program/syntax/nodes.js";
import { partAt, statementOf } from "./parts.js";

/**
 * The nodes through which other code can come by the type of what a top-level statement declares. Names are matched by
 * their text, so a local that shadows one only costs a needless check.
 */
export const mentionsOf = memoize((program, statement: ts.Statement): readonly ts.Node[] => {
  const file = statement.getSourceFile();
  const names = namesDeclaredBy(statement);
  const files = ownFilesOf(program);
  // `declare global { interface Window { … } }` reaches code that names none of it.
  if (mergesWithOtherFiles(statement)) return files.flatMap(({ statements }) => statements);
  const imported = (importsByDeclaration(program).get(statement) ?? []).flatMap(mentionsThrough);
  const local = ts.isExternalModule(file)
    ? names.flatMap((name) => variablesNamed(file, name))
    : names.flatMap((name) => files.flatMap((each) => namesWithin(each, name)));
  // A class reaches its own members as `this`, and in JavaScript a comment can name a type.
  const own = isJavaScript(file) ? file.statements : ts.isClassDeclaration(statement) ? [statement] : [];
  return [...local, ...own, ...imported];
});

export function variablesNamed(file: ts.SourceFile, text: string): ts.Node[] {
  return namesWithin(file, text).filter((name) => !ts.isStringLiteral(name) && !isNameOfMember(name));
}

function isNameOfMember(name: ts.Node): boolean {
  const { parent } = name;
  if (ts.isQualifiedName(parent)) return parent.right === name;
  const hasMemberName =
    ts.isPropertyAccessExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent);
  return hasMemberName && parent.name === name;
}

function namesDeclaredBy(statement: ts.Statement): string[] {
  const names: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) {
      if (ts.isIdentifier(node.name)) names.push(node.name.text);
      else node.name.elements.forEach(visit);
    } else if (ts.isDeclarationStatement(node)) {
      if (node.name) names.push(node.name.text);
    } else if (!ts.isExpression(node)) ts.forEachChild(node, visit);
  };
  visit(statement);
  // `f.cached = g()` adds a property to the function `f`.
  if (ts.isExpressionStatement(statement) && isAssignment(statement.expression)) {
    let owner: ts.Expression = statement.expression.left;
    while (isAccess(owner)) owner = owner.expression;
    if (ts.isIdentifier(owner) && owner !== statement.expression.left) names.push(owner.text);
  }
  return names;
}

/** How a file comes by a declaration of another. */
interface Import {
  /** The local name, or the specifier of an `import()` or `require()`, which has none. */
  readonly node: ts.Node;
  /** The name of the declaration within a module that is imported whole. */
  readonly member?: string;
}

function mentionsThrough({ node, member }: Import): readonly ts.Node[] {
  const file = node.getSourceFile();
  if (isJavaScript(file)) return file.statements;
  if (!ts.isIdentifier(node)) return [node];
  return variablesNamed(file, node.text).filter(({ parent }) => {
    const read = ts.isPropertyAccessExpression(parent) ? parent.name : ts.isQualifiedName(parent) && parent.right;
    return member === undefined || !read || read.text === member;
  });
}

/** The checker follows each import past any re-exports, so a barrel file needs no handling here. */
const importsByDeclaration = perProgram((program) => {
  const checker = program.getTypeChecker();
  const imports = new Map<ts.Statement, Import[]>();
  const ownFiles = new Set(ownFilesOf(program));
  const add = (alias: ts.Symbol | undefined, found: Import, modules = new Set<ts.Symbol>()): void => {
    const symbol =
      alias && tsutils.isSymbolFlagSet(alias, ts.SymbolFlags.Alias) ? checker.getAliasedSymbol(alias) : alias;
    if (!symbol || modules.has(symbol)) return;
    for (const declaration of symbol.declarations ?? []) {
      if (!ownFiles.has(declaration.getSourceFile())) continue;
      if (!ts.isSourceFile(declaration)) {
        getOrCreate(imports, statementOf(partAt(declaration)), () => []).push(found);
        continue;
      }
      modules.add(symbol);
      const assigned = symbol.exports?.get(ts.InternalSymbolName.ExportEquals);
      add(assigned, found, modules);
      for (const exported of checker.getExportsOfModule(symbol))
        add(exported, { node: found.node, member: found.member ?? exported.name }, modules);
      modules.delete(symbol);
    }
  };
  for (const file of ownFiles) {
    for (const node of specifiersIn(file)?.flatMap(namesBoundBy) ?? [])
      add(checker.getSymbolAtLocation(node), { node });
  }
  return imports;
});

function namesBoundBy(specifier: ts.StringLiteralLike): ts.Node[] {
  const { parent } = specifier;
  if (ts.isExportDeclaration(parent)) return [];
  if (ts.isExternalModuleReference(parent)) return [parent.parent.name];
  if (!ts.isImportDeclaration(parent)) return [specifier];
  const { name, namedBindings } = parent.importClause ?? {};
  const named = namedBindings && (ts.isNamedImports(namedBindings) ? namedBindings.elements : [namedBindings]);
  return [...(name ? [name] : []), ...(named ?? []).map((each) => each.name)];
}
