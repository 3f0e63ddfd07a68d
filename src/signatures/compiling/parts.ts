import ts from "typescript";
import { callOf, isFunctionValue, unwrap } from "../../program/syntax/nodes.js";

/** The smallest piece of a file that is compiled on its own: a top-level statement, or a member of a top-level class. */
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

/** Whether the type that a part shows to other code can depend on a node in it. An annotation stands in between. */
export function decidesTypeOf(part: Part, node: ts.Node): boolean {
  for (; node !== part; node = node.parent) {
    const { parent } = node;
    if (ts.isFunctionLike(parent) && "body" in parent && parent.body === node && hidesItsBody(parent)) return false;
    // Not for a local: in `const d: D | undefined = f(); return d;` the initializer narrows what is returned.
    const isOutermost = parent === part || (ts.isVariableDeclaration(parent) && parent.parent.parent === part);
    if (isOutermost && ts.hasOnlyExpressionInitializer(parent) && parent.initializer === node && isAnnotated(parent))
      return false;
  }
  return true;
}

function isAnnotated(declaration: ts.Node): boolean {
  return "type" in declaration && !!declaration.type;
}

function hidesItsBody(fn: ts.FunctionLikeDeclaration): boolean {
  // A function that is called on the spot narrows the variables around it.
  if (isFunctionValue(fn) && callOf(fn)) return false;
  // `class K { d; constructor() { this.d = f(); } }` takes the type of `d` from the constructor.
  if (ts.isConstructorDeclaration(fn))
    return !fn.parent.members.some((member) => ts.isPropertyDeclaration(member) && !member.type && !member.initializer);
  return !!fn.type || (!fn.asteriskToken && !!fn.body && ts.isBlock(fn.body) && !returnsAValue(fn.body));
}

function returnsAValue(node: ts.Node): boolean {
  if (ts.isReturnStatement(node)) return !!node.expression;
  return !ts.isFunctionLike(node) && !ts.isExpression(node) && !!ts.forEachChild(node, returnsAValue);
}

/** The variables that a top-level statement may narrow for the ones after it, as `d = f()` or `assert(d === f())` do. */
export function variablesNarrowedBy(part: Part): ts.Identifier[] {
  const variables: ts.Identifier[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) variables.push(node);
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
