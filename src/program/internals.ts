// The members of the compiler that its published types leave out. Each is there from TypeScript 5.4 to 6.0.
import type ts from "typescript";

export interface InternalProgram extends ts.Program {
  /** The third parameter serves an editor's visible region. Before TypeScript 5.6 it is ignored, and all is checked. */
  getSemanticDiagnostics(file?: ts.SourceFile, token?: ts.CancellationToken, nodes?: ts.Node[]): ts.Diagnostic[];
  getResolvedModule(
    file: ts.SourceFile,
    name: string,
    mode: ts.ResolutionMode,
  ): ts.ResolvedModuleWithFailedLookupLocations | undefined;
  isSourceOfProjectReferenceRedirect(fileName: string): boolean;
}

export interface InternalHost extends ts.CompilerHost {
  /** Makes an import of a referenced project lead to its sources, as it does in the project service. */
  useSourceOfProjectReferenceRedirect(): boolean;
}

/** typescript-eslint's TypeScript 7 backend may lack the optional members. */
export interface InternalSourceFile extends ts.SourceFile {
  readonly scriptKind: ts.ScriptKind;
  /** Every module specifier, also those of `import()`, `require()` and JSDoc. */
  readonly imports?: readonly ts.StringLiteralLike[];
  /** The text of every name in the file. */
  readonly identifiers?: ReadonlyMap<string, string>;
  /** Set on the second copy of a package, which borrows the nodes of the first. */
  readonly redirectInfo?: { readonly unredirected: ts.SourceFile };
}

/** typescript-eslint's TypeScript 7 backend imitates a program, and has no source files that another could reuse. */
export function canBeRecompiled(program: ts.Program): boolean {
  return "getResolvedModule" in program;
}

export function hasName(file: ts.SourceFile, text: string): boolean {
  return (file as InternalSourceFile).identifiers?.has(text) ?? file.text.includes(text);
}

export function specifiersIn(file: ts.SourceFile): readonly ts.StringLiteralLike[] | undefined {
  // The compiler adds imports of its own, such as the JSX runtime's, which are nowhere in the text.
  return (file as InternalSourceFile).imports?.filter(({ pos }) => pos >= 0);
}
