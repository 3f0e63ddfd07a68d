import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { specifiersIn } from "../internals.js";
import { memoize, perProgram } from "../memoize.js";
import { isLibraryFile, ownFilesOf } from "./names.js";

/** Whether a file can come by a declaration, through any number of imports or through a global. */
export function mayUse(program: ts.Program, file: ts.SourceFile, declaration: ts.Node): boolean {
  const home = declaration.getSourceFile();
  return file === home || filesSeenBy(program, file).has(home);
}

/** The user's files that the types in one of them can come from: what it imports at any depth, and globals. */
export const filesSeenBy = memoize((program, file: ts.SourceFile): ReadonlySet<ts.SourceFile> => {
  const seen = new Set([file, ...filesWithGlobals(program)]);
  for (const each of seen) for (const imported of importsOf(program, each)) seen.add(imported);
  return seen;
});

const filesWithGlobals = perProgram((program) => ownFilesOf(program).filter(declaresGlobals));

const importsOf = memoize(
  (program, file: ts.SourceFile): readonly ts.SourceFile[] =>
    specifiersIn(file)
      ?.flatMap(
        (specifier) =>
          program.getTypeChecker().getSymbolAtLocation(specifier)?.declarations?.filter(ts.isSourceFile) ?? [],
      )
      .filter((imported) => !isLibraryFile(program, imported)) ?? ownFilesOf(program),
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
