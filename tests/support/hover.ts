import ts from "typescript";
import { createProgram, ROOT } from "./program.js";

const registry = ts.createDocumentRegistry();

/** What an editor knows of an in-memory project. */
export function languageServiceFor(files, compilerOptions) {
  const program = createProgram(files, compilerOptions);
  const readFile = (name) => program.getSourceFile(name)?.text;
  const host = {
    readFile,
    fileExists: (name) => readFile(name) !== undefined,
    getCurrentDirectory: () => ROOT,
    getCompilationSettings: () => program.getCompilerOptions(),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [...program.getRootFileNames()],
    getScriptVersion: (name) => readFile(name) ?? "",
    getScriptSnapshot: (name) =>
      readFile(name) === undefined ? undefined : ts.ScriptSnapshot.fromString(readFile(name)),
  };
  return ts.createLanguageService(host, registry);
}

/** The `// hover: Text` comments whose text does not show over the first callee on their line. */
export function lostHovers(files, compilerOptions) {
  const markers = Object.entries(files).flatMap(([file, text]) =>
    [...text.matchAll(/^(.*?)\w\(.*\/\/ hover: (.+?)\r?$/gm)].map(({ 0: line, 1: lead, 2: wanted, index }) => ({
      file,
      line,
      wanted,
      position: index + lead.length,
    })),
  );
  if (markers.length === 0) return [];
  const service = languageServiceFor(files, compilerOptions);
  return markers.flatMap(({ file, line, wanted, position }) => {
    const shown = ts.displayPartsToString(service.getQuickInfoAtPosition(`${ROOT}/${file}`, position)?.documentation);
    return shown.includes(wanted) ? [] : `${line} shows "${shown}"`;
  });
}
