import ts from "typescript";
import { getOrCreate } from "../../program/memoize.js";
import type { Edit } from "../writing/type-text.js";
import { affectedBy } from "./affected.js";
import { usersOptionsFor } from "./edited-program.js";
import { type Part, partsWithin, statementOf } from "./parts.js";

/** What is compiled again: a part, or a whole file where the compiler has no other way to find an error. */
export type Region = Part | ts.SourceFile;

/** The parts that some edits can affect. `changed` is the node whose type they change. */
export function partsAffectedBy(program: ts.Program, changed: ts.Node, edits: readonly Edit[]): ReadonlySet<Part> {
  const file = changed.getSourceFile();
  const edited = edits.flatMap(({ start, end }) =>
    start < changed.pos || end > changed.end ? partsWithin(file, { pos: start, end: end + 1 }) : [],
  );
  const { parts } = affectedBy(program, changed);
  return edited.length > 0 ? new Set([...parts, ...edited]) : parts;
}

export function regionsFor(program: ts.Program, changed: ts.Node, parts: Iterable<Part>): Region[] {
  const options = usersOptionsFor(program);
  const { retyped } = affectedBy(program, changed);
  const isEdited = (file: ts.SourceFile): boolean => file === changed.getSourceFile();
  return [...parts].map((part) => {
    const file = part.getSourceFile();
    // Only the check of a whole file finds what is unused, be it an import or a `@ts-expect-error`.
    const mayLeaveUnused =
      (isEdited(file) && (options.noUnusedLocals === true || options.noUnusedParameters === true)) ||
      file.text.slice(part.pos, part.end).includes("@ts-expect-error");
    return mayLeaveUnused || (emitsDeclarations(options) && (isEdited(file) || retyped.has(part))) ? file : part;
  });
}

export function emitsDeclarations({ declaration, composite }: ts.CompilerOptions): boolean {
  return declaration === true || composite === true;
}

/** The regions of each file, in the order that `tsc` checks them, without those that another one holds. */
export function regionsByFile(program: ts.Program, regions: Iterable<Region>): Map<ts.SourceFile, Region[]> {
  const all = new Set(regions);
  const byFile = new Map<ts.SourceFile, Region[]>();
  for (const region of all) {
    const file = region.getSourceFile();
    const isHeld =
      !ts.isSourceFile(region) && (all.has(file) || (ts.isClassElement(region) && all.has(statementOf(region))));
    if (!isHeld) getOrCreate(byFile, file, () => []).push(region);
  }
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
