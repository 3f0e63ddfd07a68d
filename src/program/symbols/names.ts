import ts from "typescript";
import { getOrCreate, memoize, perProgram } from "../memoize.js";
import { indexOf, type Name, nodesOfKind, startingWithin } from "../syntax/file-index.js";
import { callOf, isAccess, propertyNameText } from "../syntax/nodes.js";
import { isWritten } from "../syntax/reads-and-writes.js";

export function namesWithin(scope: ts.Node, text: string): readonly Name[] {
  return startingWithin(indexOf(scope.getSourceFile()).names.get(text) ?? [], scope);
}

/** The places in some code that read a property with one of these names. */
export function propertyReadsWithin(code: ts.Node, texts: Iterable<string>): ts.PropertyAccessExpression[] {
  return [...texts]
    .flatMap((text) => namesWithin(code, text))
    .flatMap((name) => (ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : []))
    .filter((read) => !isWritten(read));
}

export const ownFilesOf = perProgram((program) =>
  program.getSourceFiles().filter((file) => !isLibraryFile(program, file)),
);

/** Merging the files' names costs as much as looking for about this many, which a lint of one file seldom does. */
const LOOKUPS_BEFORE_MERGING = 100;

const lookups = perProgram(() => ({ count: 0 }));

const namesByOwnFile = perProgram((program) => ownFilesOf(program).map((file) => indexOf(file).names));

const mergedNames = perProgram((program) => {
  const merged = new Map<string, (readonly Name[])[]>();
  for (const names of namesByOwnFile(program))
    names.forEach((own, text) => getOrCreate(merged, text, () => []).push(own));
  return merged;
});

/** Every use of a name in the user's own files. */
export const namesInProgram = memoize((program, text: string): readonly Name[] => {
  const lists =
    ++lookups(program).count > LOOKUPS_BEFORE_MERGING
      ? (mergedNames(program).get(text) ?? [])
      : namesByOwnFile(program)
          .map((names) => names.get(text))
          .filter((own) => own !== undefined);
  return ([] as Name[]).concat(...lists);
});

/** Gathers the names of the fields and accessors that pass a test of their syntax. */
export function namesOfMembers(test: (member: ts.Node) => boolean): (program: ts.Program) => ReadonlySet<string> {
  const { PropertyDeclaration, GetAccessor, SetAccessor } = ts.SyntaxKind;
  const byFile = new WeakMap<ts.SourceFile, readonly string[]>();
  const namesIn = (file: ts.SourceFile): string[] =>
    (nodesOfKind(file, PropertyDeclaration, GetAccessor, SetAccessor) as ts.PropertyDeclaration[])
      .filter(test)
      .flatMap(({ name }) => propertyNameText(name) ?? []);
  return perProgram(
    (program) => new Set(ownFilesOf(program).flatMap((file) => getOrCreate(byFile, file, () => namesIn(file)))),
  );
}

export function isLibraryFile(program: ts.Program, file: ts.SourceFile): boolean {
  return (
    file.isDeclarationFile && (file.fileName.includes("/node_modules/") || program.isSourceFileDefaultLibrary(file))
  );
}

/** The calls of any function or method with this name. */
export const callsNamed = memoize((program, text: string): readonly ts.CallExpression[] =>
  namesInProgram(program, text).flatMap(
    (name) => callOf(isAccess(name.parent) && name.parent.expression !== name ? name.parent : name) ?? [],
  ),
);
