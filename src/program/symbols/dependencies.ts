import ts from "typescript";
import { memoize } from "../memoize.js";
import {
  contains,
  isAccess,
  isAssignment,
  isFunctionValue,
  isImplementation,
  isLogical,
  outermostWrapper,
  someNode,
} from "../syntax/nodes.js";
import { isWritten } from "../syntax/reads-and-writes.js";
import { isFromDefaultLibrary, isVariable, isVariableName, symbolAt, usesInFile, type Variable } from "./references.js";

/** A variable, a function, or the object that `this` stands for. */
export type Root = ts.Node | "this";

/**
 * Everything that the value of some code may depend on, by syntax alone. In `const wanted = entry.kind === "dated"`,
 * `wanted` depends on `entry`, so a test of it may tell something about `entry.date`.
 */
export const rootsOf = memoize((program, start: ts.Node): ReadonlySet<Root> => {
  const roots = new Set<Root>();
  const code = new Set([start]);
  for (const each of code) {
    someNode(each, (node) => {
      if (node.kind === ts.SyntaxKind.ThisKeyword) roots.add("this");
      const symbol = isVariableName(node) && !ts.isPartOfTypeNode(node) ? symbolAt(program, node) : undefined;
      const declaration = symbol?.valueDeclaration;
      if (
        !declaration ||
        roots.has(declaration) ||
        isFromDefaultLibrary(program, symbol) ||
        ts.isEnumDeclaration(declaration)
      )
        return false;
      roots.add(declaration);
      if (declaration.getSourceFile() === start.getSourceFile())
        for (const source of codeBehind(program, declaration)) code.add(source);
      return false;
    });
  }
  return roots;
});

export function shareARoot(left: ReadonlySet<Root>, right: ReadonlySet<Root>): boolean {
  return [...left].some((root) => right.has(root));
}

/** The code that gives a declaration its value, or changes the object in it. */
export function codeBehind(program: ts.Program, declaration: ts.Declaration): ts.Node[] {
  if (isImplementation(declaration)) return [declaration.body];
  if (!isVariable(declaration)) return [];
  const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const loop = whole.parent.parent;
  const callback =
    ts.isParameter(whole) && isFunctionValue(whole.parent) ? outermostWrapper(whole.parent).parent : undefined;
  const changes = usesInFile(program, declaration).flatMap((use) => changeAt(use, declaration));
  return [
    ...[declaration.initializer ?? [], whole.initializer ?? []].flat(),
    ...(ts.isForOfStatement(loop) || ts.isForInStatement(loop) ? [loop.expression] : []),
    ...(callback && ts.isCallExpression(callback) ? [callback.expression] : []),
    ...changes,
  ];
}

/** For `if (verbose) options.stats = true`, the assignment and the conditions that it is under. */
function changeAt(use: ts.Node, variable: Variable): ts.Node[] {
  let target = outermostWrapper(use);
  while (isAccess(target.parent) && target.parent.expression === target) target = outermostWrapper(target.parent);
  if (!isWritten(target)) return [];
  return [ts.findAncestor(target, isAssignment) ?? target, ...conditionsOver(target, variable)];
}

/** The conditions that some code stands under, within its function or within the scope of a variable. */
export function conditionsOver(code: ts.Node, variable?: Variable): ts.Node[] {
  const found: ts.Node[] = [];
  const isOutside = (node: ts.Node): boolean =>
    variable ? contains(node, variable) : ts.isSourceFile(node) || ts.isFunctionLike(node);
  for (let node = code.parent; !isOutside(node); node = node.parent) {
    if (ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isWhileStatement(node) || ts.isForOfStatement(node))
      found.push(node.expression);
    else if (ts.isConditionalExpression(node)) found.push(node.condition);
    else if (ts.isCaseBlock(node) && !variable)
      found.push(...node.clauses.filter(ts.isCaseClause).map(({ expression }) => expression));
    else if (isLogical(node)) found.push(node.left);
  }
  return found;
}
