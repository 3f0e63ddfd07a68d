import ts from "typescript";
import { holderOf, implementationNamedBy, implementationOfSymbol } from "./callees.js";
import { getOrCreate, memoize, perProgram } from "./memoize.js";
import { callsNamed, isLibraryFile, type Name, namesInProgram } from "./names.js";
import { symbolAt } from "./references.js";
import { hasModifier, type Implementation, isAccess, outermostWrapper, propertyNameText } from "./syntax.js";

/** The names that code may know a function by: its own, and those of imports and constants that stand for it. */
export const namesOf = memoize((program, fn: Implementation): ReadonlySet<string> => {
  const holder = holderOf(fn);
  const own = holder && !ts.isExportAssignment(holder) && holder.name ? propertyNameText(holder.name) : undefined;
  const texts = new Set(own === undefined ? [] : [own]);
  if (holder && (ts.isExportAssignment(holder) || hasModifier(holder, ts.SyntaxKind.DefaultKeyword)))
    texts.add("default");
  for (const text of texts) {
    if (text === "default") for (const name of defaultImportsOf(program, fn)) texts.add(name);
    for (const alias of aliasesOf(program, text)) texts.add(alias);
  }
  return texts;
});

const aliasesOf = memoize(
  (program, text: string): ReadonlySet<string> =>
    new Set(
      namesInProgram(program, text)
        .map(aliasMadeOf)
        .filter((alias) => alias !== undefined),
    ),
);

function aliasMadeOf(name: Name): string | undefined {
  const value = outermostWrapper(isAccess(name.parent) && name.parent.expression !== name ? name.parent : name);
  const { parent } = value;
  if (ts.isExportAssignment(parent)) return "default";
  if (ts.isImportOrExportSpecifier(parent)) return parent.name.text;
  const isCopy =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isBindingElement(parent);
  return isCopy ? propertyNameText(parent.name) : undefined;
}

const defaultImportsIn = perProgram((program) =>
  program
    .getSourceFiles()
    .flatMap((file) => (file.isDeclarationFile ? [] : file.statements.filter(ts.isImportDeclaration)))
    .flatMap(({ importClause }) => importClause?.name ?? []),
);

function defaultImportsOf(program: ts.Program, fn: Implementation): string[] {
  return defaultImportsIn(program)
    .filter((name) => implementationOfSymbol(program, symbolAt(program, name), new Set()) === fn)
    .map(({ text }) => text);
}

/** The calls of a function. Resolving one is dear, so `isWanted` goes by syntax and comes first. */
export function callsOf(
  program: ts.Program,
  fn: Implementation,
  isWanted: (call: ts.CallExpression) => boolean,
): ts.CallExpression[] {
  return [...namesOf(program, fn)]
    .flatMap((text) => callsNamed(program, text))
    .filter(
      (call) =>
        isWanted(call) && mayUse(program, call.getSourceFile(), fn) && implementationNamedBy(program, call) === fn,
    );
}

/** Whether a file can come by a declaration, through any number of imports. */
export function mayUse(program: ts.Program, file: ts.SourceFile, declaration: ts.Node): boolean {
  const home = declaration.getSourceFile();
  if (file === home || !ts.isExternalModule(home)) return true;
  return getOrCreate(importersOf(program, home), file, () => {
    const imported = new Set([file]);
    for (const each of imported) {
      if (each === home || loadsAtRunTime(program, each)) return true;
      for (const next of importsOf(program, each)) imported.add(next);
    }
    return false;
  });
}

const loadsAtRunTime = memoize((_, file: ts.SourceFile): boolean => /\b(?:import|require)\(/.test(file.text));

const importersOf = memoize<ts.SourceFile, Map<ts.SourceFile, boolean>>(() => new Map());

const importsOf = memoize((program, file: ts.SourceFile): readonly ts.SourceFile[] =>
  file.statements
    .flatMap((statement) =>
      ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? (statement.moduleSpecifier ?? []) : [],
    )
    .flatMap((specifier) => symbolAt(program, specifier)?.declarations?.filter(ts.isSourceFile) ?? [])
    .filter((imported) => !isLibraryFile(program, imported)),
);
