import ts from "typescript";
import { BOUNDS } from "../bounds.js";
import { getOrCreate } from "../memoize.js";
import { constantValueOf, isFromDefaultLibrary, symbolAt } from "../symbols/references.js";
import { isNeverNullish } from "../types/annotations.js";
import { type Implementation, isLogical, someNode, unwrap } from "./nodes.js";

const { SyntaxKind } = ts;

/** Whether a function's result plainly has no output in it. Inferring a return type would check the whole body. */
export function cannotReturnAnOutput(program: ts.Program, fn: Implementation): boolean {
  if (fn.type) return cannotHoldAnOutput(program, fn.type);
  const returned = returnedExpressions(fn);
  const isPlain = (node: ts.Expression): boolean =>
    isPlainValue(unwrap((ts.isIdentifier(node) ? constantValueOf(program, node) : undefined) ?? node));
  const hasNoOutput = (node: ts.Expression): boolean =>
    (ts.isAsExpression(node) && cannotHoldAnOutput(program, node.type)) || alternativesOf(node).every(isPlain);
  return returned.every((each) => !each) || returned.every((each) => each && hasNoOutput(each));
}

/** Whether a function's result may have an output in it, or decide a condition. */
export function mayReturnOutputOrBoolean(program: ts.Program, { type }: Implementation): boolean {
  return (
    !type ||
    type.kind === SyntaxKind.BooleanKeyword ||
    ts.isTypePredicateNode(type) ||
    !cannotHoldAnOutput(program, type)
  );
}

/** What each way out of a function returns. `undefined` stands for a bare `return`, or for an end that may be reached. */
export function returnedExpressions({ body }: Pick<Implementation, "body">): (ts.Expression | undefined)[] {
  if (!ts.isBlock(body)) return [body];
  const { jumps, mayEnd } = exitsOf(body);
  return [...(mayEnd ? [undefined] : []), ...jumps.filter(ts.isReturnStatement).map(({ expression }) => expression)];
}

interface Exits {
  readonly jumps: readonly (ts.ReturnStatement | ts.BreakOrContinueStatement)[];
  /** The last statement is neither a `return` nor a `throw`. */
  readonly mayEnd: boolean;
}

const exitsByBody = new WeakMap<ts.Block, Exits>();

export function exitsOf(body: ts.Block): Exits {
  return getOrCreate(exitsByBody, body, () => {
    const jumps: Exits["jumps"][number][] = [];
    const pending: ts.Node[] = [body];
    const visitLater = (child: ts.Node): void => void pending.push(child);
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node)) jumps.push(node);
      else if (STATEMENT_HOLDERS.has(node.kind)) ts.forEachChild(node, visitLater);
    }
    const last = body.statements.at(-1);
    return { jumps, mayEnd: !last || !(ts.isReturnStatement(last) || ts.isThrowStatement(last)) };
  });
}

const STATEMENT_HOLDERS = new Set([
  ...[SyntaxKind.Block, SyntaxKind.IfStatement, SyntaxKind.LabeledStatement, SyntaxKind.WithStatement],
  ...[SyntaxKind.SwitchStatement, SyntaxKind.CaseBlock, SyntaxKind.CaseClause, SyntaxKind.DefaultClause],
  ...[SyntaxKind.ForStatement, SyntaxKind.ForInStatement, SyntaxKind.ForOfStatement],
  ...[SyntaxKind.WhileStatement, SyntaxKind.DoStatement, SyntaxKind.TryStatement, SyntaxKind.CatchClause],
]);

export function alternativesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(alternativesOf);
  if (isLogical(node)) return [node.left, node.right].flatMap(alternativesOf);
  return ts.isAwaitExpression(node) ? alternativesOf(node.expression) : [node];
}

function isPlainValue(node: ts.Expression): boolean {
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind !== SyntaxKind.CommaToken && kind < SyntaxKind.FirstAssignment && !isLogical(node);
  }
  return (
    ts.isNewExpression(node) ||
    ts.isFunctionLike(node) ||
    ts.isClassExpression(node) ||
    ts.isLiteralExpression(node) ||
    ts.isTemplateExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isJsxElement(node) ||
    ts.isJsxSelfClosingElement(node) ||
    ts.isJsxFragment(node) ||
    [SyntaxKind.ThisKeyword, SyntaxKind.TrueKeyword, SyntaxKind.FalseKeyword].includes(node.kind)
  );
}

const WITHOUT_OUTPUTS = new Set([
  SyntaxKind.ArrayType,
  SyntaxKind.FunctionType,
  SyntaxKind.ThisType,
  SyntaxKind.TypePredicate,
]);

/** Whether a return annotation plainly has no output in it. */
export function cannotHoldAnOutput(program: ts.Program, type: ts.TypeNode): boolean {
  if (!ts.isTypeReferenceNode(type)) {
    return ts.isToken(type) || WITHOUT_OUTPUTS.has(type.kind);
  }
  const [promised] = type.typeName.getText() === "Promise" ? (type.typeArguments ?? []) : [];
  if (promised) return cannotHoldAnOutput(program, promised);
  const symbol = symbolAt(program, type.typeName);
  const isInstance = !!symbol && !!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Enum));
  return (
    isInstance ||
    (!!symbol &&
      !!(symbol.flags & ts.SymbolFlags.Interface) &&
      symbol.name !== "PromiseLike" &&
      isFromDefaultLibrary(program, symbol))
  );
}

/** Whether a return annotation plainly has no property or element that could be missing, though it may be nullable itself. */
export function cannotHoldAnOptionalMember(program: ts.Program, type: ts.TypeNode, depth = 0): boolean {
  const holds = (part: ts.TypeNode): boolean =>
    depth < BOUNDS.typeDepth && cannotHoldAnOptionalMember(program, part, depth + 1);
  if (ts.isUnionTypeNode(type)) return type.types.every(holds);
  if (ts.isLiteralTypeNode(type) || cannotHoldAnOutput(program, type)) return true;
  if (!ts.isTypeReferenceNode(type)) return ts.isTypeLiteralNode(type) && hasOnlyPlainMembers(program, type);
  const symbol = symbolAt(program, type.typeName);
  if (symbol?.name === "Promise") return !!type.typeArguments?.every(holds);
  return !!symbol?.declarations?.every((declaration) => {
    if (ts.isTypeAliasDeclaration(declaration)) return !declaration.typeParameters && holds(declaration.type);
    if (ts.isTypeParameterDeclaration(declaration)) return true;
    return (
      ts.isInterfaceDeclaration(declaration) &&
      !declaration.heritageClauses &&
      hasOnlyPlainMembers(program, declaration)
    );
  });
}

function hasOnlyPlainMembers(program: ts.Program, { members }: ts.TypeLiteralNode | ts.InterfaceDeclaration): boolean {
  const isPlain = (member: ts.TypeElement): boolean =>
    ts.isPropertySignature(member)
      ? !!member.type && (member.type.kind === SyntaxKind.BooleanKeyword || isNeverNullish(program, member.type))
      : !ts.isAccessor(member);
  return members.every(({ questionToken }) => !questionToken) && members.every(isPlain);
}

/** Whether a body copies an object that it did not write out itself, and so perhaps more than that object's type lists. */
export function copiesAnObject({ body, parameters }: Implementation): boolean {
  const isCopy = (node: ts.Node): boolean => {
    if (ts.isSpreadAssignment(node)) {
      const spread = unwrap(node.expression);
      const isAnd = ts.isBinaryExpression(spread) && spread.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken;
      return !alternativesOf(isAnd ? spread.right : spread).every(ts.isObjectLiteralExpression);
    }
    if (ts.isBindingElement(node)) return !!node.dotDotDotToken && ts.isObjectBindingPattern(node.parent);
    return ts.isCallExpression(node) && node.expression.getText() === "Object.assign";
  };
  return [...parameters, body].some((part) => someNode(part, isCopy));
}
