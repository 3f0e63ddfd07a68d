import ts from "typescript";
import {
  callOf,
  contains,
  isFunctionValue,
  isImplementation,
  skipParentheses,
  takesTypesFromContext,
  unwrap,
} from "../../program/syntax/nodes.js";

/** What other code can name, and so take a type from: a top-level statement, or a member of a top-level class. */
export type Part = ts.Statement | ts.ClassElement;

export function partAt(node: ts.Node): Part {
  while (!ts.isSourceFile(node.parent) && !(ts.isClassElement(node) && isTopLevelClass(node.parent)))
    node = node.parent;
  return node as Part;
}

function isTopLevelClass(node: ts.Node): boolean {
  return ts.isClassDeclaration(node) && ts.isSourceFile(node.parent);
}

export function statementOf(part: Part): ts.Statement {
  return ts.isClassElement(part) ? (part.parent as ts.ClassDeclaration) : part;
}

/** The parts of a file that a range touches. */
export function partsWithin(file: ts.SourceFile, range: ts.ReadonlyTextRange): Part[] {
  const touches = ({ pos, end }: ts.Node): boolean => pos < range.end && range.pos < end;
  return file.statements.filter(touches).flatMap((statement): Part[] => {
    const isInMembers =
      ts.isClassDeclaration(statement) && statement.members.pos <= range.pos && range.end < statement.end;
    return isInMembers ? statement.members.filter(touches) : [statement];
  });
}

/** The innermost function around a node whose own type is the same whatever the node's. */
export function functionThatHides(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node, (each) => {
    const { parent } = each;
    if (ts.isSourceFile(each)) return false;
    return ts.isFunctionLike(parent) && "body" in parent && parent.body === each && hidesItsBody(parent);
  })?.parent;
}

/** The smallest statement around a function that can be checked alone, such as one `it(…)` of a long `describe(…)`. */
export function statementAround(fn: ts.Node): Part {
  const part = partAt(fn);
  let statement: Part | undefined;
  for (let node = fn; node !== part; node = node.parent) {
    // In `items.map((item) => { … })`, it is the check of the call that gives `item` its type.
    if (isImplementation(node) && takesTypesFromContext(node)) statement = undefined;
    else if (ts.isBlock(node.parent)) statement ??= node as ts.Statement;
  }
  return statement ?? part;
}

/** Whether a node is in the value of a part that spells its type, as in `export const d: D | undefined = f()`. */
export function isBehindAnnotation(part: Part, node: ts.Node): boolean {
  const declarations = ts.isVariableStatement(part)
    ? part.declarationList.declarations
    : [part].filter(ts.isPropertyDeclaration);
  return declarations.some(({ type, initializer }) => !!type && !!initializer && contains(initializer, node));
}

function hidesItsBody(fn: ts.FunctionLikeDeclaration): boolean {
  // A function that is called on the spot narrows the variables around it.
  if (isFunctionValue(fn) && callOf(fn)) return false;
  // `class K { d; constructor() { this.d = f(); } }` takes the type of `d` from the constructor.
  if (ts.isConstructorDeclaration(fn))
    return !fn.parent.members.some((member) => ts.isPropertyDeclaration(member) && !member.type && !member.initializer);
  if (fn.type || fn.asteriskToken || !fn.body) return !!fn.type;
  if (!ts.isBlock(fn.body)) return isMarkup(fn.body);
  // Whether a body can fall off its end may rest on a type, as after a `switch` over a union.
  const last = fn.body.statements.at(-1);
  return !returnsSome(fn.body, last && ts.isReturnStatement(last) ? (value) => !isMarkup(value) : () => true);
}

function returnsSome(node: ts.Node, test: (value: ts.Expression) => boolean): boolean {
  if (ts.isReturnStatement(node)) return !!node.expression && test(node.expression);
  return (
    !ts.isFunctionLike(node) && !ts.isExpression(node) && !!ts.forEachChild(node, (child) => returnsSome(child, test))
  );
}

/** `<Chart bars={f()} />` is a `JSX.Element` whatever is in it, so a component needs no annotation to end a chain. */
function isMarkup(expression: ts.Expression): boolean {
  const value = skipParentheses(expression);
  if (ts.isConditionalExpression(value)) return isMarkup(value.whenTrue) && isMarkup(value.whenFalse);
  return (
    ts.isJsxElement(value) ||
    ts.isJsxSelfClosingElement(value) ||
    ts.isJsxFragment(value) ||
    value.kind === ts.SyntaxKind.NullKeyword
  );
}

/** The variables that a top-level statement may narrow for the ones after it, as `d = f()` or `assert(d === f())` do. */
export function variablesNarrowedBy(part: Part): Set<string> {
  const variables = new Set<string>();
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) variables.add(node.text);
    else if (ts.isPropertyAccessExpression(node)) visit(node.expression);
    else if (ts.isCallExpression(node) && ts.isIdentifier(node.expression)) node.arguments.forEach(visit);
    else if (!isOutOfFlow(node)) ts.forEachChild(node, visit);
  };
  if (!ts.isClassElement(part) && !ts.isModuleDeclaration(part)) visit(part);
  return variables;
}

function isOutOfFlow(node: ts.Node): boolean {
  if (ts.isFunctionLike(node)) return !callOf(node);
  if (ts.isVariableDeclaration(node)) return !!node.initializer && isFunctionValue(unwrap(node.initializer));
  return (
    ts.isTypeNode(node) || ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)
  );
}
