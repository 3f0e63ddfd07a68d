import path from "node:path";
import ts from "typescript";

export const ROOT = "/project";

const COMPILER_OPTIONS = {
  strict: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2022.d.ts", "lib.esnext.disposable.d.ts"],
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
  types: [],
  moduleDetection: ts.ModuleDetectionKind.Force,
  skipLibCheck: true,
};

/** Globals that every test program can use. */
const MODEL = `
interface Moment { at: number }
interface Difference { changed: boolean }
declare function compare(a: Moment, b: Moment): Difference;
declare function lookUp(a: Moment): Difference | undefined;
declare function use(difference: Difference): void;
declare function touch(value: unknown): void;
declare function fail(): never;
declare function assert(condition: unknown): asserts condition;
declare const now: Moment, then: Moment, maybe: Moment | undefined, coin: boolean, anything: any, moments: Moment[];
`;

const libraries = new Map();

/**
 * The library files that some options select, parsed once. All their declarations go into one of them, since each
 * program would otherwise resolve some sixty files, and each checker merge their interfaces again.
 */
function libraryFor({ target, lib }) {
  const key = JSON.stringify([target, lib]);
  if (libraries.has(key)) return libraries.get(key);
  const disk = ts.createCompilerHost({ target });
  const getSourceFile = (name, version) => disk.getSourceFile(name, version) ?? ts.createSourceFile(name, "", version);
  const program = ts.createProgram(["/empty.ts"], { target, lib, types: [] }, { ...disk, getSourceFile });
  let files = program.getSourceFiles().filter((file) => program.isSourceFileDefaultLibrary(file));
  // The newest libraries have modules among them, which cannot be joined.
  if (!files.some(ts.isExternalModule)) {
    const joined = files.map(({ text }) => text.replace(/^\/\/\/ <reference lib=.*/gm, "")).join("\n");
    const first = lib?.[0] ?? ts.getDefaultLibFileName({ target });
    files = files.map(({ fileName }) =>
      ts.createSourceFile(fileName, path.basename(fileName) === first ? joined : "", ts.ScriptTarget.Latest, true),
    );
  }
  libraries.set(key, new Map(files.map((file) => [file.fileName, file])));
  return libraries.get(key);
}

/** An in-memory program, from one source text or from a record of file names and texts. */
export function createProgram(files, options = {}) {
  const named = { "model.d.ts": MODEL, ...(typeof files === "string" ? { "file.ts": files } : files) };
  const texts = new Map(Object.entries(named).map(([name, text]) => [path.posix.join(ROOT, name), text]));
  const compilerOptions = { ...COMPILER_OPTIONS, ...options };
  const library = libraryFor(compilerOptions);
  const host = {
    ...ts.createCompilerHost(compilerOptions),
    getCurrentDirectory: () => ROOT,
    directoryExists: (directory) => [...texts.keys()].some((name) => name.startsWith(directory)),
    fileExists: (name) => texts.has(name),
    readFile: (name) => texts.get(name),
    getSourceFile: (name, version) =>
      texts.has(name) ? ts.createSourceFile(name, texts.get(name), version, true) : library.get(name),
  };
  const program = ts.createProgram([...texts.keys()], compilerOptions, host);
  program.getTypeChecker();
  return program;
}

const recentPrograms = new Map();

/**
 * The same, for a test that lints and compiles one text several times. The compiler's work is shared. The plugin's
 * analysis is not, as that is cached on the program, of which each caller gets a copy.
 */
export function sharedProgram(files, options) {
  const key = JSON.stringify([
    typeof files === "string" ? { "file.ts": files } : files,
    { ...COMPILER_OPTIONS, ...options },
  ]);
  if (!recentPrograms.has(key)) recentPrograms.set(key, createProgram(files, options));
  if (recentPrograms.size > 8) recentPrograms.delete(recentPrograms.keys().next().value);
  return { ...recentPrograms.get(key) };
}

export function compileErrors(program) {
  const own = program.getSourceFiles().filter((file) => file.fileName.startsWith(ROOT));
  return own
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file))
    .map(({ file, start, messageText }) => {
      const line = file?.text.split("\n")[file.getLineAndCharacterOfPosition(start).line].trim();
      return `${line}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
    });
}
