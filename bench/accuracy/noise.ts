import { createPatch } from "diff";
import ts from "typescript";
import { findAll, isFunctionValue, unwrap } from "../../dist/program/syntax/nodes.js";
import { folderOf, type Package } from "../corpus.js";
import { lint, type Report } from "../lint.js";
import { compileErrorsOf } from "./compile.js";
import { changedFilesOf, fixCopy, newCompileErrorsOf } from "./fix.js";
import { loadProject, type Project } from "./project.js";

/** What `recommended` asks of a package's maintainer, and what they get for it. */
export interface Noise {
  readonly lines: number;
  readonly reports: readonly Report[];
  readonly linesAdded: number;
  readonly assertionsRemoved: number;
  readonly newCompileErrors: readonly string[];
  readonly diff: string;
}

export function measureNoise(pkg: Package, original: Project): Noise {
  const { reports } = lint(original.folder, "recommended");
  const fixed = reports.some(({ hasFix }) => hasFix) ? fixUnderRecommended(pkg) : original;
  const changed = changedFilesOf(original, fixed);
  return {
    lines: sum([...original.files.values()].map(countLines)),
    reports,
    linesAdded: sum(changed.map(({ before, after }) => countLines(after) - countLines(before))),
    assertionsRemoved: sum(changed.map(({ before, after }) => countAssertions(before) - countAssertions(after))),
    newCompileErrors: changed.length > 0 ? newCompileErrorsOf(compileErrorsOf(original), fixed) : [],
    diff: changed.map(({ name, before, after }) => createPatch(name, before.text, after.text)).join(""),
  };
}

function fixUnderRecommended(pkg: Package): Project {
  const folder = `${folderOf(pkg, "fixed")}-recommended`;
  fixCopy(pkg, folder, "recommended");
  return loadProject(folder);
}

function countLines(file: ts.SourceFile): number {
  return file.getLineStarts().length;
}

/** The cast that gives an arrow function its overloads is a signature, and shows in the lines added. */
function countAssertions(file: ts.SourceFile): number {
  const isAssertion = (node: ts.Node): node is ts.NonNullExpression | ts.AssertionExpression =>
    ts.isNonNullExpression(node) || ts.isAssertionExpression(node);
  return findAll(file, isAssertion).filter((node) => !isFunctionValue(unwrap(node))).length;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
