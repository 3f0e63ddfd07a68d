import ts from "typescript";
import { memoize, perProgram } from "../memoize.js";
import { mayUse } from "../symbols/imports.js";
import { callsNamed, namesInProgram } from "../symbols/names.js";
import { symbolAt } from "../symbols/references.js";
import type { Name } from "../syntax/file-index.js";
import { hasModifier, type Implementation, isAccess, outermostWrapper, propertyNameText } from "../syntax/nodes.js";
import { holderOf, implementationNamedBy, implementationOfSymbol } from "./callees.js";

/** The names that code may know a function by: its own, and those of imports and constants that stand for it. */
export const namesOf = memoize((program, fn: Implementation): ReadonlySet<string> => {
  const holder = holderOf(fn);
  const own = holder && !ts.isExportAssignment(holder) && holder.name ? propertyNameText(holder.name) : undefined;
  const texts = new Set(own === undefined ? [] : [own]);
  if (holder && (ts.isExportAssignment(holder) || hasModifier(holder, ts.SyntaxKind.DefaultKeyword)))
    texts.add("default");
  for (const text of texts) {
    if (text === "default") for (const name of defaultImportsOf(program, fn)) texts.add(name);
    for (const alias of aliasesOf(program, text)) texts.add(alias);
  }
  return texts;
});

const aliasesOf = memoize(
  (program, text: string): ReadonlySet<string> =>
    new Set(
      namesInProgram(program, text)
        .map(aliasMadeOf)
        .filter((alias) => alias !== undefined),
    ),
);

function aliasMadeOf(name: Name): string | undefined {
  const value = outermostWrapper(isAccess(name.parent) && name.parent.expression !== name ? name.parent : name);
  const { parent } = value;
  if (ts.isExportAssignment(parent)) return "default";
  if (ts.isImportOrExportSpecifier(parent)) return parent.name.text;
  const isCopy =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isBindingElement(parent);
  return isCopy ? propertyNameText(parent.name) : undefined;
}

const defaultImportsIn = perProgram((program) =>
  program
    .getSourceFiles()
    .flatMap((file) => (file.isDeclarationFile ? [] : file.statements.filter(ts.isImportDeclaration)))
    .flatMap(({ importClause }) => importClause?.name ?? []),
);

function defaultImportsOf(program: ts.Program, fn: Implementation): string[] {
  return defaultImportsIn(program)
    .filter((name) => implementationOfSymbol(program, symbolAt(program, name), new Set()) === fn)
    .map(({ text }) => text);
}

/** The calls of a function. Resolving one is dear, so `isWanted` goes by syntax and comes first. */
export function callsOf(
  program: ts.Program,
  fn: Implementation,
  isWanted: (call: ts.CallExpression) => boolean,
): ts.CallExpression[] {
  return [...namesOf(program, fn)]
    .flatMap((text) => callsNamed(program, text))
    .filter(
      (call) =>
        isWanted(call) && mayUse(program, call.getSourceFile(), fn) && implementationNamedBy(program, call) === fn,
    );
}
