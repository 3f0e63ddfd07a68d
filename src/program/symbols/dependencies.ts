import ts from "typescript";
import { memoize } from "../memoize.js";
import {
  accessedName,
  callOf,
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
import { typeAt } from "../types/types.js";
import { isFromDefaultLibrary, isVariable, isVariableName, symbolAt, usesInFile, type Variable } from "./references.js";

/** A variable or a function, or by its text `this` or a name that something is looked up by. */
export type Root = ts.Node | string;

/**
 * Everything that the value of some code may depend on, by syntax alone. In `const wanted = entry.kind === "dated"`,
 * `wanted` depends on `entry`, so a test of it may tell something about `entry.date`.
 */
export const rootsOf = memoize((program, start: ts.Node): ReadonlySet<Root> => rootsBehind(program, start, true));

/** The same for what a test can tell about. What `cache.get(page.title)` finds says nothing of the rest of `page`. */
export const subjectsOf = memoize((program, test: ts.Node): ReadonlySet<Root> => rootsBehind(program, test, false));

function rootsBehind(program: ts.Program, start: ts.Node, goesPastLookUps: boolean): Set<Root> {
  const roots = new Set<Root>();
  const code = new Set([start]);
  const followed = new Set<ts.Node>();
  for (const each of code) {
    let name: ts.Node | undefined;
    someNode(each, (node) => {
      if (isLookedUpBy(program, node)) roots.add((name = node).getText());
      const isInName = !goesPastLookUps && !!name && contains(name, node);
      if (isInName && node !== name) return false;
      if (node.kind === ts.SyntaxKind.ThisKeyword) roots.add("this");
      const symbol = isVariableName(node) && !ts.isPartOfTypeNode(node) ? symbolAt(program, node) : undefined;
      const declaration = symbol?.valueDeclaration;
      if (!declaration || isFromDefaultLibrary(program, symbol) || ts.isEnumDeclaration(declaration)) return false;
      roots.add(declaration);
      if (isInName || followed.has(declaration) || declaration.getSourceFile() !== start.getSourceFile()) return false;
      followed.add(declaration);
      for (const source of codeBehind(program, declaration)) code.add(source);
      return false;
    });
  }
  return roots;
}

/** An argument or an index that is any string or number, and so no discriminant. */
function isLookedUpBy(program: ts.Program, node: ts.Node): boolean {
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return false;
  const { parent } = node;
  const isOperand = (ts.isCallExpression(parent) || ts.isElementAccessExpression(parent)) && parent.expression !== node;
  return isOperand && !!(typeAt(program, node).flags & (ts.TypeFlags.String | ts.TypeFlags.Number));
}

export function shareARoot(left: ReadonlySet<Root>, right: ReadonlySet<Root>): boolean {
  return [...left].some((root) => right.has(root));
}

export function isDeclaredIn(code: ts.Node, roots: ReadonlySet<Root>): boolean {
  return [...roots].some((root) => typeof root !== "string" && contains(code, root));
}

/** The code that gives a declaration its value, or changes the object in it. */
export function codeBehind(program: ts.Program, declaration: ts.Declaration): ts.Node[] {
  if (isImplementation(declaration)) return [declaration.body];
  if (!isVariable(declaration)) return [];
  const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const changes = usesInFile(program, declaration).flatMap((use) => changeAt(use, declaration));
  return [...(declaration.initializer ? [declaration.initializer] : []), ...initialValuesOf(whole), ...changes];
}

/** An initializer, the list that a loop goes through, or the method that calls a callback. */
export function initialValuesOf(variable: ts.VariableDeclaration | ts.ParameterDeclaration): ts.Node[] {
  const loop = variable.parent.parent;
  const call = isFunctionValue(variable.parent) ? outermostWrapper(variable.parent).parent : undefined;
  return [
    ...(variable.initializer ? [variable.initializer] : []),
    ...(ts.isVariableDeclaration(variable) && (ts.isForOfStatement(loop) || ts.isForInStatement(loop))
      ? [loop.expression]
      : []),
    ...(call && ts.isCallExpression(call) ? [call.expression] : []),
  ];
}

/** For `if (verbose) options.stats = true`, the assignment and the conditions that it is under. */
function changeAt(use: ts.Node, variable: Variable): ts.Node[] {
  let target = outermostWrapper(use);
  while (isAccess(target.parent) && target.parent.expression === target) target = outermostWrapper(target.parent);
  const call = isAccess(target) && accessedName(target) === "push" ? callOf(target) : undefined;
  if (call) return conditionsOver(call, variable);
  if (!isWritten(target)) return [];
  return [ts.findAncestor(target, isAssignment) ?? target, ...conditionsOver(target, variable)];
}

/** The conditions that some code stands under, within the scope of a variable. */
function conditionsOver(code: ts.Node, variable: Variable): ts.Node[] {
  const found: ts.Node[] = [];
  for (let node = code.parent; !contains(node, variable); node = node.parent) {
    if (ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isWhileStatement(node) || ts.isForOfStatement(node))
      found.push(node.expression);
    else if (ts.isConditionalExpression(node)) found.push(node.condition);
    else if (isLogical(node)) found.push(node.left);
  }
  return found;
}
