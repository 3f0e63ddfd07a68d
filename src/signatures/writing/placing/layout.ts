import ts from "typescript";
import { type Implementation, someNode } from "../../../program/syntax/nodes.js";

/** How the author lays out code around a function. */
export interface Layout {
  readonly newline: string;
  /** The indentation of the line on which the function starts. */
  readonly indent: string;
  /** One more level of it. */
  readonly step: string;
  readonly semicolon: "" | ";";
  readonly quote: "'" | '"';
  quoted(text: string): string;
  /** A name as the key of a type literal. */
  propertyName(name: string): string;
}

export function layoutOf(fn: Implementation): Layout {
  const file = fn.getSourceFile();
  const firstImport = file.statements.find(ts.isImportDeclaration)?.moduleSpecifier.getText();
  const quote = (firstImport ?? /["']/.exec(fn.getText())?.[0])?.startsWith("'") ? "'" : '"';
  const quoted = (text: string): string => (quote === '"' || /['"\\]/.test(text) ? JSON.stringify(text) : `'${text}'`);
  const indent = indentAt(file, fn.getStart());
  return {
    newline: /\r?\n/.exec(file.text.slice(fn.pos))?.[0] ?? /\r?\n/.exec(file.text)?.[0] ?? "\n",
    indent,
    step: stepOf(fn, indent),
    semicolon: usesSemicolons(fn) ? ";" : "",
    quote,
    quoted,
    propertyName: (name) => (/^(?:[\p{ID_Start}$_][\p{ID_Continue}$]*|0|[1-9]\d*)$/u.test(name) ? name : quoted(name)),
  };
}

export function indentAt({ text }: ts.SourceFile, position: number): string {
  const lineStart = text.lastIndexOf("\n", position - 1) + 1;
  return /^[ \t]*/.exec(text.slice(lineStart, position))?.[0] ?? "";
}

function stepOf(fn: Implementation, indent: string): string {
  const inner = /\n([ \t]+)[^\s*]/.exec(fn.getText())?.[1];
  if (inner?.startsWith(indent) && inner !== indent) return inner.slice(indent.length);
  return /\n(\t| {2,4})[^\s*]/.exec(fn.getSourceFile().text)?.[1] ?? "  ";
}

function usesSemicolons(fn: Implementation): boolean {
  let found: boolean | undefined;
  const decides = (node: ts.Node): boolean => {
    if (!(
      ts.isReturnStatement(node) ||
      ts.isVariableStatement(node) ||
      ts.isExpressionStatement(node) ||
      ts.isImportDeclaration(node)
    ))
      return false;
    found = node.getSourceFile().text[node.end - 1] === ";";
    return true;
  };
  const statement = ts.findAncestor(fn, (node) => ts.isVariableStatement(node) || ts.isExportAssignment(node));
  [fn, statement ?? fn, fn.getSourceFile()].some((root) => someNode(root, decides));
  return found ?? true;
}
