import ts from "typescript";
import { usesInFile } from "../program/symbols/references.js";
import { accessedName, isAccess, isFunctionValue, outermostWrapper, scopeOf } from "../program/syntax/nodes.js";
import { ITEM } from "../program/types/places.js";
import { signaturesOf } from "../program/types/signatures.js";
import { typeAt } from "../program/types/types.js";

/**
 * Whether any code may see a member of an object under the type that `origin` gives it. After `queue.push(start())`
 * none does, since the object is known by the declared type of `queue` from there on.
 */
export function keepsInferredType(program: ts.Program, origin: ts.Node, member: string): boolean {
  const holders = new Map([[origin, { isNested: false }]]);
  for (const [holder, { isNested }] of holders) {
    const value = outermostWrapper(holder);
    const { parent } = value;
    const goOn = (next: ts.Node, nests = false): void => {
      if (!holders.has(next)) holders.set(next, { isNested: isNested || nests });
    };
    if (ts.isAwaitExpression(parent) || ts.isConditionalExpression(parent)) goOn(parent);
    else if (ts.isArrayLiteralExpression(parent)) goOn(parent, true);
    else if (ts.isObjectLiteralElement(parent) && ts.isObjectLiteralExpression(parent.parent))
      goOn(parent.parent, !ts.isSpreadAssignment(parent));
    else if (isLocalVariable(parent) && !parent.type) for (const use of usesInFile(program, parent)) goOn(use);
    else if (
      isAccess(parent)
        ? isNested || member === ITEM || (accessedName(parent) ?? member) === member
        : !isRetyped(program, value, isNested)
    )
      return true;
  }
  return false;
}

function isLocalVariable(node: ts.Node): node is ts.VariableDeclaration {
  return ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) && !ts.isSourceFile(scopeOf(node));
}

/** Whether a value is dropped, or goes to a place with a declared type. */
function isRetyped(program: ts.Program, value: ts.Node, isNested: boolean): boolean {
  const { parent } = value;
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    const fn = scopeOf(value);
    return ts.isFunctionLike(fn) && !!fn.type;
  }
  // A declared union is narrowed by what is assigned to it.
  if (ts.isVariableDeclaration(parent)) return !!parent.type && (isNested || !typeAt(program, parent.type).isUnion());
  if (!ts.isCallOrNewExpression(parent)) return ts.isExpressionStatement(parent);
  if (ts.isExpressionStatement(parent.parent) && !parent.arguments?.some(isFunctionValue)) return true;
  // A type argument or the choice of an overload can carry the type into the result, or into a callback.
  const [only, ...others] = ts.isCallExpression(parent)
    ? signaturesOf(program, parent)
    : typeAt(program, parent.expression).getConstructSignatures();
  return !!only && others.length === 0 && !only.typeParameters;
}
