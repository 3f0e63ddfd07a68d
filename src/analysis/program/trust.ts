import ts from "typescript";
import { declarationAt, isReassigned } from "./references.js";
import { accessedName, boundName, isAccess, isLogical, unwrap } from "./syntax.js";
import { propertyOf, typeAt } from "./types.js";

/** Whether a value comes from `a[i]`, `record.k` or array destructuring, whose type hides that the read may miss. */
export function isReadByIndex(program: ts.Program, expression: ts.Expression, hops = 4): boolean {
  const node = unwrap(expression);
  if (hops === 0) return false;
  const follow = (next: ts.Expression | undefined): boolean => !!next && isReadByIndex(program, next, hops - 1);
  if (isAccess(node)) return mayMiss(program, node.expression, accessedName(node));
  if (ts.isConditionalExpression(node)) return follow(node.whenTrue) || follow(node.whenFalse);
  if (isLogical(node)) return follow(node.right);
  if (ts.isAwaitExpression(node)) return follow(node.expression);

  const declaration = ts.isIdentifier(node) ? declarationAt(program, node) : undefined;
  if (!declaration) return false;
  if (ts.isBindingElement(declaration)) {
    return (
      !declaration.initializer &&
      !declaration.dotDotDotToken &&
      mayMiss(program, declaration.parent, boundName(declaration))
    );
  }
  return (
    ts.isVariableDeclaration(declaration) && !isReassigned(program, declaration) && follow(declaration.initializer)
  );
}

function mayMiss(program: ts.Program, container: ts.Node, name: string | undefined): boolean {
  return !name?.startsWith("#") && (name === undefined || !propertyOf(program, typeAt(program, container), name));
}
