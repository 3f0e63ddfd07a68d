import ts from "typescript";
import { functionsCalledBy, implementationNamedBy } from "./callees.js";
import { memoize } from "./memoize.js";
import { isWritten } from "./reads-and-writes.js";
import { declarationAt, isVariable, usesInFile } from "./references.js";
import { alternativesOf, cannotReturnAnOutput, returnedExpressions } from "./return-values.js";
import {
  accessedName,
  type Implementation,
  isAccess,
  isAssignment,
  isFunctionValue,
  outermostWrapper,
  propertyNameText,
  someNode,
  unwrap,
} from "./syntax.js";

/**
 * The properties and elements that code is seen to put in a function's result, by syntax alone. Only these can be made
 * on request, so a function that just returns `this.rows` or `await fetchJson(url)` needs no types and no interpreter.
 */
export const membersBuiltBy = memoize((program, fn: Implementation): ReadonlySet<string> => {
  const members = new Set<string>();
  const functions = new Set([fn]);
  for (const each of functions) {
    const { names, delegates } = resultPartsOf(program, each);
    for (const name of names) members.add(name);
    for (const delegate of delegates) functions.add(delegate);
  }
  return members;
});

interface ResultParts {
  readonly names: readonly string[];
  /** The functions whose results may become part of this one's. */
  readonly delegates: readonly Implementation[];
}

const resultPartsOf = memoize((program, fn: Implementation): ResultParts => {
  const names: (string | undefined)[] = [];
  const delegates: Implementation[] = [];
  const values = new Set<ts.Expression>();
  const follow = (value: ts.Expression | undefined): void => {
    if (value)
      for (const each of alternativesOf(ts.isSpreadElement(value) ? value.expression : value)) values.add(each);
  };
  returnedExpressions(fn).forEach(follow);
  for (const value of values) {
    if (ts.isObjectLiteralExpression(value)) {
      for (const property of value.properties) {
        if (ts.isSpreadAssignment(property)) follow(property.expression);
        else names.push(propertyNameText(property.name));
      }
    } else if (ts.isArrayLiteralExpression(value)) {
      names.push(...value.elements.map((_, index) => String(index)));
    } else if (isFunctionValue(value)) {
      delegates.push(value);
    } else if (ts.isCallExpression(value)) {
      const callee = unwrap(value.expression);
      const mayBuild = functionsCalledBy(program, value)?.some((each) => !cannotReturnAnOutput(program, each)) ?? true;
      const delegate = mayBuild ? implementationNamedBy(program, value) : undefined;
      if (delegate) delegates.push(delegate);
      // `Object.freeze(result)` and `load().then((row) => result)` hand a result through.
      const isBuiltIn =
        isAccess(callee) &&
        ts.isIdentifier(callee.expression) &&
        ["Object", "Promise"].includes(callee.expression.text);
      value.arguments.filter((argument) => isBuiltIn || isFunctionValue(argument)).forEach(follow);
      if (isAccess(callee) && accessedName(callee) === "finally") follow(callee.expression);
    } else if (isAssignment(value)) {
      follow(value.right);
    } else if (ts.isIdentifier(value)) {
      const variable = declarationAt(program, value);
      if (!variable || !isVariable(variable)) continue;
      follow((ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable).initializer);
      for (const { parent } of usesInFile(program, variable).map(outermostWrapper)) {
        if (isAccess(parent) && isWritten(parent)) names.push(accessedName(parent));
        else if (isAssignment(parent)) follow(parent.right);
      }
    }
  }
  return { names: names.filter((name) => name !== undefined), delegates };
});

/** Whether a body copies an object that it did not write out itself, and so perhaps more than that object's type lists. */
export function copiesAnObject({ body, parameters }: Implementation): boolean {
  const isCopy = (node: ts.Node): boolean => {
    if (ts.isSpreadAssignment(node)) {
      const spread = unwrap(node.expression);
      const isAnd =
        ts.isBinaryExpression(spread) && spread.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
      return !alternativesOf(isAnd ? spread.right : spread).every(ts.isObjectLiteralExpression);
    }
    if (ts.isBindingElement(node)) return !!node.dotDotDotToken && ts.isObjectBindingPattern(node.parent);
    return ts.isCallExpression(node) && node.expression.getText() === "Object.assign";
  };
  return [...parameters, body].some((part) => someNode(part, isCopy));
}
