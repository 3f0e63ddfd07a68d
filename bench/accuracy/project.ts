import path from "node:path";
import ts from "typescript";

export interface Project {
  readonly folder: string;
  readonly program: ts.Program;
  /** By path from the folder, with forward slashes. */
  readonly files: ReadonlyMap<string, ts.SourceFile>;
}

export function loadProject(folder: string): Project {
  const { config } = ts.readConfigFile(path.join(folder, "tsconfig.json"), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const program = ts.createProgram(fileNames, options, ts.createCompilerHost(options, true));
  const files = new Map<string, ts.SourceFile>();
  for (const name of fileNames) {
    const file = program.getSourceFile(name);
    if (file) files.set(path.relative(folder, name).replaceAll(path.sep, "/"), file);
  }
  return { folder, program, files };
}

export function lineAt(file: ts.SourceFile, position: number): number {
  return file.getLineAndCharacterOfPosition(position).line + 1;
}
