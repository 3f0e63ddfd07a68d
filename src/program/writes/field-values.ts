import ts from "typescript";
import { exceeds } from "../bounds.js";
import { substitutesFor } from "../functions/members.js";
import { memoize, once } from "../memoize.js";
import { namesInProgram, namesWithin } from "../symbols/names.js";
import { accessedName, contains, isAccess, isAssignment, outermostWrapper, unwrap } from "../syntax/nodes.js";
import { isWritten } from "../syntax/reads-and-writes.js";
import { propertyOf, typeAt } from "../types/types.js";
import { flowOf, type Write } from "./object-flow.js";
import { isWrittenBesides } from "./writes.js";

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
    isWrittenBesides(program, typeAt(program, field.parent), text, writes) ||
    (!ts.isPrivateIdentifier(field.name) && isOpenToOthers(program, field.parent, text, writes));
  return { values: values.map(unwrap), mayBeReplaced: once(mayBeReplaced) };
});

/** `+=` makes a value that neither side has. */
function isPlainAssignment(node: ts.Node): node is ts.BinaryExpression {
  const { EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken } = ts.SyntaxKind;
  return (
    isAssignment(node) &&
    [EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken].includes(node.operatorToken.kind)
  );
}

/** A base class, a mixin and a helper for any object can write a field without knowing its class. */
function isOpenToOthers(
  program: ts.Program,
  owner: ts.ClassLikeDeclaration,
  name: string,
  known: readonly ts.Node[],
): boolean {
  const base = owner.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
  if (base && propertyOf(program, typeAt(program, base), name)) return true;
  const isOther = ({ node, name: written = name }: Write): boolean =>
    written === name && !known.some((write) => node && contains(write, node));
  const opensIt = (use: ts.Node): boolean => {
    const { parent } = use;
    if (ts.isNewExpression(parent) && parent.expression === use)
      return flowOf(program, { origin: parent, place: [] }).writes.some(isOther);
    return ts.isCallOrNewExpression(parent) || (isAccess(parent) && accessedName(parent) === "prototype");
  };
  return namesInProgram(program, owner.name?.text ?? "")
    .filter((use) => ts.isIdentifier(use) && !ts.isPartOfTypeNode(use))
    .some(opensIt);
}
