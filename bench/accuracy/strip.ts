import { writeFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { outerSignaturesOf } from "../../dist/program/types/signatures.js";
import type { Label } from "../corpus.js";
import { functionOf } from "./labels.js";
import type { Project } from "./project.js";

interface Replacement {
  readonly node: ts.Node;
  readonly text: string;
}

/** Writes the labelled functions into a copy of the project, without their overloads and conditional types. */
export function stripSignatures(project: Project, labels: readonly Label[], copy: string): void {
  for (const [name, file] of project.files) {
    const replacements = labels
      .filter((label) => label.file === name)
      .map((label) => functionOf(project, label))
      .flatMap((fn) => [
        ...outerSignaturesOf(project.program, fn).map((node) => ({ node, text: "" })),
        // Casts in the body repeat the conditional return type, so they are loosened with it.
        ...loosenConditionalTypes(fn),
      ]);
    if (replacements.length > 0) writeFileSync(path.join(copy, name), replaceKeepingLines(file, replacements));
  }
}

function loosenConditionalTypes(root: ts.Node): Replacement[] {
  const replacements: Replacement[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isConditionalTypeNode(node)) replacements.push({ node, text: branchesOf(node).join(" | ") });
    else ts.forEachChild(node, visit);
  };
  visit(root);
  return replacements;
}

function branchesOf(type: ts.TypeNode): string[] {
  return ts.isConditionalTypeNode(type)
    ? [type.trueType, type.falseType].flatMap(branchesOf)
    : [type.getText().replaceAll(/\s+/g, " ")];
}

/** Labels are found by line, so no line may move. */
function replaceKeepingLines(file: ts.SourceFile, replacements: readonly Replacement[]): string {
  return replacements
    .toSorted((left, right) => right.node.pos - left.node.pos)
    .reduce(
      (source, { node, text }) =>
        source.slice(0, node.getStart()) + text + node.getText().replaceAll(/[^\r\n]/g, "") + source.slice(node.end),
      file.text,
    );
}
