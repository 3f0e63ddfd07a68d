import ts from "typescript";
import { getOrCreate } from "../../program/memoize.js";
import type { Edit } from "../writing/type-text.js";
import { affectedBy } from "./affected.js";
import { usersOptionsFor } from "./edited-program.js";
import { type Part, partAt, partsWithin } from "./parts.js";

/** What is compiled again: a statement or member, or a whole file where the compiler has no other way to find an error. */
export type Region = Part | ts.SourceFile;

export interface Reach {
  readonly parts: readonly Part[];
  readonly regions: readonly Region[];
}

/** What some edits can affect, and what has to be compiled for that. `changed` is the node whose type they change. */
export function reachOf(program: ts.Program, changed: ts.Node, edits: readonly Edit[]): Reach | undefined {
  const affected = affectedBy(program, changed);
  if (!affected) return undefined;
  const options = usersOptionsFor(program);
  const editedFile = changed.getSourceFile();
  const edited = edits.flatMap(({ start, end }) =>
    start < changed.pos || end > changed.end ? partsWithin(editedFile, { pos: start, end: end + 1 }) : [],
  );
  const code = [...affected.code, ...edited];
  const regions = code.map((node): Region => {
    const [file, part] = [node.getSourceFile(), partAt(node)];
    // Only the check of a whole file finds what is unused, be it an import or a `@ts-expect-error`.
    if (file.text.slice(part.pos, part.end).includes("@ts-expect-error")) return file;
    if (file !== editedFile) return emitsDeclarations(options) && affected.retyped.has(part) ? file : node;
    return options.noUnusedLocals || options.noUnusedParameters || emitsDeclarations(options) ? file : part;
  });
  return { parts: code.map(partAt), regions };
}

export function emitsDeclarations({ declaration, composite }: ts.CompilerOptions): boolean {
  return declaration === true || composite === true;
}

/** The regions of each file, in the order that `tsc` checks them, without those that another one holds. */
export function regionsByFile(program: ts.Program, regions: readonly Region[]): Map<ts.SourceFile, Region[]> {
  const all = new Set<ts.Node>(regions);
  const byFile = new Map<ts.SourceFile, Region[]>();
  for (const region of new Set(regions))
    if (!ts.findAncestor(region.parent, (outer) => all.has(outer)))
      getOrCreate(byFile, region.getSourceFile(), () => []).push(region);
  return new Map(
    program.getSourceFiles().flatMap((file) => {
      const own = byFile.get(file);
      return own ? [[file, own.sort((left, right) => left.pos - right.pos)] as const] : [];
    }),
  );
}

export function sizeOf(byFile: ReadonlyMap<ts.SourceFile, readonly Region[]>): number {
  return [...byFile.values()].flat().reduce((sum, { pos, end }) => sum + end - pos, 0);
}
