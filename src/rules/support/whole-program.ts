import type ts from "typescript";
import { canBeRecompiled } from "../../program/internals.js";
import { getOrCreate } from "../../program/memoize.js";
import { programWith } from "../../signatures/compiling/edited-program.js";

/** A whole program, and the file in it that is under lint. */
export interface View {
  readonly program: ts.Program;
  readonly source: ts.SourceFile;
}

/** A program from the parser, with the text that ESLint has had for its files since. */
class Revisions {
  private readonly texts = new Map<string, string>();
  private revised: ts.Program | undefined;

  constructor(private readonly parsed: ts.Program) {}

  set(fileName: string, text: string): void {
    const original = this.parsed.getSourceFile(fileName)?.text;
    if (text === (this.texts.get(fileName) ?? original)) return;
    if (text === original) this.texts.delete(fileName);
    else this.texts.set(fileName, text);
    this.revised = undefined;
  }

  get program(): ts.Program {
    return this.texts.size === 0 ? this.parsed : (this.revised ??= programWith(this.parsed, this.texts));
  }
}

const revisionsByProgram = new WeakMap<ts.Program, Revisions>();

/** By ESLint's name for a file: the programs that it was linted in, and their name for it, which a symlink can change. */
const homes = new Map<string, { program: WeakRef<ts.Program>; fileName: string }[]>();

/**
 * The parser's program, brought up to date. With `parserOptions.programs`, and in what it takes for a single run,
 * typescript-eslint builds a program once. That one lacks the text from `--stdin` and the fixes of this run, to this file
 * and to earlier ones. With `project`, later passes even get a program of one file, with none of the user's options.
 */
export function viewOfWholeProgram(lintedName: string, text: string, parsed: View): View | undefined {
  if (!canBeRecompiled(parsed.program)) return parsed.source.text === text ? parsed : undefined;

  const isWhole = !isOfOneFile(parsed.program);
  const known = (homes.get(lintedName) ?? []).filter(({ program }) => {
    const home = program.deref();
    return home && home !== parsed.program;
  });
  if (isWhole) known.push({ program: new WeakRef(parsed.program), fileName: parsed.source.fileName });
  homes.set(lintedName, known);

  // A single run goes back to its first program for the next file, so each of them learns of the text.
  let latest: { revisions: Revisions; fileName: string } | undefined;
  for (const { program: home, fileName } of known) {
    const program = home.deref();
    if (!program) continue;
    latest = { revisions: getOrCreate(revisionsByProgram, program, () => new Revisions(program)), fileName };
    latest.revisions.set(fileName, text);
  }
  const program = latest?.revisions.program;
  const source = latest && program?.getSourceFile(latest.fileName);
  return program && source && { program, source };
}

function isOfOneFile(program: ts.Program): boolean {
  const { noResolve, configFilePath } = program.getCompilerOptions();
  return noResolve === true && !configFilePath && program.getSourceFiles().length === 1;
}
