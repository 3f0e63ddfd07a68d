import ts from "typescript";
import { linksOf } from "../../dist/analysis/index.js";
import { isImplementation, type Implementation } from "../../dist/program/syntax/nodes.js";
import { AWAITED } from "../../dist/program/types/places.js";
import { nameNodeOf } from "../../dist/rules/support/wording.js";
import { promisesPresence } from "../../dist/signatures/output-links.js";
import type { Label } from "../corpus.js";
import { SIGNATURE_RULE, type Report } from "../lint.js";
import { lineAt, type Project } from "./project.js";

/** The outermost function whose head is on the labelled line. A label that finds none is an error, not a miss. */
export function functionOf({ files }: Project, label: Label): Implementation {
  const visit = (node: ts.Node): Implementation | undefined =>
    isImplementation(node) && [lineOf(node), lineOf(nameNodeOf(node))].includes(label.line)
      ? node
      : ts.forEachChild(node, visit);
  const file = files.get(label.file);
  const fn = file && visit(file);
  if (!fn) throw new Error(`No function starts at the label ${describeLabel(label)}`);
  return fn;
}

export function isReported(project: Project, label: Label, reports: readonly Report[]): boolean {
  const nameLine = lineOf(nameNodeOf(functionOf(project, label)));
  return reports.some(({ rule, file, line }) => rule === SIGNATURE_RULE && file === label.file && line === nameLine);
}

/** Asks the analysis, since a rule keeps quiet about some guarantees. Any key counts, not just the labelled one. */
export function keysPromisingPresence(project: Project, label: Label): string[] {
  const fn = functionOf(project, label);
  const member = /^return[.[]([^\]]+)/.exec(label.output)?.[1];
  const places = member === undefined ? [[], [AWAITED]] : [[member]];
  const links = places.flatMap((place) => linksOf(project.program, fn, place));
  return [...new Set(links.filter(promisesPresence).map(({ key }) => key.name))];
}

export function describeLabel(label: Label): string {
  return `${label.file}:${label.line} ${label.function} (${label.key} -> ${label.output}) ${label.note}`;
}

function lineOf(node: ts.Node): number {
  return lineAt(node.getSourceFile(), node.getStart());
}
