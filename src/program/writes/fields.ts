import ts from "typescript";
import { declares } from "../functions/members.js";
import { memoize } from "../memoize.js";
import { namesInProgram, namesWithin } from "../symbols/names.js";
import { symbolAt } from "../symbols/references.js";
import type { Name } from "../syntax/file-index.js";
import {
  contains,
  hasModifier,
  isAccess,
  isCast,
  propertyNameText,
  scopeOf,
  skipParentheses,
  unwrap,
} from "../syntax/nodes.js";
import { isWritten } from "../syntax/reads-and-writes.js";
import { propertyOf, typeAt } from "../types/types.js";

/** The reads and writes of a field that no code outside its class can name, if each of them is a plain access. */
export const usesOfPrivateField = memoize((program, field: ts.Declaration): readonly ts.Node[] | undefined => {
  const name = ts.getNameOfDeclaration(field);
  const owner = ts.findAncestor(field, ts.isClassLike);
  if (!name || !owner || !ts.isMemberName(name) || !isPrivateField(field)) return undefined;
  const names = namesWithin(owner, name.text);
  if (namesInProgram(program, name.text).some((each) => isOtherWayTo(program, each, field))) return undefined;
  return names
    .filter((each) => isAccess(each.parent) && each.parent.expression !== each)
    .filter((each) => declares(symbolAt(program, each), field))
    .map(({ parent }) => parent);
});

export function isSetByConstructor(field: ts.Declaration): boolean {
  if (!ts.isPropertyDeclaration(field)) return ts.isParameter(field);
  return namesWithin(field.parent, propertyNameText(field.name) ?? "").some(
    ({ parent }) => isAccess(parent) && isWritten(parent) && ts.isConstructorDeclaration(scopeOf(parent)),
  );
}

function isPrivateField(field: ts.Declaration): boolean {
  if (!ts.isPropertyDeclaration(field) && !ts.isParameter(field)) return false;
  return ts.isPrivateIdentifier(field.name) || hasModifier(field, ts.SyntaxKind.PrivateKeyword);
}

/** `const { rows } = this`, `table["rows"]` and `(table as any).rows`. */
function isOtherWayTo(program: ts.Program, name: Name, field: ts.Declaration): boolean {
  const { parent } = name;
  const hasField = (owner: ts.Node): boolean => declares(propertyOf(program, typeAt(program, owner), name.text), field);
  if (ts.isBindingElement(parent)) {
    const whole = ts.isVariableDeclaration(parent.parent.parent) ? parent.parent.parent.initializer : undefined;
    return whole ? hasField(unwrap(whole)) : contains(field.parent.parent, parent) && hasField(parent.parent);
  }
  if (!isAccess(parent) || parent.expression === name) return false;
  const isBehindCast = isCast(skipParentheses(parent.expression));
  return (isBehindCast || ts.isStringLiteral(name)) && hasField(unwrap(parent.expression));
}
