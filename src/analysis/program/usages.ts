import ts from "typescript";
import { declares } from "./members.js";
import { memoize, perProgram } from "./memoize.js";
import { namesInProgram, type Name } from "./names.js";
import { isDeclaredName } from "./reads-and-writes.js";
import { isVariable, symbolAt, usesInFile } from "./references.js";
import { enclosingFunction, hasModifier, isAccess, propertyNameText } from "./syntax.js";

const defaultImportNames = perProgram((program) => {
  const imports = program
    .getSourceFiles()
    .flatMap((file) => (file.isDeclarationFile ? [] : file.statements.filter(ts.isImportDeclaration)));
  return imports.flatMap(({ importClause }) => importClause?.name ?? []);
});

/**
 * Every mention of a declaration in the program, under any imported name. For `a.b` it is the whole access.
 * Imports and exports are followed, not listed.
 */
export const usagesOf = memoize((program, declaration: ts.Declaration): readonly ts.Node[] => {
  if ((isVariable(declaration) || ts.isFunctionDeclaration(declaration)) && enclosingFunction(declaration)) {
    return usesInFile(program, declaration);
  }
  const ownName = ts.getNameOfDeclaration(declaration);
  const texts = new Set([ownName && propertyNameText(ownName as ts.PropertyName)]);
  const refersToIt = (name: ts.Node): boolean => declares(symbolAt(program, name), declaration);
  const followDefault = (): void => {
    texts.add("default");
    for (const name of defaultImportNames(program)) if (refersToIt(name)) texts.add(name.text);
  };
  if (ts.isExportAssignment(declaration) || hasModifier(declaration, ts.SyntaxKind.DefaultKeyword)) followDefault();

  const usages: ts.Node[] = [];
  for (const text of texts) {
    for (const name of text === undefined ? [] : namesInProgram(program, text)) {
      const { parent } = name;
      if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent)) {
        if (parent.propertyName !== name || !refersToIt(parent.name)) continue;
        if (parent.name.text === "default") followDefault();
        else texts.add(parent.name.text);
      } else if (isDestructured(name)) {
        const owner = program.getTypeChecker().getTypeAtLocation(parent.parent);
        if (declares(owner.getProperty(name.text), declaration)) usages.push(parent);
      } else if (!isDeclaredName(name) && refersToIt(name)) {
        if (ts.isExportAssignment(parent)) followDefault();
        else
          usages.push(
            (isAccess(parent) && parent.expression !== name) || (ts.isQualifiedName(parent) && parent.right === name)
              ? parent
              : name,
          );
      }
    }
  }
  return usages;
});

function isDestructured(name: Name): boolean {
  const { parent } = name;
  return (
    ts.isBindingElement(parent) &&
    ts.isObjectBindingPattern(parent.parent) &&
    (parent.propertyName ?? parent.name) === name
  );
}
