import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { getOrCreate, memoize, perProgram } from "./memoize.js";
import { isLibraryFile, ownFilesOf } from "./names.js";
import { symbolAt } from "./references.js";

/** Whether a file can come by a declaration, through any number of imports or through a global. */
export function mayUse(program: ts.Program, file: ts.SourceFile, declaration: ts.Node): boolean {
  const home = declaration.getSourceFile();
  if (file === home) return true;
  return getOrCreate(
    usersOf(program, home),
    file,
    () => imports(program, [file], home) || isReachedByGlobals(program, home),
  );
}

const usersOf = memoize<ts.SourceFile, Map<ts.SourceFile, boolean>>(() => new Map());

const isReachedByGlobals = memoize(
  (program, home: ts.SourceFile): boolean => declaresGlobals(home) || imports(program, filesWithGlobals(program), home),
);

export const filesWithGlobals = perProgram((program) => ownFilesOf(program).filter(declaresGlobals));

function imports(program: ts.Program, files: readonly ts.SourceFile[], home: ts.SourceFile): boolean {
  const imported = new Set(files);
  for (const each of imported) {
    if (each === home || importsInline(program, each)) return true;
    for (const next of importsOf(program, each)) imported.add(next);
  }
  return false;
}

const importsInline = memoize((_, file: ts.SourceFile): boolean => /\b(?:import|require)\(/.test(file.text));

const importsOf = memoize((program, file: ts.SourceFile): readonly ts.SourceFile[] =>
  file.statements
    .flatMap((statement) =>
      ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? (statement.moduleSpecifier ?? []) : [],
    )
    .flatMap((specifier) => symbolAt(program, specifier)?.declarations?.filter(ts.isSourceFile) ?? [])
    .filter((imported) => !isLibraryFile(program, imported)),
);

/** Whether code that does not import a file can depend on it. */
function declaresGlobals(file: ts.SourceFile): boolean {
  return !ts.isExternalModule(file) || file.statements.some(mergesWithOtherFiles);
}

export function mergesWithOtherFiles(statement: ts.Statement): boolean {
  const isAmbientModule =
    ts.isModuleDeclaration(statement) &&
    (ts.isStringLiteral(statement.name) || tsutils.isNodeFlagSet(statement, ts.NodeFlags.GlobalAugmentation));
  const canMerge = ts.isModuleDeclaration(statement) || ts.isInterfaceDeclaration(statement);
  return isAmbientModule || (canMerge && !ts.isExternalModule(statement.getSourceFile()));
}
