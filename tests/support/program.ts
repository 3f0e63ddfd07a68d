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

const libraryFiles = new Map();

/** An in-memory program, from one source text or from a record of file names and texts. */
export function createProgram(files, options = {}) {
  const named = { "model.d.ts": MODEL, ...(typeof files === "string" ? { "file.ts": files } : files) };
  const texts = new Map(Object.entries(named).map(([name, text]) => [path.posix.join(ROOT, name), text]));
  const compilerOptions = { ...COMPILER_OPTIONS, ...options };
  const disk = ts.createCompilerHost(compilerOptions);
  const host = {
    ...disk,
    getCurrentDirectory: () => ROOT,
    directoryExists: (directory) => [...texts.keys()].some((name) => name.startsWith(directory)),
    fileExists: (name) => texts.has(name),
    readFile: (name) => texts.get(name),
    getSourceFile(name, version) {
      if (texts.has(name)) return ts.createSourceFile(name, texts.get(name), version, true);
      if (!libraryFiles.has(name)) libraryFiles.set(name, disk.getSourceFile(name, version));
      return libraryFiles.get(name);
    },
  };
  const program = ts.createProgram([...texts.keys()], compilerOptions, host);
  program.getTypeChecker();
  return program;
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
