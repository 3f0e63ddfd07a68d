import createDebug from "debug";
import ts from "typescript";
import type { InternalProgram } from "../../program/internals.js";
import { getOrCreate } from "../../program/memoize.js";
import { filesSeenBy } from "../../program/symbols/imports.js";
import { ownFilesOf } from "../../program/symbols/names.js";
import type { Edit } from "../writing/type-text.js";
import { programWith, usersOptionsFor } from "./edited-program.js";
import { EditedText } from "./edited-text.js";
import { partsWithin } from "./parts.js";
import { emitsDeclarations, type Region, regionsByFile, sizeOf } from "./regions.js";
import { haveSameJavaScript } from "./same-javascript.js";

const log = createDebug("optional-outputs:compiling");

/** An error in edited code, at its place in the code as it stands. */
export interface CompileError {
  readonly file: ts.SourceFile;
  readonly start: number;
  readonly end: number;
  readonly code: number;
  readonly message: string;
}

export interface TrialResult {
  readonly changesJavaScript: boolean;
  readonly newErrors: readonly CompileError[];
}

/** The results for each file, while it is unchanged, with the other files that each of them rests on. */
const results = new WeakMap<ts.SourceFile, Map<string, { restsOn: readonly ts.SourceFile[]; result: TrialResult }>>();

/** Makes some edits to a file, and compiles some regions of the result. */
export function trial(
  program: ts.Program,
  file: ts.SourceFile,
  edits: readonly Edit[],
  regions: readonly Region[],
): TrialResult {
  const byFile = regionsByFile(program, regions);
  const restsOn = filesNeededBy(program, [file, ...byFile.keys()]);
  const ranges = [...byFile].map(([{ fileName }, own]) => [fileName, own.map(({ pos, end }) => [pos, end])]);
  const key = JSON.stringify([edits, ranges, usersOptionsFor(program)]);
  const known = getOrCreate(results, file, () => new Map());
  const last = known.get(key);
  if (last?.restsOn.length === restsOn.length && last.restsOn.every((each, index) => each === restsOn[index]))
    return last.result;

  if (log.enabled) log("%s: compiling %d characters in %d files", file.fileName, sizeOf(byFile), byFile.size);
  const result = compile(program, file, new EditedText(file.text, edits), byFile);
  log("%s: %d new errors", file.fileName, result.newErrors.length);
  // A result that rests on files which are gone would keep them in memory.
  for (const [other, { restsOn: files }] of known)
    if (files.some((each) => program.getSourceFile(each.fileName) !== each)) known.delete(other);
  known.set(key, { restsOn, result });
  return result;
}

function compile(
  program: ts.Program,
  file: ts.SourceFile,
  edited: EditedText,
  byFile: ReadonlyMap<ts.SourceFile, readonly Region[]>,
): TrialResult {
  const options = usersOptionsFor(program);
  const fixed = programWith(program, new Map([[file.fileName, edited.text]]), options);
  const fixedFile = fixed.getSourceFile(file.fileName);
  if (!fixedFile || !haveSameJavaScript(file, fixedFile, options)) return { changesJavaScript: true, newErrors: [] };

  const after = [...byFile].flatMap(([each, regions]) => {
    if (each !== file) return errorsIn(fixed, each, regions);
    const moved = regions.flatMap((region): Region[] =>
      ts.isSourceFile(region) ? [fixedFile] : partsWithin(fixedFile, edited.rangeOf(region)),
    );
    return errorsIn(fixed, fixedFile, moved).map((error) => {
      return {
        ...error,
        file,
        start: edited.originalPosition(error.start),
        end: edited.originalPosition(error.end - 1) + 1,
      };
    });
  });
  if (after.length === 0) return { changesJavaScript: false, newErrors: [] };

  // Not the parser's own checker: which errors that one has found depends on what other rules have asked it.
  const unfixed = programWith(program, new Map(), options);
  const before = [...byFile].flatMap(([each, regions]) => {
    const failing = regions.filter((region) =>
      after.some((error) => error.file === each && holds(region, error.start)),
    );
    return failing.length > 0 ? errorsIn(unfixed, each, failing) : [];
  });
  return { changesJavaScript: false, newErrors: withoutOldErrors(after, before) };
}

function errorsIn(program: ts.Program, file: ts.SourceFile, regions: readonly Region[]): CompileError[] {
  const isWhole = regions.includes(file);
  const diagnostics = [
    ...program.getSyntacticDiagnostics(file),
    ...(program as InternalProgram).getSemanticDiagnostics(file, undefined, isWhole ? undefined : [...regions]),
    ...(isWhole && emitsDeclarations(program.getCompilerOptions()) ? program.getDeclarationDiagnostics(file) : []),
  ];
  return diagnostics.flatMap(({ file: where, category, start = 0, length = 0, code, messageText }) => {
    // On its way the checker comes across errors elsewhere, but not across all of them.
    if (where !== file || category !== ts.DiagnosticCategory.Error || !regions.some((region) => holds(region, start)))
      return [];
    const message = typeof messageText === "string" ? messageText : messageText.messageText;
    return { file, start, end: start + length, code, message };
  });
}

function holds({ pos, end }: Region, position: number): boolean {
  return pos <= position && position <= end;
}

/** An old error may be worded in terms of the new types, or move along its line to another argument. */
function withoutOldErrors(after: readonly CompileError[], before: readonly CompileError[]): CompileError[] {
  const unmatched = new Set(before);
  const lineOf = ({ file, start }: CompileError): number => file.getLineAndCharacterOfPosition(start).line;
  const likenesses = [
    (old: CompileError, error: CompileError) => old.start === error.start && old.code === error.code,
    (old: CompileError, error: CompileError) => old.start === error.start,
    (old: CompileError, error: CompileError) =>
      lineOf(old) === lineOf(error) && (old.message === error.message || error.code === NO_OVERLOAD_MATCHES),
  ];
  return likenesses.reduce(
    (errors, isSame) =>
      errors.filter((error) => {
        const old = [...unmatched].find((each) => each.file === error.file && isSame(each, error));
        return !old || !unmatched.delete(old);
      }),
    [...after],
  );
}

const NO_OVERLOAD_MATCHES = 2769;

/** The files that the types in some files can come from: what they import at any depth, libraries, and globals. */
function filesNeededBy(program: ts.Program, files: readonly ts.SourceFile[]): ts.SourceFile[] {
  const ownFiles = new Set(ownFilesOf(program));
  const needed = new Set(files.flatMap((file) => [...filesSeenBy(program, file)]));
  return program.getSourceFiles().filter((file) => needed.has(file) || !ownFiles.has(file));
}
