import ts from "typescript";
import { namesOfMembers, propertyReadsWithin } from "../symbols/names.js";
import { symbolAt } from "../symbols/references.js";
import { assertionsWithin } from "../syntax/file-index.js";
import { accessedName, type Callee, isAccess, isAssertion, propertyNameText } from "../syntax/nodes.js";
import { isFieldOfThis } from "../syntax/operands.js";
import { returnedExpressions } from "../syntax/return-values.js";
import { isSaidToBeSet } from "../writes/fields.js";
import { substitutesFor } from "./members.js";

/** Whether a property may have a getter in the program. The name alone decides, since a wrong yes costs little. */
export function mayRunGetter(program: ts.Program, name: string | undefined): boolean {
  return name !== undefined && accessorNames(program).has(name);
}

/** Whether writing the property `name` at `node` may run a setter of the program. */
export function mayRunSetter(program: ts.Program, node: ts.Node, name: string | undefined): boolean {
  if (!mayRunGetter(program, name)) return false;
  const symbol = ts.isPropertyAccessExpression(node) ? symbolAt(program, node.name) : undefined;
  return !symbol?.declarations || symbol.declarations.some(ts.isAccessor);
}

const accessorNames = namesOfMembers(ts.isAccessor);

/** The getter that a read is certain to run, if that may yield nothing or asserts a field. Any other is as good as a field of its type. */
export function getterRunBy(program: ts.Program, read: ts.Node): Callee | undefined {
  if (!ts.isPropertyAccessExpression(read) || !optionalGetterNames(program).has(read.name.text)) return undefined;
  const declarations =
    read.expression.kind === ts.SyntaxKind.SuperKeyword ? [] : symbolAt(program, read.name)?.declarations;
  const [getter, other] = declarations?.filter((each) => !ts.isSetAccessor(each)) ?? [];
  return getter && !other && isOptionalGetter(getter) && substitutesFor(program, getter).length === 0
    ? getter
    : undefined;
}

/** The reads in some code that may run a getter which asserts a field. */
export function getterReadsWithin(program: ts.Program, code: ts.Node): ts.PropertyAccessExpression[] {
  return propertyReadsWithin(code, assertingGetterNames(program));
}

const assertingGetterNames = namesOfMembers(assertsAField);

function assertsAField(member: ts.Node): boolean {
  return ts.isGetAccessor(member) && assertionsWithin(member).some(({ expression }) => isFieldOfThis(expression));
}

const optionalGetterNames = namesOfMembers(isOptionalGetter);

function isOptionalGetter(member: ts.Node): member is Callee & ts.GetAccessorDeclaration {
  if (!ts.isGetAccessor(member) || !member.body || !ts.isClassLike(member.parent)) return false;
  return (
    !member.type ||
    /\b(?:undefined|null)\b/.test(member.type.getText()) ||
    returnsAnAssertion(member) ||
    assertsAField(member)
  );
}

/** `return this.own!`, or `return this.own` after `own!: Legend`. */
export function returnsAnAssertion({ body, parent }: ts.GetAccessorDeclaration): boolean {
  const members: readonly ts.ClassElement[] = ts.isClassLike(parent) ? parent.members : [];
  const isAssertedField = (value: ts.Expression): boolean =>
    isAccess(value) &&
    members.some((field) => field.name && propertyNameText(field.name) === accessedName(value) && isSaidToBeSet(field));
  return !!body && returnedExpressions(body).some((value) => isAssertion(value) || isAssertedField(value));
}
