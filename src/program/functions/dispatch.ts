import ts from "typescript";
import { memoize } from "../memoize.js";
import { namesInProgram } from "../symbols/names.js";
import { symbolAt } from "../symbols/references.js";
import { hasModifier, type Implementation, isAmbient, isImplementation } from "../syntax/nodes.js";
import { typeAt } from "../types/types.js";
import { functionsNamed, implementationOfValue } from "./callees.js";
import { substitutesFor } from "./members.js";

/** Every body that the program shows for a call of an interface's method, or of an abstract or overridden one. */
export const implementationsCalledBy = memoize(
  (program, { expression }: ts.CallExpression): readonly Implementation[] | undefined => {
    const name = ts.isPropertyAccessExpression(expression) ? expression.name : undefined;
    const symbol = name && functionsNamed(program, name.text)?.length !== 0 ? symbolAt(program, name) : undefined;
    const declared = symbol?.declarations ?? [];
    const isOwnMember = (each: ts.Node): boolean =>
      (ts.isClassElement(each) || ts.isTypeElement(each)) && !isAmbient(each);
    if (!symbol || declared.length === 0 || !declared.every(isOwnMember)) return undefined;

    const substitutes = declared.flatMap((member) => substitutesFor(program, member)).map(({ node }) => node.parent);
    const members = [...new Set([...declared, ...substitutes])].filter(hasAValue);
    if (members.length === 0) return undefined;
    const bodies = [...members, ...(declared.some(hasAValue) ? [] : lookAlikesOf(program, symbol))].map((member) =>
      isReassignedMember(program, member) ? undefined : bodyOf(program, member),
    );
    return bodies.every((body) => body !== undefined) ? [...new Set(bodies)] : undefined;
  },
);

function hasAValue(member: ts.Node): boolean {
  const isSignature = ts.isTypeElement(member) && !ts.isAccessor(member);
  const isOverload = ts.isMethodDeclaration(member) && !member.body && !isAmbient(member);
  return !isSignature && !isOverload && !hasModifier(member, ts.SyntaxKind.AbstractKeyword);
}

function isReassignedMember(program: ts.Program, member: ts.Node): boolean {
  return substitutesFor(program, member as ts.NamedDeclaration).some(({ how }) => how === "reassigned");
}

/** A class implements an interface by having its members, whether or not it says so. */
function lookAlikesOf(program: ts.Program, method: ts.Symbol): ts.Node[] {
  const checker = program.getTypeChecker();
  const expected = checker.getTypeOfSymbol(method);
  const isMember = (node: ts.Node): boolean =>
    ts.isClassElement(node) ||
    ts.isParameterPropertyDeclaration(node, node.parent) ||
    ts.isObjectLiteralExpression(node.parent);
  return namesInProgram(program, method.name)
    .filter((name) => (name.parent as ts.NamedDeclaration).name === name)
    .map(({ parent }) => parent)
    .filter(isMember)
    .filter((member) => hasAValue(member) && checker.isTypeAssignableTo(typeAt(program, member), expected));
}

/** There is none for a mock such as `find: vi.fn()`, or for an assignment to the member. */
function bodyOf(program: ts.Program, member: ts.Node): Implementation | undefined {
  if (isImplementation(member)) return member.asteriskToken ? undefined : member;
  const holdsAValue = ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member);
  const value = ts.isShorthandPropertyAssignment(member) ? member.name : holdsAValue ? member.initializer : undefined;
  return value && implementationOfValue(program, value);
}
