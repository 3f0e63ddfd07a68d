import ts from "typescript";
import type { InternalHost, InternalProgram, InternalSourceFile } from "../../program/internals.js";
import { perProgram } from "../../program/memoize.js";

/** The same program with other text in some files, by name. It shares every other file, already parsed and bound. */
export function programWith(
  original: ts.Program,
  texts: ReadonlyMap<string, string>,
  options = original.getCompilerOptions(),
): ts.Program {
  const program = ts.createProgram({
    rootNames: original.getRootFileNames(),
    projectReferences: original.getProjectReferences(),
    options,
    oldProgram: original,
    host: { ...hostOver(original), getSourceFile: sourceFilesFrom(original, texts) },
  });
  // Making the checker binds the new files.
  program.getTypeChecker();
  return program;
}

function sourceFilesFrom(original: ts.Program, texts: ReadonlyMap<string, string>): ts.CompilerHost["getSourceFile"] {
  return (name, settings) => {
    const known = original.getSourceFile(name) as InternalSourceFile | undefined;
    const text = known ? texts.get(known.fileName) : ts.sys.readFile(name);
    if (text === undefined) return known?.redirectInfo?.unredirected ?? known;
    const format = typeof settings === "object" ? settings : { languageVersion: settings };
    const impliedNodeFormat = known?.impliedNodeFormat ?? format.impliedNodeFormat;
    return ts.createSourceFile(name, text, { ...format, impliedNodeFormat }, true, known?.scriptKind);
  };
}

/** Answers from the original program where it can, since that one may not have come from the disk. */
const hostOver = perProgram((program): InternalHost => {
  const original = program as InternalProgram;
  const options = original.getCompilerOptions();
  const disk = ts.createCompilerHost(options, true);
  const directory = original.getCurrentDirectory();
  const cache = ts.createModuleResolutionCache(directory, (name) => disk.getCanonicalFileName(name), options);
  const references = new Map<string, ts.ParsedCommandLine>();
  const addReference = (reference: ts.ResolvedProjectReference | undefined): void => {
    if (!reference || references.has(reference.sourceFile.fileName)) return;
    references.set(reference.sourceFile.fileName, reference.commandLine);
    reference.references?.forEach(addReference);
  };
  original.getResolvedProjectReferences()?.forEach(addReference);
  const readsReferencedSources =
    references.size > 0 &&
    original.getSourceFiles().some(({ fileName }) => original.isSourceOfProjectReferenceRedirect(fileName));

  const host: InternalHost = {
    ...disk,
    getCurrentDirectory: () => directory,
    fileExists: (name) => !!original.getSourceFile(name) || disk.fileExists(name),
    getModuleResolutionCache: () => cache,
    useSourceOfProjectReferenceRedirect: () => readsReferencedSources,
    getParsedCommandLine(name) {
      const reference = references.get(name);
      return reference?.options.configFile ? reference : parseConfig(name, ts.sys);
    },
    resolveModuleNameLiterals: (literals, fileName, reference, ownOptions, file) =>
      literals.map((literal) => {
        const mode = ts.getModeForUsageLocation(file, literal, reference?.commandLine.options ?? ownOptions);
        return (
          original.getResolvedModule(file, literal.text, mode) ??
          ts.resolveModuleName(literal.text, fileName, ownOptions, host, cache, reference, mode)
        );
      }),
  };
  return host;
});

/** The options that `tsc` would use. The parser turns some checks on, for the sake of other rules. */
export const usersOptionsFor = perProgram((program): ts.CompilerOptions => {
  const options = program.getCompilerOptions();
  const { configFilePath } = options;
  const written =
    typeof configFilePath === "string" && parseConfig(configFilePath, { ...ts.sys, readDirectory: () => [] })?.options;
  if (!written) return options;
  const { noUnusedLocals, noUnusedParameters, checkJs } = written;
  return { ...options, noUnusedLocals, noUnusedParameters, checkJs };
});

function parseConfig(fileName: string, system: ts.System): ts.ParsedCommandLine | undefined {
  return ts.getParsedCommandLineOfConfigFile(fileName, undefined, {
    ...system,
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  });
}
