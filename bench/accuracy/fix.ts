import type ts from "typescript";
import { folderOf, type Package } from "../corpus.js";
import { copySource } from "../install.js";
import { describeReport, lint, type Report, type RuleSet } from "../lint.js";
import { compileErrorsOf, emittedShapeOf, type CompileError } from "./compile.js";
import { loadProject, type Project } from "./project.js";

export interface FixOutcome {
  readonly changedFiles: number;
  readonly compileErrorsBefore: number;
  readonly newCompileErrors: readonly string[];
  readonly changedJavaScript: readonly string[];
  readonly unprovedSignatures: readonly string[];
  /** The new reports of each typescript-eslint rule that has more than before. */
  readonly newStyleReports: readonly string[];
  /** What the plugin still reports in the fixed copy. */
  readonly remaining: readonly Report[];
}

/** Fixes a copy of a package under `strict`, and compares it with the original. */
export function checkFix(pkg: Package, original: Project): FixOutcome {
  const folder = folderOf(pkg, "fixed");
  const remaining = fixCopy(pkg, folder, "strict");

  const auditBefore = lint(original.folder, "audit").reports;
  const auditAfter = lint(folder, "audit").reports;
  const newReports = added(auditBefore, auditAfter, reportIdentity);
  const isUnsound = ({ rule }: Report): boolean => rule === "no-unsound-signature";
  const hasGrown = ({ rule }: Report): boolean => countOf(rule, auditAfter) > countOf(rule, auditBefore);

  const fixed = loadProject(folder);
  const changed = changedFilesOf(original, fixed);
  const errorsBefore = compileErrorsOf(original);
  return {
    changedFiles: changed.length,
    compileErrorsBefore: errorsBefore.length,
    newCompileErrors: newCompileErrorsOf(errorsBefore, fixed),
    changedJavaScript: changed
      .filter(({ before, after }) => emittedShapeOf(before) !== emittedShapeOf(after))
      .map(({ name }) => name),
    unprovedSignatures: newReports.filter(isUnsound).map(describeReport),
    newStyleReports: newReports.filter((report) => !isUnsound(report) && hasGrown(report)).map(describeReport),
    remaining,
  };
}

/** Returns the reports that are left. */
export function fixCopy(pkg: Package, folder: string, ruleSet: RuleSet): readonly Report[] {
  copySource(pkg, folder);
  lint(folder, ruleSet, { fix: true });
  // A caller that was linted before its callee was fixed needs a second run.
  return lint(folder, ruleSet, { fix: true }).reports;
}

export function changedFilesOf(
  original: Project,
  fixed: Project,
): { name: string; before: ts.SourceFile; after: ts.SourceFile }[] {
  return [...original.files].flatMap(([name, before]) => {
    const after = fixed.files.get(name);
    return after && after.text !== before.text ? [{ name, before, after }] : [];
  });
}

export function newCompileErrorsOf(before: readonly CompileError[], fixed: Project): string[] {
  return added(before, compileErrorsOf(fixed), errorIdentity).map(
    ({ file, line, code, message }) => `${file}:${line} TS${code} ${message}`,
  );
}

/** What `after` has beyond `before`, counting repeats. */
function added<Item>(before: readonly Item[], after: readonly Item[], identify: (item: Item) => string): Item[] {
  const unmatched = new Map<string, number>();
  for (const id of before.map(identify)) unmatched.set(id, (unmatched.get(id) ?? 0) + 1);
  return after.filter((item) => {
    const id = identify(item);
    const left = unmatched.get(id) ?? 0;
    unmatched.set(id, left - 1);
    return left <= 0;
  });
}

function errorIdentity({ file, code, message }: CompileError): string {
  return `${file} ${code} ${message}`;
}

/** Messages mention line numbers, which a fix moves. */
function reportIdentity({ file, rule, message }: Report): string {
  return `${file} ${rule} ${message.replaceAll(/(:|line )\d+/g, "")}`;
}

function countOf(rule: string, reports: readonly Report[]): number {
  return reports.filter((report) => report.rule === rule).length;
}
