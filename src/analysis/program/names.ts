import ts from "typescript";
import { getOrCreate, memoize, perProgram } from "./memoize.js";
import { callOf, findAll, isAccess } from "./syntax.js";

export type Name = ts.Identifier | ts.PrivateIdentifier | ts.StringLiteral;

const namesByFile = new WeakMap<ts.SourceFile, Map<string, Name[]>>();

/** Every name in a file by its text, in source order. It is pure syntax, so it outlives the program. */
function namesInFile(file: ts.SourceFile): ReadonlyMap<string, readonly Name[]> {
  return getOrCreate(namesByFile, file, () => {
    const names = new Map<string, Name[]>();
    for (const name of findAll(file, isName)) {
      const same = names.get(name.text);
      if (same) same.push(name);
      else names.set(name.text, [name]);
    }
    return names;
  });
}

function isName(node: ts.Node): node is Name {
  const { kind } = node;
  return (
    kind === ts.SyntaxKind.Identifier ||
    kind === ts.SyntaxKind.StringLiteral ||
    kind === ts.SyntaxKind.PrivateIdentifier
  );
}

export function namesWithin(scope: ts.Node, text: string): readonly Name[] {
  const names = namesInFile(scope.getSourceFile()).get(text) ?? [];
  return names.slice(firstAtOrAfter(names, scope.pos), firstAtOrAfter(names, scope.end));
}

function firstAtOrAfter(names: readonly Name[], position: number): number {
  let [low, high] = [0, names.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((names[middle]?.pos ?? Infinity) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

const namesByOwnFile = perProgram((program) =>
  program
    .getSourceFiles()
    .filter((file) => !isLibraryFile(program, file))
    .map(namesInFile),
);

/** Every use of a name in the user's own files. */
export const namesInProgram = memoize((program, text: string): readonly Name[] => {
  const found: Name[] = [];
  for (const names of namesByOwnFile(program)) {
    const own = names.get(text);
    if (own) for (const name of own) found.push(name);
  }
  return found;
});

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
