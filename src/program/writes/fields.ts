import ts from "typescript";
import { exceeds } from "../bounds.js";
import { declares, substitutesFor } from "../functions/members.js";
import { memoize, once } from "../memoize.js";
import { namesInProgram, namesWithin } from "../symbols/names.js";
import { symbolAt } from "../symbols/references.js";
import type { Name } from "../syntax/file-index.js";
import {
  contains,
  hasModifier,
  isAccess,
  isAssignment,
  isCast,
  outermostWrapper,
  propertyNameText,
  scopeOf,
  skipParentheses,
  unwrap,
} from "../syntax/nodes.js";
import { isWritten } from "../syntax/reads-and-writes.js";
import { propertyOf, typeAt } from "../types/types.js";
import { isWrittenBesides } from "./writes.js";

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
  if (ts.isBindingElement(parent)) return contains(field.parent.parent, parent) && hasField(parent.parent);
  if (!isAccess(parent) || parent.expression === name) return false;
  const isBehindCast = isCast(skipParentheses(parent.expression));
  return (isBehindCast || ts.isStringLiteral(name)) && hasField(unwrap(parent.expression));
}

/** `+=` makes a value that neither side has. */
function isPlainAssignment(node: ts.Node): node is ts.BinaryExpression {
  const { EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken } = ts.SyntaxKind;
  return (
    isAssignment(node) &&
    [EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken].includes(node.operatorToken.kind)
  );
}

interface FieldValues {
  readonly values: readonly ts.Expression[];
  /** Whether code outside the class may give it another. That takes a search of the program. */
  readonly mayBeReplaced: () => boolean;
}

/** The values that a class gives to one of its fields. */
export const valuesOfField = memoize((program, field: ts.Declaration): FieldValues | undefined => {
  if (!ts.isPropertyDeclaration(field) || !ts.isMemberName(field.name) || ts.getDecorators(field)) return undefined;
  const { text } = field.name;
  const writes = namesWithin(field.parent, text)
    .filter((name) => isAccess(name.parent) && name.parent.expression !== name && isWritten(name.parent))
    .map(({ parent }) => outermostWrapper(parent).parent);
  const values = [
    ...(field.initializer ? [field.initializer] : []),
    ...writes.filter(isPlainAssignment).map(({ right }) => right),
  ];
  if (values.length === 0 || !writes.every(isPlainAssignment) || exceeds("writers", values.length, field))
    return undefined;
  const mayBeReplaced = (): boolean =>
    substitutesFor(program, field).some(({ node }) => !contains(field.parent, node)) ||
    isWrittenBesides(program, typeAt(program, field.parent), text, writes);
  return { values: values.map(unwrap), mayBeReplaced: once(mayBeReplaced) };
});
